using Siru.Documents.Controls;
using Siru.Documents.Models;
using Siru.Documents.Panels.StateSpace;
using Siru.Documents.Scenes;
using Siru.Documents.Solving;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.V1;
using Interval = Siru.Figures.Description.Interval;

namespace Siru.Documents.Panels.Cobwebs;

internal sealed record CobwebSpec : PanelSpec
{
    /// <summary>Adds the graph of the map applied so many times, which meets the diagonal at the cycles of that period.</summary>
    public int? Iterate { get; init; }

    public override IEnumerable<string> Outputs(IReadOnlyList<string> states) => states.Take(1);

    public override string? Fault() => Iterate is < 2 or > 1000 ? "\"iterate\" is from 2 to 1000"
        : Axis(0).Log || Axis(1).Log ? "its axes cannot be logarithmic"
        : base.Fault();
}

/// <summary>The graph of a map of one state, with the runs stepping between it and the diagonal.</summary>
internal sealed class CobwebPanel : EquilibriumPanel
{
    private const int SampleCount = 1201, MostSteps = 120, MostNamed = 5;

    private static readonly int[] Offered = [2, 3, 4, 8];

    private readonly Answer<SampleMapRequest, SampleMapResponse> _map;
    private readonly Answer<SampleMapRequest, SampleMapResponse> _iterate;
    private readonly Kept<Line[]> _graphs = new();
    private Interval _framed = new(0, 1);

    public CobwebPanel(PanelHost host) : base(host)
    {
        _map = Own<Answer<SampleMapRequest, SampleMapResponse>>(new(Workspace, host.Client.SampleMapAsync));
        _iterate = Own<Answer<SampleMapRequest, SampleMapResponse>>(new(Workspace, host.Client.SampleMapAsync));
    }

    public static PanelKind Kind { get; } =
        new("cobweb", "Cobweb diagram", typeof(CobwebSpec), (_, _) => new CobwebSpec(), host => new CobwebPanel(host))
        {
            Suits = model => model is { IsMap: true, States.Count: 1, Description.DependsOnTime: false },
            Axes = ["Across", "Up"],
            CanBeLogarithmic = false,
        };

    public override View ViewToHold => new(Range(0), Range(1));

    public override string? Caveat =>
        Plan.Interval > 1 ? "A cobweb needs every step, and this run keeps only some." : base.Caveat;

    private string State => Model.States[0];

    private int? Iterate => ((CobwebSpec)Spec).Iterate;

    private List<Equilibrium> FixedPoints => [.. Equilibria.Where(point => point is { Dimension: 0, State.Count: 1 })];

    public override Plot Describe()
    {
        var (across, up, symbol, ink) = (Range(0), Range(1), Model.Symbol(State), Plan.Inks[State]);
        double[] diagonal = [across.Low, across.High];
        double floor = Math.Clamp(0, up.Low, up.High);
        var webs = Runs.Compared.Where(_ => Plan.Interval == 1).Select((run, number) => Web(run.Trajectory, floor) with
        {
            Ink = Ink.OfRun(number),
            Label = HasSeveralRuns ? Runs.Labels[number] : "",
        });
        List<Mark> marks =
        [
            new Line(diagonal, diagonal) { Ink = Ink.Muted, Width = 2 },
            .. webs,
            .. _graphs.Of((_map.Last?.Response, _iterate.Last?.Response, up), () => [.. Graphs(up)]),
            .. FixedPoints.SelectMany(MarksOf),
            new Handle(Plan.ValueOf(State), floor, (x, _) => Start(x)) { Ink = Ink.Trace },
        ];
        return new(new($"{symbol}(t)") { Range = across, Ink = ink }, new($"{symbol}(t + 1)") { Range = up, Ink = ink }, marks)
        {
            Message = _map.Failure is { } failure ? Report.Explain(failure) : "",
            Clicked = (x, _) =>
            {
                Start(x);
                Playback.Replay();
            },
        };
    }

    public override IEnumerable<Choice> Choices() =>
    [
        new("Also the map applied")
        {
            Children =
            [
                .. Offered.Select(times => new Choice(
                    $"{times} times",
                    () => Change(panel => (CobwebSpec)panel with { Iterate = times == Iterate ? null : times }),
                    times == Iterate)),
            ],
        },
    ];

