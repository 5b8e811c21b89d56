using Siru.Documents.Fitting;
using Siru.Documents.Models;
using Siru.Documents.Scenes;
using Siru.Documents.Solving;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.Figures.Painting;

namespace Siru.Documents.Panels.TimeCurves;

internal sealed record TimeCurvesSpec : PanelSpec
{
    /// <summary>Whether the orbits are drawn too. Left open, it is settled by the next click that starts one.</summary>
    public bool? Orbits { get; init; }

    /// <summary>Whether a family's elements are drawn. Left open, they are unless its total says more.</summary>
    public bool? Elements { get; init; }

    /// <summary>What is drawn of a family as a whole. Left open, the total, unless that would flatten the rest.</summary>
    public Summary? Summary { get; init; }

    public override string? Fault() => Variables.IsEmpty ? "it needs \"variables\""
        : this is { Elements: false, Summary: TimeCurves.Summary.None } ? "without \"elements\" it needs a \"summary\""
        : base.Fault();
}

/// <summary>Variables of every run against time, with the data that are laid over them.</summary>
internal sealed class TimeCurvesPanel(PanelHost host) : TimePanel(host)
{
    private const int MostCurves = 12;

    private FamilyCurves _drawn = null!;

    public static PanelKind Kind { get; } =
        new("time", "Time curves", typeof(TimeCurvesSpec), New, host => new TimeCurvesPanel(host)) { Axes = AxisNames };

    public override string? Caveat => _drawn.Omission;

    /// <summary>Curves that soon leave the frame would otherwise be a stroke at the left.</summary>
    protected override double Duration =>
        IsCut && 8 * Runs.Framing.TimeToLeave < Plan.Window ? 4 * Runs.Framing.TimeToLeave : Plan.Window;

    /// <summary>Whether runs that fly out of the plane leave this panel too, rather than flatten all else in it.</summary>
    private bool IsCut => Runs.Framing.HasRunaway && Spec.Axis(1) is { Log: false, Range: null }
        && Spec.Variables.TrueForAll(Model.IsState);

    private bool ShowsOrbits => Spec is TimeCurvesSpec { Orbits: true };

    public override Plot Describe()
    {
        var curves = _drawn.Curves;

        // One variable is coloured by run. Several keep their colours, and the runs are told apart by their dashes.
        bool byRun = HasSeveralRuns && curves.Count == 1;
        var orbits = Runs.Orbits.Chunk(2).Where(_ => ShowsOrbits)
            .Select(halves => halves[Plan.Direction > 0 ? 0 : 1].Trajectory).ToList();

        // The newest orbit stands out, so that the eye can match it with the click.
        List<Mark> marks = [.. orbits.SelectMany((orbit, number) => curves.Select(curve => Whole(orbit, ["t", curve.Column]) with
        {
            Ink = curve.Ink.Faded(number == orbits.Count - 1 ? 0.8 : 0.42),
            Width = 2,
        }))];
        marks.AddRange(_drawn.Key is { } key ? [key] : []);
        foreach (var (index, run) in Runs.Compared.Index())
        {
            var dash = byRun || index == 0 ? Dash.Solid : (Dash)(1 + (index - 1) % 3);
            marks.AddRange(curves.Select(curve => Curve(run.Trajectory, ["t", curve.Column]) with
            {
                Ink = byRun ? Ink.OfRun(index) : curve.Ink,
                Label = byRun ? Runs.Labels[index] : index == 0 ? curve.Label : "",
                Dash = dash,

                // Until a twin parts from it, the main run shows at its edges.
                Width = (Runs.IsTangled || curve.IsThin || dash != Dash.Solid ? 2.1f : 3.4f)
                    + (index == 0 && Plan.Scene.Twin is not null ? 1.2f : 0),
                HasHead = !Playback.IsAtEnd && dash == Dash.Solid && !curve.IsThin,
            }));
            if (HasSeveralRuns && !byRun)
            {
                marks.Add(new Line(default, default) { Ink = Ink.Muted, Label = Runs.Labels[index], Dash = dash });
            }
        }

        if (Model.IsMap)
        {
            double steps = (Spec.Axis(0).Range?.Length ?? Duration) / Plan.Interval;
            marks = [.. marks.SelectMany(mark => mark is Line run ? Iterates.AgainstTime(run, steps) : [mark])];
        }

        var y = Spec.Variables is [var only]
            ? new Axis(curves is [var one] ? one.Label : Model.Caption(only))
            {
                Ink = byRun || curves.Count > 1 ? Ink.Text : curves[0].Ink,
            }
            : new();
        y = y with { Range = Spec.Axis(1).Range, IsLog = Spec.Axis(1).Log };
        var extents = curves.SelectMany(curve => Extents(curve.Column, orbits));
        marks.AddRange(Overlay.Marks(Spec.Variables, name => Plan.Inks[name]));
        extents = extents.Concat(Spec.Variables.SelectMany(Overlay.Extents));
        return AgainstTime(y with { Range = y.Fit(extents) }, marks) with { Read = Nearest };
    }

    public override IEnumerable<Choice> Choices()
    {
        yield return new("Curves") { Children = [.. Model.Drawable.Select(Toggling)] };
        if (_drawn.HasFamilies)
        {
            var (hasElements, summary) = (_drawn.HasElements, _drawn.Summary);
            yield return Showing("Elements", !hasElements, summary, hasElements);
            foreach (var whole in (Summary[])[Summary.Total, Summary.Mean])
            {
                yield return Showing($"{whole}", hasElements, summary == whole ? Summary.None : whole, summary == whole);
            }
        }

        if (!Plan.Scene.Orbits.IsEmpty)
        {
            yield return new("Orbits", () => Change(panel => (TimeCurvesSpec)panel with { Orbits = !ShowsOrbits }), ShowsOrbits);
        }
    }

    protected override void Fetch() => _drawn = new(Plan, (TimeCurvesSpec)Spec, HasSeveralRuns);

    private static TimeCurvesSpec New(ModelInfo model, IEnumerable<string> preferred) =>
        new() { Variables = [.. preferred.DefaultIfEmpty(model.Drawable[0]).Take(MostCurves)] };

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

    /// <summary>Of the many curves that have no label, the pointer reads the one that it is nearest.</summary>
    private IEnumerable<(string, string, Ink)> Nearest(double time, double height) => (
        from curve in _drawn.Curves
        where curve.IsThin
        let line = Curve(Runs.Main.Trajectory, ["t", curve.Column])
        let value = Samples.At(line.Y.Span, Readout.IndexAt(line, line.X, time) ?? -1)
        where !double.IsNaN(value)
        orderby Math.Abs(value - height)
        select (Model.Symbol(curve.Column), Numerals.Short(value, 4), curve.Ink with { Opacity = 1 })).Take(1);

    private Choice Showing(string text, bool elements, Summary summary, bool isChosen)
    {
        return new(text, elements || summary != Summary.None ? Use : null, isChosen);

        void Use() => Change(panel => (TimeCurvesSpec)panel with { Elements = elements, Summary = summary });
    }
}
