using Siru.Viewer.Figures;
using Siru.Viewer.Scenes;

namespace Siru.Viewer.Exploring;

/// <summary>What can be chosen for one panel of a model's scene.</summary>
internal static class PanelMenu
{
    public static string NameOf(PanelKind kind) => kind switch
    {
        PanelKind.Time => "Time curves",
        PanelKind.Phase => "Phase plane",
        PanelKind.Portrait => "3D portrait",
        PanelKind.Flows => "Flow chart",
        _ => "Distance",
    };

    public static IEnumerable<PanelKind> KindsFor(ModelInfo model) => Enum.GetValues<PanelKind>()
        .Where(kind => kind != PanelKind.Distance && (kind != PanelKind.Flows || model.Description.Flows.Count > 0));

    public static List<Choice> For(ModelWorkspace workspace, int index)
    {
        if (workspace.Plan is not { } plan || plan.Panels.ElementAtOrDefault(index) is not { } panel)
        {
            return [];
        }

        var model = plan.Model;
        List<Choice> menu = [Submenu("Show as", KindsFor(model).Select(kind =>
            new Choice(NameOf(kind), Change(_ => model.NewPanel(kind, panel.Variables)), kind == panel.Kind)))];
        if (panel.Kind == PanelKind.Time)
        {
            menu.Add(Submenu("Curves", model.Outputs.Select(name => new Choice(
                model.Caption(name),
                panel.Variables is [var only] && only == name ? null : Change(old => old with { Variables = old.Variables.Toggle(name), Title = null }),
                panel.Variables.Contains(name)))));
        }

        string[] axes = panel.Kind switch
        {
            PanelKind.Phase => ["Across", "Up"],
            PanelKind.Portrait => ["Across", "Into the depth", "Up"],
            PanelKind.Flows => [],
            _ => ["Time", "Values"],
        };
        menu.AddRange(axes.Take(panel.AxisCount).Select((axis, place) => Submenu(
            $"{axis}: {model.Symbol(panel.Variables[place])}",
            model.Outputs.Select(name => new Choice(model.Caption(name), Change(old => OnAxis(old, place, name)), panel.Variables[place] == name)))));
        if (axes.Length > 0)
        {
            menu.Add(Submenu("Logarithmic", axes.Select((axis, place) =>
                new Choice(axis, Change(old => old.WithAxis(place, was => new(Log: !was.Log))), panel.Axis(place).Log))));
        }

        Layer[] layers = Analysis.IsPlaneOfStates(plan, panel) ? Enum.GetValues<Layer>() : panel.AxisCount > 0 ? [Layer.Equilibria, Layer.Eigenvalues] : [];
        menu.AddRange(layers.Length > 0 ? [Choice.Separator] : []);
        menu.AddRange(layers.Select(layer => new Choice(layer.ToString(), Change(old => WithLayer(old, layer)), panel.Layers.Contains(layer))));
        menu.Add(Choice.Separator);
        menu.Add(new("Remove this panel", plan.Panels.Count == 1 ? null : () => workspace.Replan(now =>
            panel.Kind == PanelKind.Distance ? now.Scene.WithoutTwin() : now.Scene with { Panels = now.Panels.RemoveAt(index) })));
        return menu;

        Action Change(Func<PanelSpec, PanelSpec> change) => () => workspace.Replan(now => now.WithPanel(index, change));
    }

    private static Choice Submenu(string text, IEnumerable<Choice> choices) => new(text) { Children = [.. choices] };

    /// <summary>Puts a variable on an axis. If it was on another, the two change places.</summary>
    private static PanelSpec OnAxis(PanelSpec panel, int axis, string name)
    {
        int other = panel.Variables.IndexOf(name) is >= 0 and var place ? place : axis;
        return panel.WithAxis(other, _ => panel.Axis(axis)).WithAxis(axis, _ => other == axis ? new() : panel.Axis(other)) with
        {
            Variables = panel.Variables.SetItem(other, panel.Variables[axis]).SetItem(axis, name),
            Title = null,
        };
    }

    /// <summary>Switches a layer. Eigenvalues are written beside the equilibria, and so bring those with them.</summary>
    private static PanelSpec WithLayer(PanelSpec panel, Layer layer)
    {
        var layers = panel.Layers.Toggle(layer);
        bool isOrphan = layers.Contains(Layer.Eigenvalues) && !layers.Contains(Layer.Equilibria);
        return panel with { Layers = !isOrphan ? layers : layers.Toggle(layer == Layer.Eigenvalues ? Layer.Equilibria : Layer.Eigenvalues) };
    }
}
