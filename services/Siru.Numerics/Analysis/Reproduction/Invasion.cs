using MathNet.Numerics.Interpolation;
using MathNet.Numerics.LinearAlgebra;
using Siru.Modeling.Expressions;

namespace Siru.Numerics.Analysis;

/// <summary>
/// The infected states' equations, linearised at a disease-free state. With lags, F and V are Laplace transforms in s, and
/// (sI + V)⁻¹ F follows a cohort of the newly infected; R0 is its spectral radius as s falls to 0.
/// </summary>
internal sealed class Invasion
{
    private readonly List<Slope> _slopes = [];
    private readonly Dictionary<int, int> _places;
    private readonly string? _obstacle;

    public Invasion(ModelSetting setting, Transmission transmission, double[] state, CancellationToken cancellation)
    {
        var (graph, infected) = (transmission.Graph, transmission.Infected.ToHashSet());
        var now = setting.Valuation(transmission.Time, state);
        foreach (var group in transmission.Terms.Where(term => infected.Contains(term.State)).GroupBy(term => term.TimeShift))
        {
            var terms = group.ToList();
            var leaves = Expr.PostOrder(terms.Select(term => term.Value))
                .FindAll(node => node.Op is Op.State or Op.Delayed && infected.Contains(node.Index));

            // Each lagged value is a variable of its own, numbered after the states.
            var marked = graph.Rewrite([.. terms.Select(term => term.Value)], (node, _) => node.Op != Op.Delayed ? null
                : graph.State(leaves.IndexOf(node) is >= 0 and var k ? state.Length + k : node.Index));

            // A term's carrier is zero here, so no other factor's slope counts.
            var carried = terms.Zip(marked).SelectMany(pair => pair.First.Carriers, (pair, carrier) => (pair, carrier))
                .ToLookup(found => found.carrier, found => found.pair);
            var then = setting.Valuation(transmission.Time + group.Key, [.. state, .. new double[leaves.Count]]);
            foreach (var (k, leaf) in leaves.Index())
            {
                cancellation.ThrowIfCancellationRequested();
                var (variable, lag) = leaf.Op == Op.Delayed ? (graph.State(state.Length + k), now(leaf.Args[0])) : (leaf, 0);
                var own = carried[leaf.Index];
                _slopes.AddRange(own.Zip(
                        graph.Differentiate([.. own.Select(pair => pair.Second)], variable),
                        (pair, slope) => new Slope(pair.First, leaf.Index, lag, then(slope)))
                    .Where(slope => slope.Value != 0));
            }
        }

        _obstacle = !_slopes.TrueForAll(slope => double.IsFinite(slope.Value))
                ? "The rates have no derivative at the disease-free state, so there is no R0."
            : !_slopes.TrueForAll(slope => slope.Lag is >= 0 and < double.PositiveInfinity)
                ? "A lag is negative or not finite at the disease-free state, so there is no R0."
            : null;

        // Only states on the way from one infection to the next count: the dead never leave, and that makes nothing infinite.
        var infections = _slopes.FindAll(slope => slope.Term.Role != TermRole.Transition);
        var cycle = Reached(infections.Select(slope => slope.Term.State), slope => (slope.By, slope.Term.State));
        cycle.IntersectWith(Reached(infections.Select(slope => slope.By), slope => (slope.Term.State, slope.By)));
        _places = cycle.Order().Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        _slopes.RemoveAll(slope => !cycle.Contains(slope.By) || !cycle.Contains(slope.Term.State));
    }

    /// <summary>The infected states on the way from one infection to the next.</summary>
    public int[] Carriers => [.. _places.Keys];

    private double LongestLag => _slopes.Select(slope => slope.Lag).DefaultIfEmpty().Max();

    private double FastestRate => _slopes.Max(slope => Math.Abs(slope.Value));

