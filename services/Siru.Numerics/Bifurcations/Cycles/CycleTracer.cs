using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

/// <summary>Follows one branch of cycles, a direction at a time, to its ends.</summary>
/// <param name="space">The problem.</param>
/// <param name="equilibria">The bifurcations of equilibria, at which the branch may end.</param>
/// <param name="least">The <see cref="Cycle.Depth"/> at which a cycle has shrunk to a point or to half its period.</param>
internal sealed class CycleTracer(CycleSpace space, IReadOnlyList<SpecialNode> equilibria, double least)
{
    private const int MaxSteps = 5000;
    private const double ShortestStep = 1e-6;

    private static readonly BranchEnd Family = new("is a family of closed orbits at this one value, as round a centre");

    private readonly CycleLikeness _likeness = new(space);

    // The way in which the parameter last plainly moved, and the cycles since.
    private int _heading;
    private List<Cycle> _unseen = [];

    public List<DiagramPoint> Points { get; } = [];

    /// <summary>The bifurcations on the way, each with its cycle.</summary>
    public List<(Bifurcation Bifurcation, Cycle Cycle)> Found { get; } = [];

    /// <summary>The Hopf points at which it ended.</summary>
    public List<SpecialNode> Reached { get; } = [];

    /// <summary>The cycles of half the period at which it ended.</summary>
    public List<Cycle> Halves { get; } = [];

    /// <summary>The cycles near which it passed through a more symmetric branch.</summary>
    public List<Cycle> Pitchforks { get; } = [];

    /// <summary>Why the last direction ended.</summary>
    public BranchEnd? End { get; private set; }

    public static DiagramPoint AsCycle(SpecialNode hopf) => hopf.Point with { Min = hopf.Point.State, Max = hopf.Point.State };

    /// <summary>Adds the points beyond a start, with a null after each step.</summary>
    public IEnumerable<DiagramBranch?> Follow(Cycle start, double firstStep)
    {
        var control =
            new StepSizeController(longest: 0.1, turn: 0.2, slack: space.HasKinks ? 1e-3 : 1e-5) { Length = firstStep };
        var (watch, first) = (new InfinitePeriod(space, equilibria), Points.Count);
        var (from, steps, upright) = (start, 0, 0);
        (_heading, _unseen) = (0, []);
        for (End = null; End is null;)
        {
            yield return null;
            if (Step(from, control) is not var (to, specials))
            {
                control.Length /= 2;
                End = control.Length < ShortestStep ? Arrive(watch.Observe(from, isLastChance: true), from) ?? Stuck() : null;
                continue;
            }

            upright = IsUpright(to) ? upright + 1 : 0;
            End = Record(from, to, specials)
                ?? (++steps > 6 && Closes(start, first) ? BranchEnd.Closes : null)
                ?? (to.Depth < Math.Min(from.Depth, least) ? Collapse(to) : null)
                ?? Arrive(watch.Observe(to, isLastChance: false), to)
                ?? (upright > (IsWide(to) ? 4 : 80) ? Family : null)
                ?? RunsOff(to, start)
                ?? (steps > 200 && Gap(Points[^200], Points[^1]) < 0.01 ? Arrive(watch.Observe(to, true), to) ?? Stuck() : null)
                ?? (steps >= MaxSteps ? BranchEnd.OutOfPoints(MaxSteps) : space.Field.IsOutOfWork ? BranchEnd.OutOfWork : null);
            var toNothing = to.Depth < from.Depth ? control.Length * to.Depth / (from.Depth - to.Depth) : double.PositiveInfinity;
            control.Accept(from.Node, to.Node);
            control.Length = Math.Min(control.Length, 0.7 * toNothing);
            var adapted = End is null ? to.Adapted() : to;
            End ??= adapted is null ? new($"has cycles too sharp for {Mesh.MaxIntervals} intervals", IsUnfinished: true) : null;
            from = adapted ?? to;
        }
    }

