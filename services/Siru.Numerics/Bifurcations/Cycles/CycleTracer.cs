using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

/// <summary>Follows one branch of cycles, a direction at a time, to its ends.</summary>
/// <param name="space">The problem.</param>
/// <param name="equilibria">The bifurcations of equilibria, at which the branch may end.</param>
/// <param name="least">The <see cref="Cycle.Mismatch"/> at which a cycle has shrunk to a point or to half its period.</param>
internal sealed class CycleTracer(CycleSpace space, IReadOnlyList<SpecialNode> equilibria, double least)
{
    private const int MaxSteps = 1500;
    private const double ShortestStep = 1e-6;

    private readonly CycleLikeness _likeness = new(space);

    public List<DiagramPoint> Points { get; } = [];

    /// <summary>The bifurcations on the way, each with its cycle.</summary>
    public List<(Bifurcation Bifurcation, Cycle Cycle)> Found { get; } = [];

    /// <summary>The Hopf points at which it ended.</summary>
    public List<SpecialNode> Reached { get; } = [];

    /// <summary>The cycles of half the period at which it ended.</summary>
    public List<Cycle> Halves { get; } = [];

    /// <summary>Why the last direction ended.</summary>
    public BranchEnd? End { get; private set; }

    public static DiagramPoint AsCycle(SpecialNode hopf) => hopf.Point with { Min = hopf.Point.State, Max = hopf.Point.State };

    /// <summary>Adds the points beyond a start, with a null after each step.</summary>
    public IEnumerable<DiagramBranch?> Follow(Cycle start, double firstStep)
    {
        var control = new StepSizeController(longest: 0.08, turn: 0.2, slack: 1e-5) { Length = firstStep };
        var (watch, first) = (new InfinitePeriod(space, equilibria), Points.Count);
        var (from, steps, upright) = (start, 0, 0);
        var mismatch = from.Mismatch();
        for (End = null; End is null;)
        {
            yield return null;
            var to = control.Try(from.Curve, from.Node) is { } node ? from.With(node) : null;
            var next = to?.Mismatch();
            var (depth, nextDepth) = mismatch is null || next is null ? (1, 1) : (from.Node.Length(mismatch), from.Node.Length(next));

            // A step must not pass through the point or the half cycle that the branch shrinks to.
            if (to is null || (next is not null && from.Node.Dot(mismatch!, next) < 0.15 * depth * depth)
                || CycleBifurcations.Between(from.Curve, from.Node, to.Node, control.Length) is not { } specials)
            {
                control.Length /= 2;
                End = control.Length < ShortestStep ? Arrive(watch.Observe(from, 1e-4), from) ?? Stuck() : null;
                continue;
            }

            upright = IsUpright(to) ? upright + 1 : 0;
            End = Record(from, to, specials)
                ?? (++steps > 6 && Closes(start, first) ? BranchEnd.Closes : null)
                ?? (nextDepth < Math.Min(depth, least) ? Collapse(to, nextDepth) : null)
                ?? Arrive(watch.Observe(to, 1e-6), to)
                ?? (upright > 4 && to.Swing() > 0.9 ? new BranchEnd("is a family of closed orbits at this one value, as round a centre") : null)
                ?? RunsOff(to, start)
                ?? (steps >= MaxSteps ? BranchEnd.OutOfPoints(MaxSteps) : space.Field.IsOutOfWork ? BranchEnd.OutOfWork : null);
            var toNothing = nextDepth < depth ? control.Length * nextDepth / (depth - nextDepth) : double.PositiveInfinity;
            control.Accept(from.Node, to.Node);
            control.Length = Math.Min(control.Length, 0.7 * toNothing);
            var adapted = End is null ? to.Adapted() : to;
            End ??= adapted is null ? new($"has cycles too sharp for {Mesh.MaxIntervals} intervals", IsUnfinished: true) : null;
            from = adapted ?? to;
            mismatch = from.Mismatch();
        }
    }

    private static bool IsUpright(Cycle cycle) =>
        Math.Abs(cycle.Node.Slope(^1)) < 1e-6 && cycle.Node.Spectrum?.Any(multiplier => (multiplier - 1).Magnitude < 1e-5) == true;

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

        return description.Min.Select((_, i) => space.Domain.Beyond(i, description.Min[i]) ?? space.Domain.Beyond(i, description.Max[i]))
            .FirstOrDefault(end => end is not null);
    }

    private bool Closes(Cycle start, int first)
    {
        var origin = start.Description;
        var closes = _likeness.IsBetween(Points[^2], Points[^1], origin)
            && Vectors.Dot(_likeness.Offset(Points[^2], Points[^1], origin), _likeness.Offset(origin, Points[first], origin)) > 0
            && Points[first..].Exists(point => Vectors.Length(_likeness.Offset(origin, point, origin))
                > 2 * Vectors.Length(_likeness.Offset(origin, Points[^1], origin)) + 1e-3);
        Points[^1] = closes ? origin : Points[^1];
        return closes;
    }

    private BranchEnd Collapse(Cycle cycle, double depth)
    {
        if (cycle.Swing() > 20 * depth * Math.Sqrt(space.Size) || cycle.Curve.Layout.Forcings > 0)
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
            if (Math.Max(-low, high) > 1000 * Math.Max(size, space.Domain.Region.Widths[i]))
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

        return cycle.Period > 1e4 * start.Period && cycle.Curve.Layout.Forcings == 0 ? new("has a period that grows without bound") : null;
    }
}
