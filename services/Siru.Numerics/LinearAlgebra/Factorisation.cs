namespace Siru.Numerics.LinearAlgebra;

/// <summary>
/// The cheapest way to factor a pattern. Its costs are in scalar multiply-adds, of which a core does one or two in a
/// nanosecond; those that are done a vector at a time count for less.
/// </summary>
/// <param name="Create">Makes a system, with memory of its own.</param>
/// <param name="FactorCost">The cost of one factorisation.</param>
/// <param name="SolveCost">The cost of one solution.</param>
internal sealed record Factorisation(Func<LinearSystem> Create, double FactorCost, double SolveCost)
{
    private const int LeastSparseSize = 32;
    private const int NarrowWidth = 8;
    private const double VectorGain = 4;

    /// <summary>Null where every way would take more than about a second, or too much memory.</summary>
    public static Factorisation? Of(SparsityPattern pattern)
    {
        var (n, entries) = ((double)pattern.Size, pattern.Rows.Length);
        var gain = n < LeastSparseSize ? 1 : VectorGain;
        var dense = new Factorisation(() => new DenseLU(pattern), (n * n * n / 3 / gain) + (2 * n * n), n * n / gain);
        if (n < LeastSparseSize)
        {
            return dense;
        }

        var best = dense.FactorCost <= Ordering.MaxWork ? dense : null;
        var band = Band.AsListed(pattern);
        var graph = band.Width == 1 || entries > n * n / 2 ? null : new Adjacency(pattern);
        if (graph is not null && Band.Narrowed(pattern, graph) is var narrowed && narrowed.Width < band.Width)
        {
            band = narrowed;
        }

        best = Cheaper(best, Banded(pattern, band));
        var suitsBand = band.Fill <= Ordering.MaxFill && (band.Width <= NarrowWidth || band.Fill <= 2L * entries);
        var maxWork = Math.Min(Ordering.MaxWork, best?.StepCost ?? double.PositiveInfinity);
        if (graph is null || suitsBand || MinimumDegree.Of(graph, maxWork) is not { } order)
        {
            return best;
        }

        return Cheaper(best, new(() => new SparseLU(pattern, order), order.Work + (4.0 * order.Fill), order.Fill + (4 * n)));
    }

    // A stiff step solves nine times with each factorisation.
    private double StepCost => FactorCost + (9 * SolveCost);

    private static Factorisation? Banded(SparsityPattern pattern, Band band)
    {
        var factor = (band.Ordering.Work / (band.Width > NarrowWidth ? VectorGain / 2 : 1)) + (2.0 * band.Fill);
        return band.Fill <= Ordering.MaxFill && factor <= Ordering.MaxWork
            ? new(() => new BandLU(pattern, band), factor, band.Width == 1 ? band.Fill / 2.0 : band.Fill)
            : null;
    }

    private static Factorisation? Cheaper(Factorisation? first, Factorisation? second) =>
        first is null || second?.StepCost < first.StepCost ? second : first;
}
