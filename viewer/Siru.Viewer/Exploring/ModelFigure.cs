using Siru.Viewer.Figures;
using Siru.Viewer.Scenes;
using Siru.Viewer.Workspaces;

namespace Siru.Viewer.Exploring;

/// <summary>
/// Describes a model's scene at the time cursor, and turns what the pointer does there into changes of the scene.
/// </summary>
internal sealed class ModelFigure(ModelWorkspace workspace, RunPlan plan)
{
    private const double TailSeconds = 3;

    private readonly Runs _runs = workspace.Runs;
    private readonly Playback _playback = workspace.Playback;
    private readonly ModelInfo _model = plan.Model;

    private bool HasSeveralRuns => _runs.Compared.Count > 1;

    public Figure Compose()
    {
        var scene = plan.Scene;
        string title = _model.Description.Title.Length > 0
            ? _model.Description.Title
            : Path.GetFileNameWithoutExtension(scene.Model.Path) ?? "";
        string? preset = HasSeveralRuns ? null : _model.PresetNamed(scene.Preset)?.Name;
        string? fit = workspace.Overlay.Fitter.Statement(_model);
        var values = _model.Description.Parameters
            .Select(each => $"{_model.Symbol(each.Name)} = {Numerals.Short(plan.ValueOf(each.Name))}").ToList();
        return Figure.Arrange([.. plan.Panels.Select(Compose)]) with
        {
            Title = scene.Title ?? (preset is null ? title : title.Length == 0 ? preset : $"{title}: {preset}"),
            Caption = string.Join("  ", workspace.Analysis.Statements(scene).Prepend(fit ?? scene.Caption)).Trim(),
            Equations = _model.Equations.Count + values.Count <= Blackboard.MostLines
                ? [.. _model.Equations, .. values]
                : _model.Equations,
        };
    }

    private Panel Compose(PanelSpec spec, int index)
    {
        Panel panel = spec.Kind switch
        {
            PanelKind.Time => TimePlot(spec),
            PanelKind.Distance => DistancePlot(spec),
            PanelKind.Flows => Flows(),
            PanelKind.Phase => PhasePlane(spec, index),
            _ => Portrait(spec, index),
        };
        return panel with
        {
            Title = spec.Title ?? "",
            Menu = () => PanelMenu.For(workspace, index),
            Navigate = spec.Kind == PanelKind.Flows ? null : Navigate,
        };

        void Navigate(View view) => workspace.Replan(now => now.WithPanel(index, old => Viewing(old, view)));
    }

    /// <summary>A panel with a new view. An empty view goes back to the model's own ranges.</summary>
    private PanelSpec Viewing(PanelSpec panel, View view)
    {
        if (view != new View())
        {
            return (panel with { Camera = view.Camera ?? panel.Camera })
                .WithAxis(0, axis => axis with { Range = view.X ?? axis.Range })
                .WithAxis(1, axis => axis with { Range = view.Y ?? axis.Range });
        }

        var usual = _model.DefaultPanels.Find(each => each.Kind == panel.Kind && each.Variables.SequenceEqual(panel.Variables));
        for (int index = 0; index < 3; index++)
        {
            var given = usual?.Axis(index);
            panel = panel.WithAxis(index, axis => axis with { Range = given?.Log == axis.Log ? given.Range : null });
        }

        return panel with { Camera = null };
    }

    private Axis Axis(PanelSpec spec, int axis) => new(_model.Caption(spec.Variables[axis], brief: true))
    {
        Range = _runs.Range(spec, axis),
        IsLog = spec.Axis(axis).Log,
        Ink = plan.Inks[spec.Variables[axis]],
    };

    private Portrait Portrait(PanelSpec spec, int index) =>
        new(Axis(spec, 0), Axis(spec, 1), Axis(spec, 2), StateMarks(spec, index)) { Camera = spec.Camera ?? new() };

