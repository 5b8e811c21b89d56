namespace Siru.Numerics.Analysis;

/// <summary>Describes a whole set of equilibria by one member, its directions and, for a curve, its stretches.</summary>
internal static class SetSummary
{
    /// <summary>Describes the set by its member nearest the initial state.</summary>
    public static Equilibrium Of(RestSet set, EquilibriumSearch search)
    {
        var field = search.Finder.Field;
        var initial = Array.ConvertAll(field.States, state => field.Setting.InitialState[state]);
        return Of(set, search.Finder, search.Tidy(set.Nearest(initial)));
    }

    public static Equilibrium Of(RestSet set, RestFinder finder, double[] member)
    {
        var tangents = RestSet.Tangents(finder, member);
        if (tangents.Count != set.Dimension)
        {
            tangents = RestSet.Tangents(finder, set.Anchor);
        }

        return Linearization.Classify(finder, member, set.Dimension) with
        {
            Directions = Vectors.Echelon(tangents, finder.Region.Widths),
            Branches = Branches(set.Curve, finder),
        };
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
            : Linearization.AcrossCurve(finder, point);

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
