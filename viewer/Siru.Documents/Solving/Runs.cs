using Siru.Client;
using Siru.Documents.Fitting;
using Siru.Documents.Models;
using Siru.Documents.Scenes;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.Figures.Export;
using Siru.V1;

namespace Siru.Documents.Solving;

/// <summary>
/// The runs of a scene: the main one, those beside it, the orbits and the cloud. It keeps the playback in step with them.
/// </summary>
internal sealed class Runs
{
    /// <summary>A run that swings more often than this is a tangle, which is played slower and drawn thinner.</summary>
    private const int TangleSwings = 8;

    private readonly SiruClient _client;
    private readonly PlannedWorkspace _workspace;
    private readonly Overlay _overlay;
    private readonly List<RunFeed> _compared = [];
    private readonly List<RunFeed> _orbits = [];
    private readonly List<RunFeed> _past = [];
    private RunPlan? _plan;
    private SiruException? _tooDense;
    private Trajectory? _measured;
    private int _epoch;
    private int _swings;
    private double[] _distances = [];

    public Runs(SiruClient client, PlannedWorkspace workspace, Overlay overlay)
    {
        (_client, _workspace, _overlay) = (client, workspace, overlay);
        _compared.Add(new(client, workspace, Playback, Arrived));
        Cloud = new(client, workspace, Pace);
        Framing = new(client, workspace, _compared, overlay, Arrived);
    }

    /// <summary>Raised when more of a compared run has arrived, or what frames it.</summary>
    public event Action? Advanced;

    public RunFeed Main => _compared[0];

    /// <summary>The main run, the comparisons, and last the twin.</summary>
    public IReadOnlyList<RunFeed> Compared => _compared;

    public IReadOnlyList<string> Labels { get; private set; } = [];

    /// <summary>Each orbit's forward half, then its backward half.</summary>
    public IReadOnlyList<RunFeed> Orbits => _orbits;

    /// <summary>The main run before its start, if a slope field looks back there.</summary>
    public RunFeed? Past => _past.FirstOrDefault();

    public CloudFeed Cloud { get; }

    public Framing Framing { get; }

    /// <summary>
    /// The date of t = 0, unless the runs differ in it: one country's dates must not stand under another's curve.
    /// </summary>
    public DateOnly? Origin => _overlay.Placement is { } data ? data.Origin :
        _compared.TrueForAll(run => run.Model is null || run.Model.Origin == _plan?.Model.Origin) ? _plan?.Model.Origin : null;

    public bool IsTangled => _swings > TangleSwings;

    public IEnumerable<string> Warnings => _compared.SelectMany(run => run.Trajectory.Warnings)
        .DistinctBy(warning => warning.Topic).Select(warning => warning.Message);

    public SiruException? Refusal =>
        _tooDense ?? _compared.Concat(_orbits).FirstOrDefault(run => run.Refusal is not null)?.Refusal ?? Cloud.Refusal;

    public string? Failure => _compared
        .Select((run, index) => run.Failure is { } failure && _compared.Count > 1 ? $"{Labels[index]}: {failure}" : run.Failure)
        .FirstOrDefault(failure => failure is not null);

    /// <summary>That a solution of one equation ends is a lesson of a first course, and no fault.</summary>
    public string? NaturalEnd =>
        _compared is [{ Trajectory.Summary: { Outcome: RunOutcome.BlowUp or RunOutcome.StepTooSmall } end }]
        && _plan is { Model.IsOneEquation: true, Scene.Solver: not { HasFixedStep: true } }
        ? $"The solution ends at t = {Numerals.Short(end.EndTime)}, where its slope grows without bound."
        : null;

    private Playback Playback => _workspace.Playback;

    public void Follow(RunPlan plan)
    {
        var scene = plan.Scene;
        int most = Math.Min(RunPlan.MostSamples, RunPlan.MostValues / Math.Max(1, plan.Outputs.Count));
        _tooDense = plan.Interval > 0 && plan.Window / plan.Interval > most
            ? new InvalidRequestException("The samples are too dense.",
                [new("sample_interval", $"A picture holds at most {most:N0} samples.")])
            : null;
        if (_tooDense is not null)
        {
            return;
        }

        var wanted = scene.Comparisons.Insert(0, new())
            .Select(run => (Request: plan.Compared(run), IsForeign: run.Model is not null || plan.PresetOf(run) != scene.Preset))
            .ToList();
        if (scene.Twin is { } offset)
        {
            wanted.Add((plan.Twin(offset), false));
        }

        // An endless run has let its beginning go, so when one starts again they all do.
        bool restarts = plan.IsEndless
            && wanted.Where((run, index) => !run.Request.Equals(_compared.ElementAtOrDefault(index)?.Request)).Any();
        _epoch += restarts ? 1 : 0;
        (_plan, Labels) = (plan, RunLabels.For(plan));
        Resize(_compared, wanted.Count, Arrived);
        foreach (var (run, (request, isForeign)) in _compared.Zip(wanted))
        {
            run.Families = plan.Families;
            run.Want(request, isForeign, _epoch);
        }

        // Neither a delay, an event nor a map's step can be undone, so such models have no backward half.
        bool reverses = plan.Model.Description is { HasDelays: false, HasEvents: false, IsMap: false };
        Resize(_orbits, 2 * scene.Orbits.Count, _workspace.NotifyChanged);
        foreach (var (index, half) in _orbits.Index())
        {
            var request = plan.Orbit(scene.Orbits[index / 2], index % 2 == 0 ? 1 : -1);
            request.EndTime = index % 2 == 0 || reverses ? request.EndTime : request.StartTime;
            half.Families = plan.Families;
            half.Want(request);
        }

        bool looksBack = plan.Panels.Exists(
            panel => panel.Times is var (low, high) && (plan.Direction > 0 ? low < plan.Start : high > plan.Start));
        Resize(_past, reverses && looksBack ? 1 : 0, _workspace.NotifyChanged);
        Past?.Want(plan.Orbit(ModelScene.NoValues, -plan.Direction));

        Cloud.Follow(plan);
        Framing.Follow(plan);
        Pace();
        if (restarts)
        {
            Playback.Reset();
        }
    }

