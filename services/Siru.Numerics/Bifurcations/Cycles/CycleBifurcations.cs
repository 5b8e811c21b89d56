using System.Numerics;

namespace Siru.Numerics.Bifurcations;

/// <summary>Finds where a multiplier passes the unit circle within a step along a branch of cycles.</summary>
internal static class CycleBifurcations
{
    // Changes that a step this short does not separate count as one.
    private const double Resolution = 1e-4;

    /// <summary>The step's bifurcations in order, or null if it must be shorter to tell.</summary>
    public static List<(BifurcationKind Kind, Node Node)>? Between(CycleCurve curve, Node from, Node to, double length)
    {
        var (slopeBefore, slopeAfter) = (from.Slope(^1), to.Slope(^1));
        var (flatter, steeper) = (Math.Min(Math.Abs(slopeBefore), Math.Abs(slopeAfter)), Math.Max(Math.Abs(slopeBefore), Math.Abs(slopeAfter)));
        var turns = slopeBefore * slopeAfter < 0;
        if (from.Spectrum is not { } before || to.Spectrum is not { } after)
        {
            return turns && flatter > 1e-3 ? [(BifurcationKind.FoldOfCycles, curve.Locate(from, to, node => node.Slope(^1)))] : [];
        }

        var (passesOne, passesMinusOne) = (Passes(before, after, 1), Passes(before, after, -1));
        var change = Math.Abs(Floquet.Unstable(after) - Floquet.Unstable(before));
        var isPlain = passesOne || passesMinusOne ? passesOne != passesMinusOne && change == 1
            : change > 0 ? change == 2
            : length < 100 * Resolution || Math.Max(Margin(before), Margin(after)) < 3 * Math.Min(Margin(before), Margin(after));
        if (!isPlain && length > Resolution)
        {
            return null;
        }

        List<(BifurcationKind Kind, Node Node)> found = [];
        if (passesOne && Where(1) is { } singular)
        {
            // Along a canard the parameter stands still to rounding, and only the multiplier shows that the branch has turned.
            var isFold = turns || steeper < 1e-4 || flatter < 0.01 * steeper;
            found.Add((isFold ? BifurcationKind.FoldOfCycles : BifurcationKind.BranchPoint, singular));
        }

        if (passesMinusOne && Where(-1) is { } doubling)
        {
            found.Add((BifurcationKind.PeriodDoubling, doubling));
        }

        var rank = Math.Min(Floquet.Unstable(before), Floquet.Unstable(after));
        if (change >= 2 && found.Count == 0 && Floquet.Side(before[rank]) * Floquet.Side(after[rank]) < 0
            && curve.Locate(from, to, node => Math.Log(node.Spectrum?[rank].Magnitude ?? double.NaN)) is { Spectrum: { } at } torus
            && Math.Abs(at[rank].Magnitude - 1) < 1e-3 && Math.Abs(at[rank].Imaginary) > 1e-4)
        {
            found.Add((BifurcationKind.Torus, torus));
        }

        return [.. found.OrderBy(special => from.Distance(from.Point, special.Node.Point))];

        // A huge multiplier can change its sign by rounding alone, and then none is near the value.
        Node? Where(double value) => curve.Locate(from, to, node => Floquet.Passing(node.Spectrum, value)) is var node
            && (node.Spectrum?.Any(each => (each - value).Magnitude < 0.05) ?? (Nearest(before, value) < 0.5 && Nearest(after, value) < 0.5))
            ? node
            : null;
    }

    private static bool Passes(Complex[] before, Complex[] after, double value) =>
        Floquet.Passing(before, value) * Floquet.Passing(after, value) < 0 && Nearest(before, value) + Nearest(after, value) > 1e-5;

    private static double Nearest(Complex[] multipliers, double value) => multipliers.Min(each => (each - value).Magnitude);

    // How far the multipliers keep from the circle. Where that changes fast, one may cross and come back within a step.
    private static double Margin(Complex[] multipliers) =>
        1e-4 + multipliers.Select(each => Math.Abs(Math.Log(each.Magnitude))).Append(1).Min();
}
