using Siru.Documents.Models;
using Siru.Documents.Panels;
using Siru.Documents.Scenes;

namespace Siru.Documents.Exploring;

/// <summary>Every kind of panel, in the order in which menus offer them. Scene files are read by this list too.</summary>
internal static class PanelKinds
{
    public static IReadOnlyList<PanelKind> All { get; } =
    [
        Panels.TimeCurves.TimeCurvesPanel.Kind,
        Panels.Profiles.ProfilePanel.Kind,
        Panels.HeatMaps.HeatMapPanel.Kind,
        Panels.PhasePlanes.PhasePlanePanel.Kind,
        Panels.SlopeFields.SlopeFieldPanel.Kind,
        Panels.PhaseLines.PhaseLinePanel.Kind,
        Panels.Cobwebs.CobwebPanel.Kind,
        Panels.Jacobians.JacobianPanel.Kind,
        Panels.TraceDeterminants.TraceDeterminantPanel.Kind,
        Panels.Portraits.PortraitPanel.Kind,
        Panels.FlowCharts.FlowChartPanel.Kind,
        Panels.Bifurcations.BifurcationPanel.Kind,
        Panels.Orbits.OrbitDiagramPanel.Kind,
        Panels.Orbits.SectionPanel.Kind,
        Panels.Sweeps.SweepPanel.Kind,
        Panels.Distances.DistancePanel.Kind,
    ];

    public static PanelKind Of(PanelSpec panel) => All.First(kind => kind.Spec == panel.GetType());

    public static IEnumerable<PanelKind> For(ModelInfo model) => All.Where(kind => kind.Suits(model));

    /// <summary>The layers that a panel can have.</summary>
    public static Layer[] LayersFor(this RunPlan plan, PanelSpec panel) => Of(panel).Layers(plan, panel);

    /// <summary>Switches a layer in every panel that can have it.</summary>
    public static ModelScene WithLayer(this RunPlan plan, Layer layer, bool isOn) =>
        plan.WithPanels(panel => plan.LayersFor(panel).Contains(layer) ? panel.WithLayer(layer, isOn) : panel);
}
