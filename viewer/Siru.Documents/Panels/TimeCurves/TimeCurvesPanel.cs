using Siru.Documents.Fitting;
using Siru.Documents.Models;
using Siru.Documents.Scenes;
using Siru.Documents.Solving;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;

namespace Siru.Documents.Panels.TimeCurves;

internal sealed record TimeCurvesSpec : PanelSpec
{
    public override string? Fault() => Variables.IsEmpty ? "it needs \"variables\"" : base.Fault();
}

/// <summary>Variables of every run against time, with the data that are laid over them.</summary>
internal sealed class TimeCurvesPanel(PanelHost host) : TimePanel(host)
{
    private const int MostCurves = 12;

    public static PanelKind Kind { get; } =
        new("time", "Time curves", typeof(TimeCurvesSpec), New, host => new TimeCurvesPanel(host)) { Axes = AxisNames };

    public override Plot Describe()
    {
        // One variable is coloured by run. Several keep their colours, and the runs are told apart by their dashes.
        bool byRun = HasSeveralRuns && Spec.Variables.Count == 1;
        var marks = new List<Mark>();
        foreach (var (index, run) in Runs.Compared.Index())
        {
            var dash = byRun || index == 0 ? Dash.Solid : (Dash)(1 + (index - 1) % 3);
            marks.AddRange(Spec.Variables.Select(name => Curve(run.Trajectory, ["t", name]) with
            {
                Ink = byRun ? Ink.OfRun(index) : Plan.Inks[name],
                Label = byRun ? Runs.Labels[index] : index == 0 ? Model.Caption(name) : "",
                Dash = dash,

                // Until a twin parts from it, the main run shows at its edges.
                Width = (Runs.IsTangled || dash != Dash.Solid ? 2.1f : 3.4f)
                    + (index == 0 && Plan.Scene.Twin is not null ? 1.2f : 0),
                HasHead = !Playback.IsAtEnd && dash == Dash.Solid,
            }));
            if (HasSeveralRuns && !byRun)
            {
                marks.Add(new Line(default, default) { Ink = Ink.Muted, Label = Runs.Labels[index], Dash = dash });
            }
        }

        var y = Spec.Variables is [var only]
            ? new Axis(Model.Caption(only)) { Ink = byRun ? Ink.Text : Plan.Inks[only] }
            : new();
        y = y with { Range = Spec.Axis(1).Range, IsLog = Spec.Axis(1).Log };
        var extents = Runs.Compared.SelectMany(run => Spec.Variables.Select(run.Trajectory.Extent));
        marks.AddRange(Overlay.Marks(Spec.Variables, name => Plan.Inks[name]));
        extents = extents.Concat(Spec.Variables.SelectMany(Overlay.Extents));
        return AgainstTime(y with { Range = y.Fit(extents) }, marks);
    }

    public override IEnumerable<Choice> Choices() => [new("Curves") { Children = [.. Model.Outputs.Select(Toggling)] }];

    private static TimeCurvesSpec New(ModelInfo model, IEnumerable<string> preferred) =>
        new() { Variables = [.. preferred.DefaultIfEmpty(model.Outputs[0]).Take(MostCurves)] };

    private Choice Toggling(string name)
    {
        bool isOn = Spec.Variables.Contains(name);
        var curves = isOn ? Spec.Variables.Remove(name) : Spec.Variables.Add(name);
        return new(Model.Caption(name), curves.IsEmpty ? null : Use, isOn);

        void Use() => Change(panel => panel with { Variables = curves, Title = null });
    }
}
