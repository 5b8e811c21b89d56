using System.Numerics;

namespace Siru.Numerics.Bifurcations;

/// <summary>Finds where a multiplier passes the unit circle within a step along a branch of cycles.</summary>
internal static class CycleBifurcations
{
    // Changes that a step this short does not separate count as one.
    private const double Resolution = 1e-4;

    /// <summary>
    /// Whether the multipliers are on the same sides of the circle at both ends, so that nothing rests on them.
    /// </summary>
    public static bool IsUneventful(Node from, Node to) => from.Spectrum is { } before && to.Spectrum is { } after
        && !Passes(before, after, 1) && !Passes(before, after, -1) && Floquet.Unstable(before) == Floquet.Unstable(after);

    /// <summary>The step's bifurcations in order, or null if it must be shorter to tell.</summary>
    public static List<(BifurcationKind Kind, Node Node)>? Between(CycleCurve curve, Node from, Node to, double length)
    {
        double[] slopes = [Math.Abs(from.Slope(^1)), Math.Abs(to.Slope(^1))];
        var turns = from.Slope(^1) * to.Slope(^1) < 0;
        if (from.Spectrum is not { } before || to.Spectrum is not { } after)
        {
            return turns && slopes.Min() > 1e-3
                ? [(BifurcationKind.FoldOfCycles, curve.Locate(from, to, node => node.Slope(^1)))]
                : [];
        }

        var (passesOne, passesMinusOne) = (Passes(before, after, 1), Passes(before, after, -1));
        var change = Math.Abs(Floquet.Unstable(after) - Floquet.Unstable(before));
        double[] margins = [Margin(before), Margin(after)];
        var isPlain = passesOne || passesMinusOne ? passesOne != passesMinusOne && change == 1
            : change > 0 ? change == 2
            : length < 100 * Resolution || margins.Max() < 3 * margins.Min();
        if (!isPlain && length > Resolution)
        {
            return null;
        }

        List<(BifurcationKind Kind, Node Node)> found = [];
        if (passesOne && Where(1) is { } singular)
        {
            // Along a canard the parameter stands still to rounding, and only the multiplier shows that the branch has turned.
            var isFold = turns || slopes.Max() < 1e-4 || slopes.Min() < 0.01 * slopes.Max();
            found.Add(isFold
                ? (BifurcationKind.FoldOfCycles, singular)
                : (BifurcationKind.BranchPoint, from.MovedTo(singular.Point, singular.Spectrum)));
        }

        if (passesMinusOne && Where(-1) is { } doubling)
        {
            found.Add((BifurcationKind.PeriodDoubling, doubling));
        }

        var rank = Math.Min(Floquet.Unstable(before), Floquet.Unstable(after));
        if (change >= 2 && found.Count == 0 && Floquet.Side(before[rank]) * Floquet.Side(after[rank]) < 0
            && curve.Locate(from, to, node => Math.Log(node.Spectrum?[rank].Magnitude ?? double.NaN)) is var torus
            && torus.Spectrum?[rank] is { Magnitude: > 0.999 and < 1.001, Imaginary: > 1e-4 or < -1e-4 })
        {
            found.Add((BifurcationKind.Torus, torus));
        }

        return [.. found.OrderBy(special => from.Distance(from.Point, special.Node.Point))];

        // A huge multiplier can change its sign by rounding alone, and then none is near the value.
        Node? Where(double value) => curve.Locate(from, to, node => Floquet.Passing(node.Spectrum, value)) is var node
            && (node.Spectrum is { } at ? Nearest(at, value) < 0.05 : Nearest(before, value) + Nearest(after, value) < 1)
            ? node
            : null;
    }

    /// <summary>
    /// Where the branch turns back while a multiplier only touches 1, as the outer branch of a pitchfork does; or null.
    /// </summary>
    public static Node? Pitchfork(Node from, Node to)
    {
        var (first, second) = (from.Slope(^1), to.Slope(^1));
        if (first * second >= 0 || Math.Abs(first - second) < 1e-3 || from.Spectrum is not { Length: > 0 } before
            || to.Spectrum is not { } after || Passes(before, after, 1) || Nearest(before, 1) + Nearest(after, 1) > 1)
        {
            return null;
        }

        return from.MovedTo(from.Towards(to, first / (first - second)), Math.Abs(first) < Math.Abs(second) ? before : after);
    }

    private static bool Passes(Complex[] before, Complex[] after, double value) =>
        Floquet.Passing(before, value) * Floquet.Passing(after, value) < 0
        && Nearest(before, value) + Nearest(after, value) > 1e-5;

    private static double Nearest(Complex[] multipliers, double value) => multipliers.Min(each => (each - value).Magnitude);

    // How far the multipliers keep from the circle. Where that changes fast, one may cross and come back within a step.
    private static double Margin(Complex[] multipliers) =>
        1e-4 + multipliers.Select(each => Math.Abs(Math.Log(each.Magnitude))).Append(1).Min();
}
