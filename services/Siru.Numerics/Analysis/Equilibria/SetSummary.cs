using MathNet.Numerics.LinearAlgebra.Double;

namespace Siru.Numerics.Analysis;

/// <summary>Describes a whole set of equilibria by one member, its directions and, for a curve, its stretches.</summary>
internal static class SetSummary
{
    public static Equilibrium Of(RestSet set, EquilibriumSearch search)
    {
        var finder = search.Finder;
        var initial = Array.ConvertAll(finder.Field.States, state => finder.Field.Setting.InitialState[state]);
        var member = search.Tidy(WithSameTotals(set, finder, initial) ?? set.Nearest(initial));
        var tangents = RestSet.Tangents(finder, member);
        if (tangents.Count != set.Dimension)
        {
            tangents = RestSet.Tangents(finder, set.Anchor);
        }

        return Linearization.Classify(finder, member, set.Dimension) with
        {
            Directions = Echelon(tangents, finder.Region),
            Branches = Branches(set.Curve, finder),
        };
    }

    // A closed population has an endemic state for every total. The one that matters has the total of the initial state.
    private static double[]? WithSameTotals(RestSet set, RestFinder finder, double[] initial)
    {
        var laws = ConservedTotals(finder, initial);
        if (laws.Count < set.Dimension)
        {
            return null;
        }

        var start = set.Curve.Where(point => finder.Region.Contains(point)).DefaultIfEmpty(set.Nearest(initial))
            .MinBy(point => laws.Sum(law => Math.Abs(Vectors.Dot(law.Weights, point) - law.Total)))!;
        return new RestFinder(finder.Field, finder.Region, laws).Settle(start) is { } member
            && finder.Region.Contains(member) && set.Contains(member) ? member : null;
    }

    private static List<LinearLaw> ConservedTotals(RestFinder finder, double[] initial)
    {
        var (region, random, n) = (finder.Region, new Random(1), initial.Length);
        var samples = Enumerable.Range(0, (3 * n) + 8)
            .Select(_ => finder.Field.At(
                [.. region.Sides.Select((side, i) => side.Low + (random.NextDouble() * region.Widths[i]))]).Rates.ToArray())
            .Where(rates => rates.All(double.IsFinite)).ToList();
        if (samples.Count <= n)
        {
            return [];
        }

        var rates = DenseMatrix.OfRowArrays(samples);
        var sizes = rates.ColumnNorms(2).Map(size => size > 0 ? size : 1, MathNet.Numerics.LinearAlgebra.Zeros.Include);
        var svd = rates.MapIndexed((_, column, rate) => rate / sizes[column]).Svd();
        return [.. Enumerable.Range(0, n).Where(i => svd.S[i] < 1e-12)
            .Select(i => svd.VT.Row(i).PointwiseDivide(sizes).ToArray())
            .Select(weights => new LinearLaw(weights, Vectors.Dot(weights, initial)))];
    }

    // The same directions as people would write them: each with a 1 for a state that is 0 in the others.
    private static List<double[]> Echelon(List<double[]> tangents, Region region)
    {
        var rows = tangents.ConvertAll(tangent => tangent.ToArray());
        var pivots = new List<int>();
        for (var column = 0; column < region.Widths.Length && pivots.Count < rows.Count; column++)
        {
            var best = Enumerable.Range(pivots.Count, rows.Count - pivots.Count).MaxBy(i => Math.Abs(rows[i][column]));
            if (Math.Abs(rows[best][column]) > 1e-4)
            {
                (rows[best], rows[pivots.Count]) = (rows[pivots.Count], rows[best]);
                var pivot = rows[pivots.Count];
                Vectors.Divide(pivot, pivot[column]);
                rows.FindAll(row => row != pivot).ForEach(row => Vectors.AddMultiple(row, -row[column], pivot));
                pivots.Add(column);
            }
        }

        return [.. pivots.Select((pivot, k) =>
            rows[k].Select((part, i) => Math.Abs(part) < 1e-9 ? 0 : part * region.Widths[i] / region.Widths[pivot]).ToArray())];
    }

    private static List<Branch> Branches(List<double[]> curve, RestFinder finder)
    {
        var branches = new List<Branch>();
        var (points, current) = (new List<double[]>(), (Stability?)null);
        foreach (var (i, point) in curve.Index())
        {
            var state = StateAt(point);
            if (i > 0 && state != current)
            {
                var edge = Edge(curve[i - 1], point, current);
                Close([.. points, edge]);
                points = [edge];
            }

            points.Add(point);
            current = state;
        }

        Close(points);
        return branches;

        // Null outside the region. The roots of a delay equation are too dear to find at every point.
        Stability? StateAt(double[] point) => !finder.Region.Contains(point) ? null
            : finder.Field.Setting.Calculus.HasDelays ? Stability.Unknown
            : Linearization.AcrossCurve(finder.Field, point);

        double[] Edge(double[] from, double[] to, Stability? before)
        {
            for (var i = 0; i < 30; i++)
            {
                var middle = Vectors.Between(from, to, 0.5);
                middle = finder.SettleAcross(middle, 1) ?? middle;
                (from, to) = StateAt(middle) == before ? (middle, to) : (from, middle);
            }

            // The halving ends about this near the edge, so anything smaller is no different from zero.
            return [.. (before is null ? to : from).Select((x, i) => Math.Abs(x) < 1e-10 * finder.Region.Widths[i] ? 0 : x)];
        }

        void Close(List<double[]> stretch)
        {
            if (current is { } stability && stretch.Exists(point => finder.Region.Distance(point, stretch[0]) > 1e-6))
            {
                branches.Add(new Branch(stretch, stability));
            }
        }
    }
}
