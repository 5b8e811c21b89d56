using Siru.Documents.Fitting;
using Siru.Documents.Models;
using Siru.Documents.Scenes;
using Siru.Documents.Solving;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;

namespace Siru.Documents.Panels.TimeCurves;

internal sealed record TimeCurvesSpec : PanelSpec
{
    /// <summary>Whether the orbits are drawn too. Left open, it is settled by the next click that starts one.</summary>
    public bool? Orbits { get; init; }

    public override string? Fault() => Variables.IsEmpty ? "it needs \"variables\"" : base.Fault();
}

/// <summary>Variables of every run against time, with the data that are laid over them.</summary>
internal sealed class TimeCurvesPanel(PanelHost host) : TimePanel(host)
{
    private const int MostCurves = 12;

    public static PanelKind Kind { get; } =
        new("time", "Time curves", typeof(TimeCurvesSpec), New, host => new TimeCurvesPanel(host)) { Axes = AxisNames };

    /// <summary>Curves that soon leave the frame would otherwise be a stroke at the left.</summary>
    protected override double Duration =>
        IsCut && 8 * Runs.Framing.TimeToLeave < Plan.Window ? 4 * Runs.Framing.TimeToLeave : Plan.Window;

    /// <summary>Whether runs that fly out of the plane leave this panel too, rather than flatten all else in it.</summary>
    private bool IsCut => Runs.Framing.HasRunaway && Spec.Axis(1) is { Log: false, Range: null }
        && Spec.Variables.TrueForAll(Model.States.Contains);

    private bool ShowsOrbits => Spec is TimeCurvesSpec { Orbits: true };

    public override Plot Describe()
    {
        // One variable is coloured by run. Several keep their colours, and the runs are told apart by their dashes.
        bool byRun = HasSeveralRuns && Spec.Variables.Count == 1;
        var orbits = Runs.Orbits.Chunk(2).Where(_ => ShowsOrbits)
            .Select(halves => halves[Plan.Direction > 0 ? 0 : 1].Trajectory).ToList();

        // The newest orbit stands out, so that the eye can match it with the click.
        List<Mark> marks = [.. orbits.SelectMany((orbit, number) => Spec.Variables.Select(name => Whole(orbit, ["t", name]) with
        {
            Ink = Plan.Inks[name].Faded(number == orbits.Count - 1 ? 0.8 : 0.42),
            Width = 2,
        }))];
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
        var extents = Spec.Variables.SelectMany(name => Extents(name, orbits));
        marks.AddRange(Overlay.Marks(Spec.Variables, name => Plan.Inks[name]));
        extents = extents.Concat(Spec.Variables.SelectMany(Overlay.Extents));
        return AgainstTime(y with { Range = y.Fit(extents) }, marks);
    }

    public override IEnumerable<Choice> Choices()
    {
        yield return new("Curves") { Children = [.. Model.Outputs.Select(Toggling)] };
        if (!Plan.Scene.Orbits.IsEmpty)
        {
            yield return new("Orbits", () => Change(panel => (TimeCurvesSpec)panel with { Orbits = !ShowsOrbits }), ShowsOrbits);
        }
    }

    private static TimeCurvesSpec New(ModelInfo model, IEnumerable<string> preferred) =>
        new() { Variables = [.. preferred.DefaultIfEmpty(model.Outputs[0]).Take(MostCurves)] };

    private IEnumerable<ReadOnlyMemory<double>> Extents(string name, List<Trajectory> orbits)
    {
        var runs = Runs.Compared.Select(run => run.Trajectory.Extent(name));
        if (Spec.Axis(1).Log || Runs.Framing.Shown(name) is not var (low, high))
        {
            return runs.Concat(orbits.Select(orbit => orbit.Extent(name)));
        }

        var inPlane = orbits.SelectMany(orbit => orbit.Extent(name).ToArray()).Where(double.IsFinite);
        return IsCut ? [new[] { low, high }] : runs.Append(inPlane.Select(value => Math.Clamp(value, low, high)).ToArray());
    }

    private Choice Toggling(string name)
    {
        bool isOn = Spec.Variables.Contains(name);
        var curves = isOn ? Spec.Variables.Remove(name) : Spec.Variables.Add(name);
        return new(Model.Caption(name), curves.IsEmpty ? null : Use, isOn);

        void Use() => Change(panel => panel with { Variables = curves, Title = null });
    }
}