    /// <summary>The points without those that add nothing to a picture, as most of the short steps along a canard do.</summary>
    public List<DiagramPoint> Thinned()
    {
        List<DiagramPoint> kept = [Points[0]];
        for (var k = 1; k < Points.Count; k++)
        {
            var point = Points[k];
            if (Points.Count < 300 || k == Points.Count - 1 || point.Stability != Points[k + 1].Stability
                || point.Stability != kept[^1].Stability || k % 8 == 0 || Found.Exists(found => found.Bifurcation.Point == point)
                || (kept.Count < 2000 && Gap(kept[^1], Points[k + 1]) > 0.05))
            {
                kept.Add(point);
            }
        }

        return kept;
    }

    private static bool IsUpright(Cycle cycle) =>
        Math.Abs(cycle.Node.Slope(^1)) < 1e-6
            && cycle.Node.Spectrum?.Any(multiplier => (multiplier - 1).Magnitude < 1e-5) == true;

    // A small cycle of a nearly linear model looks like one of a family, until it has grown.
    private bool IsWide(Cycle cycle) => space.Field.Model.Kept.Index().Any(state =>
        cycle.Description.Max[state.Item] - cycle.Description.Min[state.Item] > space.Domain.Region.Widths[state.Index] / 4);

    private (Cycle To, List<(BifurcationKind Kind, Node Node)> Specials)? Step(Cycle from, StepSizeController control)
    {
        // A step must not pass through the point or the half cycle that the branch shrinks to.
        if (control.Try(from.Curve, from.Node) is not { } node || (from.With(node) is var to
            && from.HalfMismatch is { } before && from.Node.Dot(before, to.HalfMismatch!) < 0.15 * from.Depth * from.Depth))
        {
            return null;
        }

        if (!CycleBifurcations.IsUneventful(from.Node, to.Node))
        {
            (from, to) = (from.Confirmed(), to.Confirmed());
        }

        // Next to the cycle that it joins, a multiplier is 1 but for the mesh's error.
        var specials = CycleBifurcations.Between(from.Curve, from.Node, to.Node, control.Length);
        specials?.RemoveAll(special => Math.Min(from.Depth, to.Depth) < 3 * least
            && special.Kind is BifurcationKind.FoldOfCycles or BifurcationKind.BranchPoint);
        return specials is null ? null : (to, specials);
    }

    // A fold among cycles without multipliers, as in a stiff canard, shows once the branch has plainly turned back.
    private void WatchForTurn(Cycle cycle, bool hasFold)
    {
        _unseen.Add(cycle);
        _heading = hasFold ? -_heading : _heading;
        if (Math.Abs(cycle.Node.Slope(^1)) > 1e-3)
        {
            if (_heading * cycle.Node.Slope(^1) < 0 && _unseen.Exists(each => each.Node.Spectrum is null)
                && _unseen.MaxBy(each => _heading * each.Parameter) is { } extreme && Math.Abs(extreme.Node.Slope(^1)) < 1e-3)
            {
                Found.Add((new Bifurcation(BifurcationKind.FoldOfCycles, extreme.Description), extreme));
            }

            (_heading, _unseen) = (Math.Sign(cycle.Node.Slope(^1)), []);
        }
    }

    private BranchEnd? Record(Cycle from, Cycle to, List<(BifurcationKind Kind, Node Node)> specials)
    {
        var last = from;
        foreach (var (kind, node) in specials)
        {
            var cycle = from.With(node);
            if (Leave(last, cycle) is { } end)
            {
                return end;
            }

            Points.Add(cycle.Description with { Stability = Stability.Neutral });
            Found.Add((new Bifurcation(kind, Points[^1]), last = cycle));
        }

        if (Leave(last, to) is { } edge)
        {
            return edge;
        }

        if (specials.Count == 0 && to.Depth > 3 * least && CycleBifurcations.Pitchfork(from.Node, to.Node) is { } turn)
        {
            Pitchforks.Add(from.With(turn));
            Points.Add(Pitchforks[^1].Description);
        }

        WatchForTurn(to, specials.Exists(special => special.Kind == BifurcationKind.FoldOfCycles));
        Points.Add(to.Description);
        return null;
    }

