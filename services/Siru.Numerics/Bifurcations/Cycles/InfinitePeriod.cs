using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

/// <summary>
/// Watches a branch of cycles for an end at which the period is infinite. Near a saddle the parameter settles exponentially in
/// the period; near a fold that is about to appear on the cycle, as the inverse square.
/// </summary>
internal sealed class InfinitePeriod(CycleSpace space, IReadOnlyList<SpecialNode> equilibria)
{
    private readonly List<(double Period, double Parameter)> _past = [];

    /// <summary>The end that the branch has come to with this cycle, if any.</summary>
    /// <param name="cycle">The latest cycle.</param>
    /// <param name="isLastChance">Whether the branch can get no nearer, so that four digits must do.</param>
    public Bifurcation? Observe(Cycle cycle, bool isLastChance)
    {
        _past.Add((cycle.Period, cycle.Parameter));
        var since = _past.FindLastIndex(earlier => earlier.Period < cycle.Period / 1.2);
        if (since < 0 || cycle.Curve.Layout.Forcings > 0 || _past[since..].Exists(earlier => earlier.Period > cycle.Period))
        {
            return null;
        }

        var near = (isLastChance ? 1e-4 : 1e-6) * space.Domain.Scale(space.Size, cycle.Parameter);
        var hasSettled = _past[since..].TrueForAll(earlier => Math.Abs(earlier.Parameter - cycle.Parameter) < near);
        return Snic(cycle, 100 * near) ?? (hasSettled ? Loop(cycle, isLastChance ? 3e-3 : 1e-4) : null);
    }

    private static Bifurcation End(BifurcationKind kind, Cycle cycle, DiagramPoint at) =>
        new(kind, at with { Stability = Stability.Neutral, Min = cycle.Description.Min, Max = cycle.Description.Max });

    private Bifurcation? Snic(Cycle cycle, double near)
    {
        var limit = cycle.Parameter + (cycle.Period * cycle.Node.Tangent[^1] / cycle.Node.Tangent[^2] / 2);
        var fold = equilibria.FirstOrDefault(special => special.Kind != BifurcationKind.Hopf
            && Math.Abs(special.Point.Values[0] - cycle.Parameter) is var gap && gap < near
            && Math.Abs(special.Point.Values[0] - limit) < 0.2 * gap
            && SlowPoints(cycle).Any(slow => Distance(cycle, slow, special.Node.Point) < 0.05));
        return fold is null ? null : End(BifurcationKind.Snic, cycle, fold.Point);
    }

    // The parameter also stands still along a canard, which may pass quite near a saddle. So the orbit must all but touch one.
    private Bifurcation? Loop(Cycle cycle, double touching)
    {
        var (curve, saddles, touches) = (new EquilibriumCurve(space.Problem, 0), new List<double[]>(), false);
        foreach (var slow in SlowPoints(cycle).Take(12))
        {
            if (curve.Hold(slow, curve.Parameter) is { } rest && CycleSpace.IsSaddle(rest)
                && Distance(cycle, slow, rest.Point) is < 0.01 and var distance
                && !saddles.Exists(known => Distance(cycle, known, rest.Point) < 1e-4))
            {
                saddles.Add(space.Domain.Tidy(rest.Point));
                touches |= distance < touching;
            }
        }

        return !touches ? null : End(
            saddles.Count > 1 ? BifurcationKind.Heteroclinic : BifurcationKind.Homoclinic,
            cycle,
            new DiagramPoint([cycle.Parameter], space.Field.Whole(saddles[0]), Stability.Neutral));
    }

    // The places where the orbit is slower than just before and after, slowest first.
    private IEnumerable<double[]> SlowPoints(Cycle cycle)
    {
        var points = Enumerable.Range(0, cycle.Curve.Layout.Mesh.NodeCount - 1)
            .Select(node => cycle.Curve.FieldPoint(cycle.Node.Point, node)).ToList();
        var speeds = points.ConvertAll(point => Size(cycle, space.Field.At(point)[..space.Size].ToArray()));
        return speeds.Index().Where(at => at.Item <= speeds[(at.Index + 1) % speeds.Count]
                && at.Item <= speeds[(at.Index + speeds.Count - 1) % speeds.Count])
            .OrderBy(at => at.Item).Select(at => points[at.Index]);
    }

    private double Distance(Cycle cycle, double[] a, double[] b) =>
        Size(cycle, [.. Enumerable.Range(0, space.Size).Select(i => space.Domain.Gap(i, a[i], b[i]))]);

    private double Size(Cycle cycle, double[] change) => space.Field.Model.Kept.Index().Max(state => Math.Abs(change[state.Index])
        / (cycle.Description.Max[state.Item] - cycle.Description.Min[state.Item] + (1e-6 * space.Domain.SizeOf(state.Index))));
}
