using Siru.Client;
using Siru.Documents.Fitting;
using Siru.Documents.Models;
using Siru.Documents.Workspaces;
using Siru.V1;
using Interval = Siru.Figures.Description.Interval;

namespace Siru.Documents.Solving;

/// <summary>
/// The part of a line or a plane of states that is worth looking at: the starts, the equilibria, and the runs that stay near
/// them. A run that flies off is left to cross the edge.
/// </summary>
internal sealed class Framing
{
    /// <summary>Of an endless row of equilibria, such as a pendulum's, or of too many, only the nearest are framed.</summary>
    private const int MostEquilibria = 9, OfARow = 3;

    /// <summary>An equilibrium this many times further out than all else would shrink the rest to a dot.</summary>
    private const double TooFar = 100;

    private readonly Feed<FindEquilibriaRequest> _feed;
    private readonly IReadOnlyList<RunFeed> _runs;
    private readonly Overlay _overlay;
    private RunPlan? _plan;
    private (Interval[] Ranges, bool HasRunaway)? _frame;
    private double? _timeToLeave;

    public Framing(SiruClient client, Workspace workspace, IReadOnlyList<RunFeed> runs, Overlay overlay, Action arrived)
    {
        (_runs, _overlay) = (runs, overlay);
        _feed = workspace.AddFeed<FindEquilibriaRequest>(async (request, cancellation) =>
        {
            Survey = await client.FindEquilibriaAsync(request, cancellation);
            arrived();
        });
    }

    /// <summary>The equilibria of the whole model, if it is one that is framed.</summary>
    public FindEquilibriaResponse? Survey
    {
        get => _feed.Failure is null && field?.States.SequenceEqual(_plan?.Model.States ?? []) == true ? field : null;
        private set;
    }

    public bool HasRunaway => Frame.HasRunaway;

    private (Interval[] Ranges, bool HasRunaway) Frame => _frame ??= _plan is null ? ([], false) : Compute(_plan);

    /// <summary>How long the runs take to leave the frame, if one flies off. It is infinite if another stays.</summary>
    public double TimeToLeave => _timeToLeave ??= !HasRunaway ? double.PositiveInfinity : _runs.Max(feed =>
    {
        var run = feed.Trajectory;
        int row = _plan!.Model.States.Min(state => Shown(state) is { } view
            && run[state].Span.IndexOfAnyExceptInRange(view.Low, view.High) is >= 0 and var outside ? outside : run.Count);
        return row > 0 && row < run.Count ? Math.Abs(run.Times.Span[row] - _plan.Start) : double.PositiveInfinity;
    });

    public void Follow(RunPlan plan)
    {
        var states = plan.Model.States;
        bool isFramed = states.Count <= 2 && plan.Model.Description is { HasDelays: false, IsMap: false }
            && plan.Panels.Exists(panel => states.All(state => panel.AxisOf(state) is not null));
        _plan = isFramed ? plan : null;
        Forget();
        _feed.Want(isFramed ? plan.Equilibria() : null);
    }

    /// <summary>Notes that the runs or the equilibria have changed.</summary>
    public void Forget() => (_frame, _timeToLeave) = (null, null);

    /// <summary>A state's range; null where there is nothing to go by but the runs.</summary>
    public Interval? Of(string state) => _plan?.Model.States.Zip(Frame.Ranges)
        .Where(side => side.First == state && side.Second.IsProper).Select(Interval? (side) => side.Second).FirstOrDefault();

    /// <summary>The range that a panel has been given for a state, or else the framed one.</summary>
    public Interval? Shown(string state) => _plan?.Panels
        .Select(panel => panel.AxisOf(state) is { } axis ? panel.Axis(axis).Range : null)
        .FirstOrDefault(range => range is not null) ?? Of(state);

    private static Interval Hull(IEnumerable<double> values) => values.Where(double.IsFinite).ToList() is { Count: > 0 } finite
        ? new(finite.Min(), finite.Max())
        : default;

    private static double[] Ends(Trajectory run, string state) =>
        run.Extent(state).Span is [var low, _, var high] ? [low, high] : [];

    /// <summary>How large each side is. One that is a mere point takes its distance from zero, or the other's size.</summary>
    private static double[] Sizes(Interval[] sides)
    {
        double[] own = [.. sides.Select(side => side.IsProper ? side.Length : Math.Abs(side.High))];
        return [.. own.Select(size => size > 1e-9 * own.Max() ? size : own.Max() > 1e-100 ? own.Max() : 1)];
    }

    /// <summary>Sides about a point. Those of like size are made the same, as a textbook draws a linear system.</summary>
    private static Interval[] Around(double[] centre, Interval[] sides, double room, double alike)
    {
        double[] reaches = Sizes([.. sides.Zip(centre, (side, at) => new Interval(0, Math.Max(side.High - at, at - side.Low)))]);
        return [.. reaches.Select(reach => room * (reach * alike > reaches.Max() ? reaches.Max() : reach))
            .Zip(centre, (half, at) => new Interval(at - half, at + half))];
    }

