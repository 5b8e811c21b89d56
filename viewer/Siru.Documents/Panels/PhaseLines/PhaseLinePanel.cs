using Siru.Documents.Controls;
using Siru.Documents.Models;
using Siru.Documents.Panels.StateSpace;
using Siru.Documents.Scenes;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.V1;
using Interval = Siru.Figures.Description.Interval;

namespace Siru.Documents.Panels.PhaseLines;

internal sealed record PhaseLineSpec : PanelSpec
{
    public override int? AxisOf(string variable) => Variables.Contains(variable) ? 0 : null;

    public override string? Fault() => Variables.Count != 1 ? "it needs one state as its \"variables\"" : base.Fault();
}

/// <summary>The graph of one equation's rate, with the flow and the equilibria on its axis.</summary>
internal sealed class PhaseLinePanel : EquilibriumPanel
{
    private const int SampleCount = 601;
    private const int MostNamed = 9;

    private readonly Answer<SampleFieldRequest, SampleFieldResponse> _rates;
    private (SampleFieldResponse Response, RateGraph Graph)? _drawn;

    public PhaseLinePanel(PanelHost host) : base(host) =>
        _rates = Own<Answer<SampleFieldRequest, SampleFieldResponse>>(new(Workspace, host.Client.SampleFieldAsync));

    public static PanelKind Kind { get; } = new(
        "rate", "Rate and phase line", typeof(PhaseLineSpec), (model, _) => new PhaseLineSpec { Variables = [model.States[0]] },
        host => new PhaseLinePanel(host))
    {
        Suits = model => model.IsOneEquation,
        Axes = ["Across", "Up"],
    };

    /// <summary>Beside a slope field, the states in view are left to that.</summary>
    public override View ViewToHold =>
        new(Plan.Panels.Count(panel => panel.AxisOf(State) is not null) > 1 ? null : Values, Graph is null ? null : Rates);

    public override string? Caveat => Model.IsOneEquation ? base.Caveat
        : $"The rate is drawn with all but {Model.Symbol(State)}(t) fixed, so solutions need not follow it.";

    private string State => Spec.Variables[0];

    private Interval Values => RangeOf(0, State, Runs.Framing.Shown(State), margin: 0.2);

    private Interval Rates => Spec.Axis(1) switch
    {
        { Range: { } own } => own,
        { Log: false } when Graph is { } graph => graph.Range(Rests),
        var axis => new Axis { IsLog = axis.Log }.Fit([Graph?.Rates]),
    };

    private List<double> Rests => [.. Points.Select(point => point.State[0])];

    private IEnumerable<Equilibrium> Points => Equilibria.Where(point => point is { Dimension: 0, State.Count: 1 });

    private RateGraph? Graph => _rates.Last is not var (request, response) || request.Y.Name != State ? null
        : ReferenceEquals(_drawn?.Response, response) ? _drawn!.Value.Graph
        : (_drawn = (response, new(request.Y, [.. response.YRates]))).Value.Graph;

    public override Plot Describe()
    {
        var (state, ink, rates) = (State, Plan.Inks[State], Rates);
        List<Mark> marks = [];
        if (Graph is { } graph)
        {
            var (x, y) = graph.BrokenAtJumps(rates);
            marks.Add(new PhaseLine(graph));
            marks.Add(new Line(x, y) { Ink = ink, Width = 3.4f });
            marks.AddRange(Points.SelectMany(point => MarksOf(point, graph)));
        }

        foreach (var (number, run) in Runs.Compared.Select(feed => feed.Trajectory).Index())
        {
            double now = Samples.At(run[state].Span, Samples.IndexOf(run.Times.Span, Playback.Time));
            marks.Add(new Line(new[] { now }, new double[1]) { Ink = Ink.OfRun(number), HasHead = !Playback.IsAtEnd });
        }

        return new(
            new(Model.Caption(state, brief: true)) { Range = Values, IsLog = Spec.Axis(0).Log, Ink = ink },
            new(Model.RateSymbol(state)) { Range = rates, IsLog = Spec.Axis(1).Log, Ink = ink },
            marks)
        {
            Clicked = (x, _) => Workspace.Replan(now => Held(now).WithOrbit(now, (state, x))),
        };
    }

    public override IEnumerable<Fact> Facts() => Graph is not { } graph ? [] :
    [
        new("", string.Join('\n', Points.Take(MostNamed)
            .Select(point => EquilibriumWords.Describe(point, Judge(point, graph).Name)))),
    ];

    protected override Interval? InView(string state) => state == State ? Values : null;

    protected override void Fetch()
    {
        base.Fetch();
        var (time, values) = (FrozenTime, Values);
        _rates.Want(Plan.Field(
            new() { Name = RunPlan.Time, Low = time, High = time, Count = 1 },
            new() { Name = State, Low = values.Low, High = values.High, Count = SampleCount, Logarithmic = Spec.Axis(0).Log },
            time));
    }

    private IEnumerable<Mark> MarksOf(Equilibrium point, RateGraph graph)
    {
        var (name, symbol) = Judge(point, graph);
        yield return new Points(new[] { point.State[0] }, new double[1]) { Radius = 8.5f, Symbol = symbol };
        if (Points.Count() <= MostNamed)
        {
            yield return new Note(point.State[0], 0, name);
        }
    }

    /// <summary>Where the slope is zero or there is none, the signs of the rate on either side decide.</summary>
    private (string Name, Symbol Symbol) Judge(Equilibrium point, RateGraph graph)
    {
        (int?, int?) signs = point.Stability switch
        {
            Stability.Stable => (1, -1),
            Stability.Unstable => (-1, 1),
            _ => graph.SignsBeside(point.State[0]),
        };
        var (name, symbol) = signs switch
        {
            (1, -1) or (1, null) or (null, -1) => ("stable", Symbol.Disc),
            (-1, 1) or (-1, null) or (null, 1) => ("unstable", Symbol.Ring),
            (1, 1) => ("half-stable", Symbol.HalfDisc),
            (-1, -1) => ("half-stable", Symbol.RightHalfDisc),
            _ => ("equilibrium", Symbol.Target),
        };
        return (name + EquilibriumWords.Frozen(Model), symbol);
    }
}