    private Plot TimePlot(PanelSpec spec)
    {
        // One variable is coloured by run. Several keep their colours, and the runs are told apart by their dashes.
        bool byRun = HasSeveralRuns && spec.Variables.Count == 1;
        var marks = new List<Mark>();
        foreach (var (index, run) in _runs.Compared.Index())
        {
            var dash = byRun || index == 0 ? Dash.Solid : (Dash)(1 + (index - 1) % 3);
            marks.AddRange(spec.Variables.Select(name => Curve(run.Trajectory, ["t", name]) with
            {
                Ink = byRun ? Ink.OfRun(index) : plan.Inks[name],
                Label = byRun ? _runs.Labels[index] : index == 0 ? _model.Caption(name) : "",
                Dash = dash,

                // Until a twin parts from it, the main run shows at its edges.
                Width = (_runs.IsTangled || dash != Dash.Solid ? 2.1f : 3.4f)
                    + (index == 0 && plan.Scene.Twin is not null ? 1.2f : 0),
                HasHead = !_playback.IsAtEnd && dash == Dash.Solid,
            }));
            if (HasSeveralRuns && !byRun)
            {
                marks.Add(new Line(default, default) { Ink = Ink.Muted, Label = _runs.Labels[index], Dash = dash });
            }
        }

        var y = spec.Variables is [var only]
            ? new Axis(_model.Caption(only)) { Ink = byRun ? Ink.Text : plan.Inks[only] }
            : new();
        y = y with { Range = spec.Axis(1).Range, IsLog = spec.Axis(1).Log };
        var extents = _runs.Compared.SelectMany(run => spec.Variables.Select(run.Trajectory.Extent));
        marks.AddRange(workspace.Overlay.Marks(spec.Variables, name => plan.Inks[name]));
        extents = extents.Concat(spec.Variables.SelectMany(workspace.Overlay.Extents));
        return AgainstTime(spec, y with { Range = y.Fit(extents) }, marks);
    }

    private Plot DistancePlot(PanelSpec spec)
    {
        var (times, distances) = _runs.Separation();
        var y = new Axis("distance between the two") { Range = spec.Axis(1).Range, IsLog = spec.Axis(1).Log };
        var line = new Line(times, distances)
        {
            Label = y.Name,
            Width = 2.4f,
            Reach = Samples.IndexOf(times.Span, _playback.Time),
            HasHead = !_playback.IsAtEnd,
        };
        return AgainstTime(spec, y, [line]) with
        {
            Message = plan.Scene.Twin is null ? "This needs a second start nearby: press B." : "",
        };
    }

    private Plot AgainstTime(PanelSpec spec, Axis y, List<Mark> marks)
    {
        var cursor = new Marker(_playback.Time) { Ink = Ink.Muted.Faded(0.55), Dash = Dash.Solid, Fits = false, Moved = Seek };
        return new(TimeAxis(spec.Axis(0)), y, _playback.IsAtEnd ? marks : [cursor, .. marks])
        {
            IsTimeSeries = true,
            Clicked = (time, _) => Seek(time),
        };

        void Seek(double time) => _playback.Seek(_playback.ElapsedAt(time));
    }

    private Axis TimeAxis(AxisSpec spec)
    {
        // An endless run scrolls, with a little room ahead of its heads.
        double end = _playback.Earliest + plan.Window * (plan.IsEndless ? 1.03 : 1);
        var span = Interval.Between(_playback.TimeAt(_playback.Earliest), _playback.TimeAt(end));
        span = spec.Range ?? (spec.Log && span.Low <= 0 ? span with { Low = plan.Interval } : span);
        if (!spec.Log && _runs.Origin is { } origin
            && Numerals.Day(origin, span.Low) is { } first && Numerals.Day(origin, span.High) is { } last)
        {
            return new(first.Year == last.Year ? $"{first.Year}" : $"{first.Year}–{last.Year}") { Range = span, Origin = origin };
        }

        return new(_model.Origin is null ? "t" : "days") { Range = span, IsLog = spec.Log };
    }

    private Plot PhasePlane(PanelSpec spec, int index)
    {
        var plot = new Plot(Axis(spec, 0), Axis(spec, 1), StateMarks(spec, index));
        if (!plan.IsPlaneOfStates(spec))
        {
            return plot;
        }

        string x = spec.Variables[0], y = spec.Variables[1];
        var starts = plan.Scene.Orbits.Select((start, orbit) => new Handle(
            start.GetValueOrDefault(x, plan.ValueOf(x)),
            start.GetValueOrDefault(y, plan.ValueOf(y)),
            (a, b) => workspace.Update(scene => orbit >= scene.Orbits.Count ? scene
                : scene with { Orbits = scene.Orbits.SetItem(orbit, scene.Orbits[orbit].SetItem(x, a).SetItem(y, b)) }),
            () => workspace.Update(scene => scene with { Orbits = scene.Orbits.Remove(start) })));

        // The view is held while the main run's start is dragged, or it would slide away under the pointer.
        var main = new Handle(plan.ValueOf(x), plan.ValueOf(y), (a, b) => workspace.Replan(now =>
            now.WithPanel(index, panel => Viewing(panel, new(plot.X.Range, plot.Y.Range))).WithValue(x, a).WithValue(y, b)));
        return plot with
        {
            Marks = [.. plot.Marks, .. starts, main with { Ink = Ink.Trace }],
            Clicked = (a, b) =>
                workspace.Update(scene => scene with { Orbits = scene.Orbits.Add(ModelScene.NoValues.Add(x, a).Add(y, b)) }),
        };
    }