    /// <summary>Whether pairs of equilibria follow one another at equal steps.</summary>
    private static bool Repeat(List<Equilibrium> points) => points.Count >= 5 && points[0].State.Index().All(axis =>
        Hull(points.Zip(points.Skip(2), (a, b) => b.State[axis.Index] - a.State[axis.Index])) is var steps
        && steps.Length <= 1e-6 * Math.Abs(steps.High) + 1e-12);

    private (Interval[] Ranges, bool HasRunaway) Compute(RunPlan plan)
    {
        var states = plan.Model.States;
        var runs = _runs.Select(run => run.Trajectory).ToList();
        var starts = states.Select(state => Hull(
        [
            plan.ValueOf(state),
            .. runs.Where(run => run is { Dropped: 0, Count: > 0 } && run.Has(state)).Select(run => run[state].Span[0]),
            .. plan.Scene.Orbits.Where(start => start.ContainsKey(state)).Select(start => start[state]),
            .. _overlay.Extents(state).SelectMany(values => values.ToArray()),
        ])).ToArray();
        var rests = Nearby(plan, With(starts, [], runs));
        var core = With(starts, rests, []);
        double[] sizes = Sizes(core);
        bool hasRunaway = runs.RemoveAll(RunsAway) > 0;
        var sides = With(starts, rests, runs);

        // Orbits swing about as far across a row of equilibria as they are apart.
        if (states.Count == 2 && rests.Count > 1 && Hull(rests.Select(point => point.State[1])) is { IsProper: false } row
            && Hull(rests.Select(point => point.State[0])).Length * 0.4 is var swing
            && sides[1].Low < row.Low - 1e-6 * swing && swing < 30 * sides[1].Length)
        {
            sides[1] = Hull([sides[1].Low, sides[1].High, row.Low - swing, row.Low + swing]);
        }

        return ((hasRunaway, rests) switch
        {
            (true, []) => [.. sides.Zip(Sizes(sides), (side, size) => new Interval(side.Low - 3 * size, side.High + 3 * size))],
            (true, [var only]) => Around([.. only.State], sides, room: 2.2, alike: 12),
            (true, _) => [.. sides.Zip(Sizes(sides), (side, size) => new Interval(side.Low - size / 2, side.High + size / 2))],
            (_, [{ Jacobian.IsConstant: true, State.Count: 2 } only]) => Around([.. only.State], sides, room: 1.25, alike: 4),
            (_, []) when states.Count == 2 => [],
            _ => [.. sides.Zip(Sizes(sides)).Select((each, axis) => Roomy(each.First, each.Second, axis))],
        }, hasRunaway);

        Interval[] With(Interval[] sides, List<Equilibrium> points, List<Trajectory> orbits) =>
        [
            .. sides.Select((side, axis) => Hull(points.Select(point => point.State[axis])
                .Concat(orbits.SelectMany(run => Ends(run, states[axis]))).Concat([side.Low, side.High]))),
        ];

        // With no equilibrium to lose sight of, a power of t is still shown whole.
        bool RunsAway(Trajectory run) => states.Zip(sizes).Any(side => Hull(Ends(run, side.First)).Length > 6 * side.Second
            && (run.Summary?.Outcome == RunOutcome.BlowUp || run.LateGrowth(side.First) > (rests.Count > 0 ? 1.5 : 2.5)));

        // An equilibrium is seen from all sides, though little is shown below zero of what looks like a population.
        Interval Roomy(Interval side, double size, int axis)
        {
            double margin = (states.Count == 1 ? 0.3 : 0.14) * size;
            double room = (!side.IsProper ? 1 : states.Count == 1 ? 0.45 : 0.25) * size;
            var around = Hull(
            [
                side.Low - margin, side.High + margin,
                .. rests.SelectMany(point => new[] { point.State[axis] - room, point.State[axis] + room }),
            ]);
            bool isPopulation = side.IsProper && Math.Abs(side.Low) <= 1e-6 * size;
            return isPopulation ? around with { Low = (states.Count == 1 ? -0.25 : -0.07) * size }
                : around.Low > 0 && around.Low < size / 2 ? around with { Low = -0.07 * size }
                : around;
        }
    }

    private List<Equilibrium> Nearby(RunPlan plan, Interval[] travelled)
    {
        double[] sizes = Sizes([.. travelled.Select(side => new Interval(0, Math.Max(-side.Low, side.High)))]);

        // The middle of a swing, but never far from the start, since a run may fly off.
        double[] middle = [.. plan.Model.States.Select(plan.ValueOf).Zip(travelled, (start, side) =>
            Math.Min(Math.Max((side.Low + side.High) / 2, start - Math.Abs(start)), start + Math.Abs(start)))];
        var points = (Survey?.Equilibria ?? []).Where(point => point.Dimension == 0 && Distance(point) <= TooFar).ToList();
        return points.Count <= MostEquilibria && !Repeat(points) ? points : [.. points.OrderBy(Distance).Take(OfARow)];

        double Distance(Equilibrium point) => middle.Select((at, axis) => Math.Abs(point.State[axis] - at) / sizes[axis]).Max();
    }
}