    public override IEnumerable<Fact> Facts() =>
        [new("", string.Join('\n', FixedPoints.Take(2 * MostNamed)
            .Select(point => $"at {EquilibriumWords.Place(point)}: {Name(point)}")))];

    protected override Interval? InView(string state) => state == State ? Range(0) : null;

    protected override void Fetch()
    {
        _framed = Frame();
        base.Fetch();
        _map.Want(Graph(1));
        _iterate.Want(Iterate is { } times ? Graph(times) : null);

        SampleMapRequest Graph(int times) => new()
        {
            Model = Plan.Scene.Model.ToReference(),
            Preset = Plan.Scene.Preset ?? "",
            Values = { Plan.Scene.Values },
            X = new() { Low = Range(0).Low, High = Range(0).High, Count = SampleCount },
            Iterate = times,
            Time = FrozenTime,
        };
    }

    private static string Name(Equilibrium point) =>
        point.Stability switch { Stability.Stable => "stable", Stability.Unstable => "unstable", _ => "fixed point" }
        + (point.Multipliers is [var slope] ? $", slope {Numerals.Short(slope.Re)}" : "");

    private Interval Range(int axis) => Spec.Axis(axis).Range ?? Spec.Axis(0).Range ?? _framed;

    /// <summary>The start's own range, or else the run with room around it. Of one that flies off, its first steps.</summary>
    private Interval Frame()
    {
        var run = Runs.Main.Trajectory;
        double start = Plan.ValueOf(State);
        bool fliesOff = run.Summary is { Outcome: not RunOutcome.Completed } || run.LateGrowth(State) > 1.2;
        var reached = fliesOff ? run[State][..Math.Min(5, run[State].Length)] : run.Extent(State);
        if (Model.InputNamed(State)?.Range is { } given && new Interval(given.Low, given.High) is { IsProper: true } own)
        {
            return reached.ToArray().Where(value => !fliesOff && double.IsFinite(value)).Append(start)
                .Aggregate(own, (range, value) => range.Including(value));
        }

        var fitted = new Axis().Fit([reached, new[] { start, 0 }], margin: 0.25);
        return fitted.Low == 0 ? fitted with { Low = -0.04 * fitted.High } : fitted;
    }

    private void Start(double x) => Workspace.Slide(KeyValuePair.Create(State, x));

    private IEnumerable<Line> Graphs(Interval view)
    {
        foreach (var (request, graph) in new[] { _iterate.Last, _map.Last }.OfType<(SampleMapRequest, SampleMapResponse)>())
        {
            // A line across a jump would meet the diagonal where there is no fixed point.
            double[] next =
                [.. graph.Next.Select((y, i) => i > 0 && Math.Abs(y - graph.Next[i - 1]) > 0.2 * view.Length ? double.NaN : y)];
            yield return request.Iterate == 1
                ? new(graph.X.ToArray(), next) { Width = 3.4f }
                : new(graph.X.ToArray(), next) { Ink = Ink.Series(3), Width = 2.4f, Label = $"after {request.Iterate} steps" };
        }
    }

    /// <summary>The last steps up to the cursor: each goes to the graph, and from there across to the diagonal.</summary>
    private Line Web(Trajectory run, double floor)
    {
        double place = Samples.IndexOf(run.Times.Span, Playback.TimeAt(Playback.Elapsed));
        int last = Math.Min((int)Math.Ceiling(place), run[State].Length - 1), first = Math.Max(0, last - MostSteps);
        var values = run[State].Span;
        double[] x = new double[Math.Max(0, 2 * (last - first) + 1)], y = new double[x.Length];
        for (int corner = 0; corner < x.Length; corner++)
        {
            x[corner] = values[first + corner / 2];
            y[corner] = corner + first + run.Dropped == 0 ? floor : values[first + (corner + 1) / 2];
        }

        return new(x, y) { Width = 2.2f, Reach = 2 * (place - first), Tail = 48, HasHead = true };
    }

    private IEnumerable<Mark> MarksOf(Equilibrium point)
    {
        double[] at = [point.State[0]];
        yield return new Points(at, at)
        {
            Radius = 7.5f,
            Symbol = AnalysisMarks.SymbolOf(point),
        };
        if (FixedPoints.Count <= MostNamed)
        {
            yield return new Note(at[0], at[0], Name(point));
        }
    }
}