    /// <summary>The marks of a phase plane or a portrait, from the bottom up.</summary>
    private List<Mark> StateMarks(PanelSpec spec, int index)
    {
        var analysis = new AnalysisMarks(workspace.Analysis, plan, index);
        var orbits = _runs.Orbits.Select((half, number) => Whole(half.Trajectory, spec.Variables) with
        {
            Ink = spec.Kind == PanelKind.Phase ? Ink.Text.Faded(0.72) : Ink.Muted,
            Width = 2,
            Direction = number % 2 == 0 ? 1 : 0,
            Fits = false,
        });
        bool hasTail = _runs.IsTangled || !_playback.IsAtEnd;
        var runs = _runs.Compared.Select((run, number) => Curve(run.Trajectory, spec.Variables) with
        {
            Ink = Ink.OfRun(number),
            Label = HasSeveralRuns ? _runs.Labels[number] : "",
            Width = _runs.IsTangled ? 2.2f : HasSeveralRuns ? 2.8f : 3.6f,
            Tail = hasTail ? (int)Math.Max(1, TailSeconds / _playback.Seconds * plan.Window / plan.Interval) : 0,
            HasHead = true,
        });

        // Under a cloud, the main run is only a faint track.
        var ghost = Whole(_runs.Main.Trajectory, spec.Variables) with { Ink = Ink.Muted.Faded(0.22), Width = 1.6f, Fits = false };
        var cloud = spec.Variables.Select(_runs.Cloud.Positions).ToList();
        var moving = cloud.Exists(column => column.IsEmpty) ? runs : Particles(cloud).Prepend(ghost);
        var data = spec.Kind == PanelKind.Phase ? workspace.Overlay.PlaneMarks(spec.Variables) : [];
        return [.. analysis.Ground(), .. orbits, .. moving, .. data, .. analysis.Equilibria()];
    }

    /// <summary>The cloud in two halves of different colours, so that their mixing shows.</summary>
    private static IEnumerable<Mark> Particles(List<ReadOnlyMemory<double>> columns)
    {
        const int Layers = 16;
        int count = columns[0].Length;

        // The halves take turns in thin layers, or the later one would cover the other.
        return Enumerable.Range(0, Layers).Select(turn =>
        {
            int layer = turn / 2 + turn % 2 * Layers / 2;
            var part = (count * layer / Layers)..(count * (layer + 1) / Layers);
            return new Points(columns[0][part], columns[1][part])
            {
                Z = columns.Count > 2 ? columns[2][part] : default,
                Ink = Ink.OfRun(turn % 2),
                Radius = 1.5f,
            };
        });
    }

    private FlowChart Flows()
    {
        var flows = _model.Description.Flows;
        var run = _runs.Main.Trajectory;
        var names = _model.States
            .Where(state => run.Has(state) && flows.Any(flow => flow.Source == state || flow.Target == state)).ToList();
        double index = Samples.IndexOf(run.Times.Span, _playback.Time);
        var compartments = names.ConvertAll(name =>
        {
            double value = Samples.At(run[name].Span, index);
            return new Compartment(_model.Symbol(name), plan.Inks[name], value, value / run.Extent(name).Span[^1]);
        });
        return new(compartments,
            [.. flows.Select(flow => new Transfer(Place(flow.Source), Place(flow.Target), Symbols.Equation(flow.Label)))])
        {
            Weight = 0.7,
            Message = flows.Count == 0 ? "A flow chart needs flows, such as S -> I: beta*S*I." : "",
        };

        int? Place(string name) => names.IndexOf(name) is >= 0 and var place ? place : null;
    }

    private static Line Whole(Trajectory run, IReadOnlyList<string> axes, int first = 0) => axes.All(run.Has)
        ? new(run[axes[0]][first..], run[axes[1]][first..]) { Z = axes.Count > 2 ? run[axes[2]][first..] : default }
        : new(default, default);

    /// <summary>A run from the start of what is in view, drawn as far as the cursor.</summary>
    private Line Curve(Trajectory run, IReadOnlyList<string> axes)
    {
        int first = (int)Math.Max(0, Samples.IndexOf(run.Times.Span, _playback.TimeAt(_playback.Earliest)));
        var times = run.Times[first..];
        return Whole(run, axes, first) with { Times = times, Reach = Samples.IndexOf(times.Span, _playback.Time) };
    }
}
