using Siru.Client;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.V1;

namespace Siru.Documents.Panels.StateSpace;

/// <summary>The limit cycles of a plane or a portrait. They are sought only once all that follows a slider has arrived.</summary>
internal sealed class LimitCycles : IFeed
{
    private const int MostNamed = 4;

    private readonly Feed<FindCyclesRequest> _feed;
    private readonly Kept<List<Mark>> _marks = new();
    private (FindCyclesRequest Request, FindCyclesResponse Response)? _last;

    public LimitCycles(SiruClient client, Workspace workspace, Func<bool> mustWait, Func<bool> canHaveAny)
    {
        _feed = workspace.AddFeed<FindCyclesRequest>(async (request, cancellation) =>
        {
            await workspace.WaitWhileAsync(mustWait, cancellation);
            _last = (request, canHaveAny() ? await client.FindCyclesAsync(request, cancellation) : new());
        });
        _feed.Grace = TimeSpan.Zero;
    }

    /// <summary>The colour of cycles in every panel.</summary>
    public static Ink Ink { get; } = Ink.Series(2);

    public bool IsBusy => _feed.IsBusy;

    public SiruException? Failure => _feed.Failure;

    public IEnumerable<string> Lines => Found is { } found ? found.Cycles.Select(Name).Concat(found.Notes) : [];

    private FindCyclesResponse? Found => _feed is { Request: not null, Failure: null } ? _last?.Response : null;

    /// <summary>Whether they belong to values that a slider has left, and not merely to another view.</summary>
    private bool AreOld => _feed.Request is { } wanted && _last?.Request is { } had
        && !(had.Values.Equals(wanted.Values) && had.Preset == wanted.Preset && had.Model.Equals(wanted.Model));

    public void Want(FindCyclesRequest? request)
    {
        _last = request is null ? null : _last;
        _feed.Want(request);
    }

    /// <summary>A stable cycle is wider than a run, so that it shows on both sides of one that has settled on it.</summary>
    public List<Mark> Marks(IReadOnlyList<string> axes) => Found is { Cycles.Count: > 0 } found && axes.All(found.States.Contains)
        ? _marks.Of((found, axes, AreOld), () => [.. found.Cycles.SelectMany(cycle => MarksOf(found, cycle, axes))])
        : [];

    public void Dispose() => _feed.Dispose();

    private static string Name(LimitCycle cycle) =>
        cycle.Stability switch { Stability.Stable => "stable ", Stability.Unstable => "unstable ", _ => "" }
        + $"cycle, period {Numerals.Short(cycle.Period)}";

    private IEnumerable<Mark> MarksOf(FindCyclesResponse found, LimitCycle cycle, IReadOnlyList<string> axes)
    {
        double[][] columns =
        [
            .. axes.Select(found.States.IndexOf)
                .Select(column => cycle.Times.Select((_, row) => cycle.States[row * found.States.Count + column]).ToArray()),
        ];
        double[]? depths = columns.ElementAtOrDefault(2);
        bool isStable = cycle.Stability == Stability.Stable;
        var ink = Ink.Faded(AreOld ? 0.35 : 1);

        // A portrait has no dashes, so there it is dotted.
        Series curve = isStable ? new Line(columns[0], columns[1]) { Width = 7 }
            : depths is null ? new Line(columns[0], columns[1]) { Width = 3.4f, Dash = Dash.Dashed }
            : new Points(columns[0], columns[1]) { Radius = 2 };
        yield return curve with { Z = depths, Ink = ink, Fits = false };
        if (found.Cycles.Count <= MostNamed)
        {
            int top = columns[^1].Index().MaxBy(sample => sample.Item).Index;
            yield return new Note(columns[0][top], columns[1][top], Name(cycle)) { Z = depths?[top] ?? 0, Ink = ink };
        }
    }
}