    private BranchEnd? Leave(Cycle inside, Cycle cycle)
    {
        var (range, description) = (space.Field.Ranges[0], cycle.Description);
        if (Math.Clamp(description.Values[0], range.Low, range.High) is var edge && edge != description.Values[0])
        {
            var last = inside.Curve.Locate(inside.Node, cycle.Node, node => node.Point[^1] - edge);
            Points.Add(inside.With(last).Description with { Values = [edge] });
            return BranchEnd.LeavesRange;
        }

        return description.Min.Select(
            (_, i) => space.Domain.Beyond(i, description.Min[i]) ?? space.Domain.Beyond(i, description.Max[i]))
            .FirstOrDefault(end => end is not null);
    }

    private double Gap(DiagramPoint a, DiagramPoint b) => Vectors.Length(_likeness.Offset(a, b, a));

    private bool Closes(Cycle start, int first)
    {
        var origin = start.Description;
        var closes = _likeness.IsBetween(Points[^2], Points[^1], origin)
            && Vectors.Dot(_likeness.Offset(Points[^2], Points[^1], origin), _likeness.Offset(origin, Points[first], origin)) > 0
            && Points[first..].Exists(point => Gap(origin, point) > (2 * Gap(origin, Points[^1])) + 1e-3);
        Points[^1] = closes ? origin : Points[^1];
        return closes;
    }

    private BranchEnd Collapse(Cycle cycle)
    {
        if (cycle.Swing() > 20 * cycle.Depth * Math.Sqrt(space.Size) || cycle.Curve.Layout.Forcings > 0)
        {
            Halves.Add(cycle.Halved());
            return new("joins the cycles of half its period");
        }

        var centre = cycle.Curve.FieldPoint(cycle.Node.Point, 0);
        var hopf = equilibria.Where(special => special.Kind == BifurcationKind.Hopf)
            .MinBy(special => space.Domain.Distance(special.Node.Point, centre));
        if (hopf is null || space.Domain.Distance(hopf.Node.Point, centre) > 0.05)
        {
            return new("shrinks onto an equilibrium");
        }

        Reached.Add(hopf);
        Points.Add(AsCycle(hopf));
        return new("shrinks to a Hopf point");
    }

    private BranchEnd? Arrive(Bifurcation? end, Cycle cycle)
    {
        if (end is null)
        {
            return null;
        }

        Found.Add((end, cycle));
        return new(end.Kind switch
        {
            BifurcationKind.Snic => "ends where a fold of equilibria appears on the cycle",
            BifurcationKind.Homoclinic => "ends in a homoclinic orbit",
            _ => "ends in a loop through several saddles",
        });
    }

    private BranchEnd Stuck() => new(
        space.Field.Calculus.SwitchesOnState
            ? "meets a jump in the rates, or a point where no step converges"
            : "reaches a point where no step converges",
        IsUnfinished: true);

    private BranchEnd? RunsOff(Cycle cycle, Cycle start)
    {
        foreach (var (i, state) in space.Field.Model.Kept.Index())
        {
            var (low, high, size) = (cycle.Description.Min[state], cycle.Description.Max[state], space.Domain.SizeOf(i));
            if (Math.Max(-low, high) > 1000 * space.ExtentOf(i))
            {
                return new($"runs off towards infinite {space.Domain.NameOf(i)}");
            }

            if (cycle.Curve.Layout.IsLogarithm[i] && (high < 1e-8 * size || low < 1e-250))
            {
                return low < 1e-250
                    ? new($"has cycles on which {space.Domain.NameOf(i)} falls below 1e-250", IsUnfinished: true)
                    : new($"ends where {space.Domain.NameOf(i)} dies out");
            }
        }

        return cycle.Period > 1e4 * start.Period && cycle.Curve.Layout.Forcings == 0
            ? new("has a period that grows without bound")
            : null;
    }
}