    /// <summary>The distance between the main run and its twin, at the times that both have.</summary>
    public (ReadOnlyMemory<double> Times, ReadOnlyMemory<double> Distances) Separation()
    {
        Trajectory first = Main.Trajectory, second = _compared[^1].Trajectory;
        long from = Math.Max(first.Dropped, second.Dropped);
        int count = (int)(Math.Min(first.Dropped + first.Count, second.Dropped + second.Count) - from);
        if (_plan?.Scene.Twin is null || count <= 0)
        {
            return default;
        }

        _distances = _distances.Length < count ? new double[2 * count] : _distances;
        Array.Clear(_distances);
        foreach (string state in first.Names.Where(name => _plan.Model.IsState(name) && second.Has(name)))
        {
            ReadOnlySpan<double> a = first[state].Span[(int)(from - first.Dropped)..],
                b = second[state].Span[(int)(from - second.Dropped)..];
            for (int i = 0; i < count; i++)
            {
                _distances[i] += (a[i] - b[i]) * (a[i] - b[i]);
            }
        }

        for (int i = 0; i < count; i++)
        {
            _distances[i] = Math.Sqrt(_distances[i]);
        }

        return (first.Times.Slice((int)(from - first.Dropped), count), _distances.AsMemory(0, count));
    }

    /// <summary>A row for each sample. Where there are several runs they follow one another, named in a first column.</summary>
    public Table Tabulate()
    {
        List<(string Name, Func<int, Trajectory, int, object?> Cell)> columns = [];
        if (_compared.Count > 1)
        {
            columns.Add(("run", (index, _, _) => Labels[index]));
        }

        if (Origin is { } origin)
        {
            columns.Add(("date", (_, run, row) => Numerals.Day(origin, run.Times.Span[row])));
        }

        var totals = (_plan?.Families ?? []).Where(family => !family.IsThinned).Select(family => family.Name).ToList();
        foreach (string name in Main.Trajectory.Names.Concat(totals))
        {
            columns.Add((totals.Contains(name) ? $"total {name}" : name,
                (_, run, row) => run.Has(name) ? run[name].Span[row] : null));
        }

        var rows =
            from run in _compared.Select(feed => feed.Trajectory).Index()
            from row in Enumerable.Range(0, run.Item.Count)
            select columns.Select(column => column.Cell(run.Index, run.Item, row));
        return new([.. columns.Select(column => column.Name)], rows);
    }

    private void Resize(List<RunFeed> feeds, int count, Action arrived)
    {
        while (feeds.Count > count)
        {
            feeds[^1].Dispose();
            feeds.RemoveAt(feeds.Count - 1);
        }

        while (feeds.Count < count)
        {
            feeds.Add(new(_client, _workspace, Playback, arrived));
        }
    }

    private void Arrived()
    {
        var main = Main.Trajectory;
        if (_measured != main && _plan is { } plan
            && (main.Summary is not null || Playback.ElapsedAt(main.LastTime) >= plan.Window))
        {
            double share = Math.Min(1, plan.Window / (main.Count * plan.Interval));
            (_measured, _swings) = (main, (int)(main.Names.Skip(1).Take(4).Select(main.Swings).DefaultIfEmpty().Max() * share));
        }

        Pace();
        Framing.Forget();
        Advanced?.Invoke();
        _workspace.NotifyChanged();
    }

    private void Pace()
    {
        if (_plan is not { } plan)
        {
            return;
        }

        // Playing ends where the last run does, which an event or a failure may bring forward.
        double span = Math.Abs(plan.End - plan.Start);
        var runs = _compared.Where(run => run.Refusal is null).Select(run => run.Trajectory).ToList();
        double length = runs
            .Select(run => run.Summary is { Outcome: not RunOutcome.Completed } end ? Math.Abs(end.EndTime - plan.Start) : span)
            .DefaultIfEmpty(span).Max();
        (Playback.Origin, Playback.IsStepwise) = (Origin, plan.Model.IsMap);
        Playback.Seconds = plan.Scene.Seconds ?? Math.Clamp(0.9 * _swings, 9, 45);
        Playback.Available = runs.Where(run => run.Summary is null)
            .Select(run => run.Count > 0 ? Math.Abs(run.LastTime - plan.Start) : 0).Append(Cloud.Available).Min();
        Playback.Span(plan.Start, plan.Direction, Math.Min(span, length), plan.Window);
    }
}
