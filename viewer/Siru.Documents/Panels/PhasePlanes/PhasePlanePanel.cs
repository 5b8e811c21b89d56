using Siru.Documents.Controls;
using Siru.Documents.Fitting;
using Siru.Documents.Models;
using Siru.Documents.Panels.Jacobians;
using Siru.Documents.Panels.StateSpace;
using Siru.Documents.Panels.TraceDeterminants;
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
    /// <summary>How near an equilibrium a click is a click on it, as a share of the view.</summary>
    private const double Grip = 0.018;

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
            Layers = (plan, panel) => plan.IsWholeState(panel) ? Enum.GetValues<Layer>()
                : plan.HasField(panel) ? [.. Enum.GetValues<Layer>().Except([Layer.Eigenvectors])]
                : PointLayers(plan, panel),
        };

    public override View ViewToHold => new(Range(0), Range(1));

    protected override double Margin => 0.14;

    protected override Plane Plane { get; }

    private List<Equilibrium> Linearised => !Plan.IsWholeState(Spec) ? []
        : [.. Analysis.Found().Select(each => each.Point).Where(point => point is { Dimension: 0, Jacobian: not null })];

    public override Plot Describe()
    {
        var plot = new Plot(Axis(0), Axis(1), Marks(Ink.Text.Faded(0.72), Overlay.PlaneMarks(Spec.Variables)));
        if (!Plan.IsPlaneOfStates(Spec))
        {
            return plot;
        }

        string x = Spec.Variables[0], y = Spec.Variables[1];
        var main = new Handle(
            Plan.ValueOf(x), Plan.ValueOf(y), (a, b) => Workspace.Replan(now => Held(now).WithValue(x, a).WithValue(y, b)));
        return plot with
        {
            Marks = [.. plot.Marks, .. OrbitStarts.Handles(Workspace, Plan, x, y), main with { Ink = Ink.Trace }],
            Clicked = Click,
        };
    }

    public override IEnumerable<Fact> Facts() =>
        Linearised.Count > 0 ? base.Facts().Append(new("", "Click an equilibrium for its Jacobian.")) : base.Facts();

    protected override void Fetch()
    {
        base.Fetch();
        if (!Plan.HasField(Spec) || Runs.Main.Trajectory == Trajectory.Empty)
        {
            Plane.Field.Want(null);
            Plane.Curves.Want(null);
            return;
        }

        var (scene, across, up) = (Plan.Scene, Spec.Variables[0], Spec.Variables[1]);
        var (model, preset) = (scene.Model.ToReference(), scene.Preset ?? "");
        Interval x = Range(0), y = Range(1);
        bool hasField = Spec.Layers.Contains(Layer.Field) && !Spec.Axis(0).Log && !Spec.Axis(1).Log;
        int columns = Plan.Panels.Count == 1 && !Spec.EqualScales ? 30 : 17;
        Plane.Field.Want(hasField ? Plan.Field(Arrows.Grid(across, x, columns), Arrows.Grid(up, y, 17), FrozenTime) : null);
        Plane.Curves.Want(Spec.Layers.All(layer => layer is Layer.Field or Layer.Cycles) ? null : new()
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
        Layers = model.IsMap ? [Layer.Equilibria]
            : model.Description.HasDelays ? []
            : model is { States.Count: 2, Description: { DependsOnTime: false, HasEvents: false } }
                ? [Layer.Field, Layer.Nullclines, Layer.Equilibria, Layer.Cycles]
            : model.States.Count == 2 ? [Layer.Field, Layer.Nullclines, Layer.Equilibria]
            : model.States.Count == 3 && model.Description.Flows.Count > 0 ? [Layer.Field]
            : [],
    };

    /// <summary>A little more than the view, so that a nullcline along its edge is found.</summary>
    private static PlaneAxis Side(string name, Interval range) =>
        new() { Name = name, Range = new() { Low = range.Low - 0.031 * range.Length, High = range.High + 0.03 * range.Length } };

    private void Click(double a, double b)
    {
        var hit = Linearised.Find(
            point => double.Hypot((point.State[0] - a) / Range(0).Length, (point.State[1] - b) / Range(1).Length) < Grip);
        Workspace.Replan(now =>
            hit is null ? Held(now).WithOrbit(now, (Spec.Variables[0], a), (Spec.Variables[1], b)) : Linearising(now, hit));
    }

    /// <summary>Shows an equilibrium's Jacobian and the eigenvectors, and the first time its trace and determinant.</summary>
    private ModelScene Linearising(RunPlan plan, Equilibrium point)
    {
        var scene = With(plan, panel => panel.WithLayer(Layer.Eigenvectors, true));
        var panels = scene.Panels;
        if (!panels.Exists(panel => panel is JacobianSpec))
        {
            PanelSpec[] added = panels.Exists(panel => panel is TraceDeterminantSpec)
                ? [new JacobianSpec()]
                : [new JacobianSpec(), new TraceDeterminantSpec()];
            panels = panels.InsertRange(panels.FindLastIndex(panel => panel.IsStateSpace) + 1, added);
        }

        var near = Model.States.Select(state => point.State[Spec.Variables.IndexOf(state)]);
        panels = panels.ConvertAll(panel => panel is JacobianSpec shown ? shown with { Near = [.. near] } : panel);
        return scene with { Panels = panels };
    }
}
