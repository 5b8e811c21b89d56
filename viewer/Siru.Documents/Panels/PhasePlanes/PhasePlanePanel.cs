using Siru.Documents.Fitting;
using Siru.Documents.Models;
using Siru.Documents.Panels.StateSpace;
using Siru.Documents.Scenes;
using Siru.Documents.Solving;
using Siru.Figures.Description;
using Siru.V1;
using Interval = Siru.Figures.Description.Interval;

namespace Siru.Documents.Panels.PhasePlanes;

internal sealed record PhasePlaneSpec : PanelSpec
{
    public override int AxisCount => 2;

    public override bool IsStateSpace => true;
}

/// <summary>Orbits in a plane. Where its axes are states it has a field and nullclines, and a click starts an orbit.</summary>
internal sealed class PhasePlanePanel : StateSpacePanel
{
    public PhasePlanePanel(PanelHost host) : base(host)
    {
        Plane = new(new(Workspace, host.Client.SampleFieldAsync), new(Workspace, host.Client.AnalyzePlaneAsync));
        Own(Plane.Field);
        Own(Plane.Curves);
    }

    public static PanelKind Kind { get; } =
        new("phase", "Phase plane", typeof(PhasePlaneSpec), New, host => new PhasePlanePanel(host))
        {
            Axes = ["Across", "Up"],
            Layers = (plan, panel) => plan.IsPlaneOfStates(panel) ? Enum.GetValues<Layer>() : PointLayers(plan, panel),
        };

    protected override double Margin => 0.14;

    protected override Plane Plane { get; }

    public override Plot Describe()
    {
        var plot = new Plot(Axis(0), Axis(1), Marks(Ink.Text.Faded(0.72), Overlay.PlaneMarks(Spec.Variables)));
        if (!Plan.IsPlaneOfStates(Spec))
        {
            return plot;
        }

        string x = Spec.Variables[0], y = Spec.Variables[1];
        var starts = Plan.Scene.Orbits.Select((start, orbit) => new Handle(
            start.GetValueOrDefault(x, Plan.ValueOf(x)),
            start.GetValueOrDefault(y, Plan.ValueOf(y)),
            (a, b) => Workspace.Update(scene => orbit >= scene.Orbits.Count ? scene
                : scene with { Orbits = scene.Orbits.SetItem(orbit, scene.Orbits[orbit].SetItem(x, a).SetItem(y, b)) }),
            () => Workspace.Update(scene => scene with { Orbits = scene.Orbits.Remove(start) })));

        // The view is held while the main run's start is dragged, or it would slide away under the pointer.
        var main = new Handle(Plan.ValueOf(x), Plan.ValueOf(y), (a, b) => Workspace.Replan(now =>
            With(now, panel => panel.WithView(new(plot.X.Range, plot.Y.Range))).WithValue(x, a).WithValue(y, b)));
        return plot with
        {
            Marks = [.. plot.Marks, .. starts, main with { Ink = Ink.Trace }],
            Clicked = (a, b) =>
                Workspace.Update(scene => scene with { Orbits = scene.Orbits.Add(ModelScene.NoValues.Add(x, a).Add(y, b)) }),
        };
    }

    protected override void Fetch()
    {
        base.Fetch();
        if (!Plan.IsPlaneOfStates(Spec) || Runs.Main.Trajectory == Trajectory.Empty)
        {
            Plane.Field.Want(null);
            Plane.Curves.Want(null);
            return;
        }

        var (scene, across, up) = (Plan.Scene, Spec.Variables[0], Spec.Variables[1]);
        var (model, preset) = (scene.Model.ToReference(), scene.Preset ?? "");
        Interval x = Range(0), y = Range(1);
        bool hasField = Spec.Layers.Contains(Layer.Field) && !Spec.Axis(0).Log && !Spec.Axis(1).Log;
        Plane.Field.Want(!hasField ? null : new()
        {
            Model = model,
            Preset = preset,
            Values = { scene.Values },
            Time = FrozenTime,
            X = Grid(across, x, Plan.Panels.Count == 1 ? 30 : 17),
            Y = Grid(up, y, 17),
        });
        Plane.Curves.Want(Spec.Layers.All(layer => layer == Layer.Field) ? null : new()
        {
            Model = model,
            Preset = preset,
            Values = { scene.Values },
            Time = FrozenTime,
            X = Side(across, x),
            Y = Side(up, y),
        });
    }

    private static PhasePlaneSpec New(ModelInfo model, IEnumerable<string> preferred) => new()
    {
        Variables = FirstAxes(model, preferred, 2),

        // With more states or with a delay, a field on the plane is only a slice, which orbits do not follow.
        Layers = model.Description.HasDelays ? []
            : model.States.Count == 2 ? [Layer.Field, Layer.Nullclines, Layer.Equilibria]
            : model.States.Count == 3 && model.Description.Flows.Count > 0 ? [Layer.Field]
            : [],
    };

    /// <summary>A grid that stays put in the plane while the view is panned, and reaches a little beyond it.</summary>
    private static GridAxis Grid(string name, Interval range, int cells)
    {
        double spacing = (float)(range.Length / cells);
        double low = (Math.Floor(range.Low / spacing) - 1.5) * spacing;
        return new() { Name = name, Low = low, High = low + (cells + 4) * spacing, Count = cells + 5 };
    }

    /// <summary>A little more than the view, so that a nullcline along its edge is found.</summary>
    private static PlaneAxis Side(string name, Interval range) =>
        new() { Name = name, Range = new() { Low = range.Low - 0.031 * range.Length, High = range.High + 0.03 * range.Length } };
}
