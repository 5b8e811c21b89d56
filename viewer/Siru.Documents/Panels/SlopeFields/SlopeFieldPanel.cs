using Siru.Documents.Models;
using Siru.Documents.Panels.StateSpace;
using Siru.Documents.Scenes;
using Siru.Documents.Solving;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.V1;
using Interval = Siru.Figures.Description.Interval;

namespace Siru.Documents.Panels.SlopeFields;

internal sealed record SlopeFieldSpec : PanelSpec
{
    public override Interval? Times => Axis(0).Range;

    public override int? AxisOf(string variable) => Variables.Contains(variable) ? 1 : null;

    public override string? Fault() => Variables.Count != 1 ? "it needs one state as its \"variables\"" : base.Fault();
}

/// <summary>A state against time, over its equation's slopes. A click adds the solution through that point.</summary>
internal sealed class SlopeFieldPanel : EquilibriumPanel
{
    private const int MostNamed = 9;

    private readonly Answer<SampleFieldRequest, SampleFieldResponse> _field;

    public SlopeFieldPanel(PanelHost host) : base(host) =>
        _field = Own<Answer<SampleFieldRequest, SampleFieldResponse>>(new(Workspace, host.Client.SampleFieldAsync));

    public static PanelKind Kind { get; } =
        new("slopes", "Slope field", typeof(SlopeFieldSpec), New, host => new SlopeFieldPanel(host))
        {
            Suits = model => model.IsOneEquation,
            Axes = ["Time", "Values"],
            Layers = (_, _) => [Layer.Field, Layer.Equilibria],
        };

    public override string? Caveat => Model.IsOneEquation || !Spec.Layers.Contains(Layer.Field) ? null
        : $"The slopes hold all but {Model.Symbol(State)}(t) fixed, so solutions need not follow them.";

    public override View ViewToHold => new(Y: Values);

    protected override bool FreezesTime => false;

    private string State => Spec.Variables[0];

    private Interval Times => Spec.Axis(0).Range ?? Interval.Between(Plan.Start, Plan.Start + Plan.Direction * Plan.Window) switch
    {
        var span => Spec.Axis(0).Log && span.Low <= 0 ? span with { Low = Plan.Interval } : span,
    };

    private Interval Values => RangeOf(1, State, Runs.Framing.Shown(State), margin: 0.2);

    public override Plot Describe()
    {
        var (times, values, state) = (Times, Values, State);
        string[] axes = [RunPlan.Time, state];
        var solutions = Runs.Orbits.Select(half => Whole(half.Trajectory, axes) with { Ink = Plan.Inks[state], Width = 2.4f });
        var runs = Runs.Compared.Select((run, number) => Curve(run.Trajectory, axes) with
        {
            Ink = Ink.OfRun(number),
            Label = HasSeveralRuns ? Runs.Labels[number] : Model.Caption(state),
            Width = HasSeveralRuns ? 3 : 3.8f,
            HasHead = !Playback.IsAtEnd,
        });
        var past = Whole(Runs.Past?.Trajectory ?? Trajectory.Empty, axes) with { Ink = Ink.Trace };
        var main = new Handle(Plan.Start, Plan.ValueOf(state), (_, x) => Workspace.Replan(now => Held(now).WithValue(state, x)));
        List<Mark> marks =
        [
            .. Slopes(), .. RestingSolutions(times), .. solutions, past, .. runs, .. Overlay.Marks([state], _ => Ink.Text),
            .. OrbitStarts.Handles(Workspace, Plan, RunPlan.Time, state), main with { Ink = Ink.Trace },
        ];
        return new(
            new(RunPlan.Time) { Range = times, IsLog = Spec.Axis(0).Log },
            new(Model.Caption(state)) { Range = values, IsLog = Spec.Axis(1).Log, Ink = Plan.Inks[state] },
            marks)
        {
            Clicked = (t, x) => Workspace.Replan(now => Held(now).WithOrbit(now, (RunPlan.Time, t), (state, x))),
        };
    }

    protected override Interval? InView(string state) => state == State ? Values : null;

    protected override void Fetch()
    {
        base.Fetch();
        bool hasField = Spec.Layers.Contains(Layer.Field) && !Spec.Axis(0).Log && !Spec.Axis(1).Log;
        _field.Want(!hasField ? null : Plan.Field(
            Arrows.Grid(RunPlan.Time, Times, Plan.Panels.Count == 1 ? 36 : 20), Arrows.Grid(State, Values, 20), Plan.Start));
    }

    private static SlopeFieldSpec New(ModelInfo model, IEnumerable<string> preferred) => new()
    {
        Variables = [preferred.FirstOrDefault(model.States.Contains, model.States[0])],
        Layers = model.IsOneEquation ? [Layer.Field, Layer.Equilibria] : [Layer.Field],
    };

    private Mark[] Slopes() =>
        _field.Last is var (grid, field) && grid.Y.Name == State ? [Arrows.Of(grid, field) with { AreSlopes = true }] : [];

    private IEnumerable<Mark> RestingSolutions(Interval times)
    {
        var points = Equilibria.Where(point => point is { Dimension: 0, State.Count: 1 }).ToList();
        foreach (var point in Spec.Layers.Contains(Layer.Equilibria) ? points : [])
        {
            // Where the rate depends on t, its slope at one time says nothing of stability.
            var (dash, words) = Model.Description.DependsOnTime ? (Dash.Dotted, "") : point.Stability switch
            {
                Stability.Stable => (Dash.Solid, ", stable"),
                Stability.Unstable => (Dash.Dashed, ", unstable"),
                Stability.Neutral => (Dash.Dotted, ", non-hyperbolic"),
                _ => (Dash.Dotted, ""),
            };
            double x = point.State[0];
            yield return new Line(new[] { times.Low, times.High }, new[] { x, x }) { Width = 2.4f, Dash = dash };
            if (points.Count <= MostNamed)
            {
                yield return new Note(times.High, x, $"{Model.Symbol(State)} = {Numerals.Short(x)}{words}");
            }
        }
    }
}
