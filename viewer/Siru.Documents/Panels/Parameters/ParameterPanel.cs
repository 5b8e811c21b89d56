using System.Collections.Immutable;
using System.Globalization;
using Siru.Documents.Models;
using Siru.Documents.Scenes;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;

namespace Siru.Documents.Panels.Parameters;

/// <summary>A panel along one parameter or over two. It marks their present values, and a drag moves them.</summary>
internal abstract class ParameterPanel(PanelHost host) : LivePanel(host)
{
    /// <summary>How much of its top a logarithmic axis shows of a range that reaches zero.</summary>
    private const double LogDepth = 1e-3;

    public override View ViewToHold => new(Y: IsPair ? null : Heights);

    protected static IReadOnlyList<string> AxisNames { get; } = ["Across", "Up"];

    protected ImmutableList<Varied> Vary => ((VaryingSpec)Spec).Vary;

    protected bool IsPair => Vary.Count == 2;

    protected string Variable => Spec.Variables.FirstOrDefault() ?? Model.Featured;

    protected Ink VariableInk => Plan.Inks.GetValueOrDefault(Variable, Ink.Trace);

    /// <summary>The scene's values but for the varied ones, whose sliders therefore ask for nothing anew.</summary>
    protected ImmutableSortedDictionary<string, double> OtherValues =>
        Plan.Scene.Values.RemoveRange(Vary.Select(varied => varied.Name));

    /// <summary>What the upright axis spans along one parameter; null while there is nothing to go by.</summary>
    protected abstract Interval? Heights { get; }

    public override IEnumerable<Choice> Choices()
    {
        yield return Varying($"Across: {Model.InputSymbol(Vary[0].Name)}", 0);
        if (IsPair)
        {
            yield return Varying($"Up: {Model.InputSymbol(Vary[1].Name)}", 1);
            yield return new("One parameter only", () => Change(panel => Along(panel, Vary.RemoveAt(1), 1)));
        }
        else if (((VaryingSpec)Spec).MostVaried > 1)
        {
            yield return Varying("Second parameter", 1);
        }
    }

    /// <summary>A panel along the model's first parameter, showing the first preferred variable that it can.</summary>
    protected static T New<T>(ModelInfo model, IEnumerable<string> preferred) where T : VaryingSpec, new() => new()
    {
        Vary = [model.ToVaried(model.Inputs[0].Name)],
        Variables = [preferred.ToList() is [var only] && model.IsState(only) ? only : model.Featured],
    };

    /// <summary>A parameter's whole range, whatever is in view.</summary>
    protected Interval Extent(int axis) => Vary[axis].Range ?? Model.RangeOf(Vary[axis].Name, Model.ValueOf(Vary[axis].Name));

    protected Interval InView(int axis) => (Spec.Axis(axis).Range ?? Extent(axis)) is var range && IsLog(axis) && range.Low <= 0
        ? range with { Low = LogDepth * range.High }
        : range;

    protected bool IsLog(int axis) => Spec.Axis(axis).Log && (Spec.Axis(axis).Range ?? Extent(axis)).High > 0;

    protected Axis ParameterAxis(int axis) => Model.AxisOf(Vary[axis].Name, InView(axis)) with { IsLog = IsLog(axis) };

    /// <summary>The plot of some marks, with the present values over them; or else the reason why there are none.</summary>
    protected Plot Steered(Axis upright, IEnumerable<Mark> marks, IFeed feed, string whyEmpty)
    {
        string message = feed.Failure is { } failure ? Report.Explain(failure) : whyEmpty;
        double x = Plan.ValueOf(Vary[0].Name);
        Mark present = IsPair
            ? new Handle(x, Plan.ValueOf(Vary[1].Name), Move) { Ink = Ink.Trace, IsProminent = true }
            : new Marker(x, $"{Model.InputSymbol(Vary[0].Name)} = {Fine(x, 0)}")
            {
                Ink = Ink.Trace.Faded(0.85),
                Dash = Dash.Solid,
                Moved = value => Move(value, 0),
            };
        return new(ParameterAxis(0), IsPair ? ParameterAxis(1) : upright, message.Length > 0 ? [] : [.. marks, present])
        {
            IsMain = true,
            Dragged = Move,
            Clicked = Move,
            Message = message,
        };
    }

    /// <summary>Where the main run is at the cursor.</summary>
    protected Line Head()
    {
        var run = Runs.Main.Trajectory;
        double now = Samples.At(run[Variable].Span, Samples.IndexOf(run.Times.Span, Playback.Time));
        return new(new[] { Plan.ValueOf(Vary[0].Name) }, new[] { now }) { Ink = Ink.Trace, HasHead = true };
    }

    /// <summary>The pointer's rows for the parameters.</summary>
    protected IEnumerable<(string, string, Ink)> Place(params double[] values) =>
        Vary.Select((varied, axis) => (Model.InputSymbol(varied.Name), Fine(values[axis], axis), Ink.Muted));

    protected void Move(double x, double y) => Workspace.Slide(
        [.. Carried(), .. Vary.Select((varied, axis) => KeyValuePair.Create(varied.Name, Rounded(axis == 0 ? x : y, axis)))]);

    /// <summary>What else a drag sets.</summary>
    protected virtual IEnumerable<KeyValuePair<string, double>> Carried() => [];

    /// <summary>The menu's entry that shows another variable, on axes that find their range anew.</summary>
    protected Choice Showing(string name, bool isChosen, Func<PanelSpec, PanelSpec>? change = null) => new(
        Model.Caption(name), () => Change(panel => Refitted(change?.Invoke(panel) ?? panel) with { Variables = [name] }),
        isChosen);

    protected PanelSpec Refitted(PanelSpec panel) => panel.WithAxis(IsPair ? 2 : 1, _ => new()) with { Title = null };

    private static PanelSpec Along(PanelSpec panel, ImmutableList<Varied> vary, int changed) =>
        (VaryingSpec)panel.Released().WithAxis(changed, _ => new()) with { Vary = vary, Title = null };

    private Choice Varying(string text, int axis) => new(text)
    {
        Children =
        [
            .. from input in Model.Inputs
               let place = Vary.FindIndex(varied => varied.Name == input.Name)
               where (place < 0 || place == axis) && (!Model.IsState(input.Name) || CanVaryStarts)
               let others = axis < Vary.Count ? Vary.RemoveAt(axis) : Vary
               select new Choice(
                   Model.InputSymbol(input.Name),
                   () => Change(panel => Along(panel, others.Insert(axis, Model.ToVaried(input.Name)), axis)),
                   place == axis),
        ],
    };

    private bool CanVaryStarts => ((VaryingSpec)Spec).CanVaryStarts(Model.Description.Flows.Count > 0);

    /// <summary>Enough digits to tell apart values that are a pixel apart.</summary>
    private int Digits(double value, int axis) => IsLog(axis) && InView(axis).High > 2 * InView(axis).Low ? 3
        : (int)(Math.Floor(Math.Log10(Math.Abs(value) + 1e-300)) - Math.Floor(Math.Log10(InView(axis).Length / 400))) + 1;

    private string Fine(double value, int axis) => Numerals.Short(value, Math.Clamp(Digits(value, axis), 3, 15));

    private double Rounded(double value, int axis) => Digits(value, axis) is > 0 and var digits
        ? double.Parse(value.ToString($"G{Math.Min(digits, 17)}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
        : 0;
}
