using Siru.Documents.Models;
using Siru.Documents.Panels.StateSpace;
using Siru.Documents.Scenes;
using Siru.Figures.Description;

namespace Siru.Documents.Panels.Portraits;

internal sealed record PortraitSpec : PanelSpec
{
    public override int AxisCount => 3;

    public override bool IsStateSpace => true;
}

/// <summary>Orbits in three dimensions.</summary>
internal sealed class PortraitPanel(PanelHost host) : StateSpacePanel(host)
{
    public static PanelKind Kind { get; } =
        new("portrait", "3D portrait", typeof(PortraitSpec), New, host => new PortraitPanel(host))
        {
            Axes = ["Across", "Into the depth", "Up"],
            Layers = PointLayers,
        };

    protected override double Margin => 0.04;

    public override Portrait Describe() => new(Axis(0), Axis(1), Axis(2), Marks(Ink.Muted, [])) { Camera = Spec.Camera ?? new() };

    private static PortraitSpec New(ModelInfo model, IEnumerable<string> preferred) =>
        new() { Variables = FirstAxes(model, preferred, 3) };
}