    /// <summary>R0, or why there is none.</summary>
    public (double? R0, string? Reason) ReproductionNumber()
    {
        if (_obstacle is not null || _slopes.Count == 0)
        {
            return (_obstacle is null ? 0 : null, _obstacle);
        }

        var transitions = Linearization.Eigenvalues(Transform(0, role => role == TermRole.Transition));
        var negligible = 1e-13 * FastestRate;
        if (transitions.Any(rate => rate.Real > negligible))
        {
            return (null, "The infected multiply even without the terms taken for new infections, so these give no R0. "
                + "Write new infections as flows out of the susceptibles, as in S -> I: beta S I.");
        }

        var slowest = transitions.Select(rate => rate.Magnitude).Where(rate => rate > negligible).ToList();
        if ((slowest.Count == transitions.Length ? Generation(0) : Limit(slowest)) is not { } r0)
        {
            return (null, "Some of the infected never stop being so, which makes R0 infinite.");
        }

        // Discounting later infections can only lower the number, unless some are negative.
        return _slopes.Exists(slope => slope is { Term.Role: TermRole.Echo, Lag: > 0 }) && Generation(1 / LongestLag) > 1.001 * r0
            ? (null, "A delayed flow takes more out of an infected state than is left of those who entered it, so there is "
                + "no R0. If some die or leave meanwhile, give the flow the share that stays, as in exp(-mu tau).")
            : (r0, null);
    }

    /// <summary>The real part of the leading root, whatever was taken for new infections; null if it cannot be found.</summary>
    public double? GrowthRate()
    {
        if (_obstacle is not null || _slopes.Count == 0)
        {
            return null;
        }

        var present = Matrix(_slopes.Where(slope => slope.Lag == 0), 0);
        if (LongestLag == 0)
        {
            var rate = Linearization.Eigenvalues(present).Max(value => value.Real);
            return Math.Abs(rate) > 1e-13 * FastestRate ? rate : 0;
        }

        var past = _slopes.Where(slope => slope.Lag > 0).GroupBy(slope => (State: _places[slope.By], slope.Lag))
            .Select(same => new DelayRoots.Term(same.Key.State, same.Key.Lag, Matrix(same, 0).Column(same.Key.State).ToArray()));
        return new DelayRoots(present, [.. past]).Rightmost()?[0].Real;
    }

    // With a fixed infectious period V alone is singular, and only the echo in F ends the cohort.
    private double? Limit(List<double> rates)
    {
        var first = 2e-3 * rates.Append(LongestLag > 0 ? 1 / LongestLag : FastestRate).Min();
        double[] points = [first, first / 2, first / 4, first / 8];
        var values = Array.ConvertAll(points, Generation);
        var (fine, coarse) = (Extrapolated(points, values), Extrapolated(points[..^1], values[..^1]));
        return Math.Abs(fine - coarse) <= 1e-6 * values.Max() ? fine : null;

        static double Extrapolated(double[] s, double[] values) =>
            NevillePolynomialInterpolation.Interpolate(s, values).Interpolate(0);
    }

    private double Generation(double s)
    {
        var exits = Matrix<double>.Build.DenseDiagonal(_places.Count, s) - Transform(s, role => role == TermRole.Transition);
        var next = exits.Solve(Transform(s, role => role != TermRole.Transition));
        return next.ForAll(double.IsFinite) ? Linearization.Eigenvalues(next).Max(value => value.Magnitude) : double.NaN;
    }

    private Matrix<double> Transform(double s, Func<TermRole, bool> isWanted) =>
        Matrix(_slopes.Where(slope => isWanted(slope.Term.Role)), s);

    private Matrix<double> Matrix(IEnumerable<Slope> slopes, double s)
    {
        var matrix = Matrix<double>.Build.Dense(_places.Count, _places.Count);
        foreach (var slope in slopes)
        {
            matrix[_places[slope.Term.State], _places[slope.By]] += slope.Value * Math.Exp(-s * slope.Lag);
        }

        return matrix;
    }

    private HashSet<int> Reached(IEnumerable<int> starts, Func<Slope, (int From, int To)> link)
    {
        var links = _slopes.Select(link).ToLookup(pair => pair.From, pair => pair.To);
        var reached = starts.ToHashSet();
        for (var pending = new Queue<int>(reached); pending.TryDequeue(out var next);)
        {
            links[next].Where(reached.Add).ToList().ForEach(pending.Enqueue);
        }

        return reached;
    }

    /// <summary>How a term rises with an infected state's value one lag ago.</summary>
    private sealed record Slope(InfectionTerm Term, int By, double Lag, double Value);
}
