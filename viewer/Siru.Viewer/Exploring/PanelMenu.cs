using Siru.Viewer.Figures;
using Siru.Viewer.Scenes;

namespace Siru.Viewer.Exploring;

/// <summary>What can be chosen for one panel of a model's scene.</summary>
internal sealed class PanelMenu(ModelWorkspace workspace, RunPlan plan, int index)
{
    private readonly PanelSpec _panel = plan.Panels[index];
    private readonly ModelInfo _model = plan.Model;

    private string[] AxisNames => _panel.Kind switch
    {
        PanelKind.Phase => ["Across", "Up"],
        PanelKind.Portrait => ["Across", "Into the depth", "Up"],
        PanelKind.Flows => [],
        _ => ["Time", "Values"],
    };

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

    public static List<Choice> For(ModelWorkspace workspace, int index) =>
        workspace.Plan is { } plan && index < plan.Panels.Count ? [.. new PanelMenu(workspace, plan, index).Choices()] : [];

    private static Choice Submenu(string text, IEnumerable<Choice> choices) => new(text) { Children = [.. choices] };

    private IEnumerable<Choice> Choices()
    {
        yield return Submenu("Show as", KindsFor(_model).Select(kind =>
            Becoming(NameOf(kind), _model.NewPanel(kind, _panel.Variables), kind == _panel.Kind)));
        if (_panel.Kind == PanelKind.Time)
        {
            yield return Submenu("Curves", _model.Outputs.Select(Curve));
        }

        foreach (var (axis, name) in AxisNames.Take(_panel.AxisCount).Index())
        {
            yield return Submenu(
                $"{name}: {_model.Symbol(_panel.Variables[axis])}", _model.Outputs.Select(each => OnAxis(axis, each)));
        }

        if (AxisNames.Length > 0)
        {
            yield return Submenu("Logarithmic",
                AxisNames.Select((name, axis) => Becoming(name, _panel.WithOtherScale(axis), _panel.Axis(axis).Log)));
            yield return Choice.Separator;
        }

        foreach (var layer in plan.LayersFor(_panel))
        {
            bool isOn = _panel.Layers.Contains(layer);
            yield return Becoming(layer.ToString(), _panel.WithLayer(layer, !isOn), isOn);
        }

        if (plan.LayersFor(_panel).Length > 0)
        {
            yield return Choice.Separator;
        }

        yield return new("Remove this panel", plan.Panels.Count > 1 ? Remove : null);
    }

    private Choice Becoming(string text, PanelSpec changed, bool isChosen) =>
        new(text, () => workspace.Replan(now => now.WithPanel(index, _ => changed)), isChosen);

    private Choice Curve(string name)
    {
        bool isOn = _panel.Variables.Contains(name);
        var curves = isOn ? _panel.Variables.Remove(name) : _panel.Variables.Add(name);
        var choice = Becoming(_model.Caption(name), _panel with { Variables = curves, Title = null }, isOn);
        return curves.IsEmpty ? choice with { Choose = null } : choice;
    }

    /// <summary>Puts a variable on an axis. If it was on another, the two change places.</summary>
    private Choice OnAxis(int axis, string name)
    {
        var changed = _panel.Variables.IndexOf(name) is >= 0 and var other
            ? Put(Put(_panel, other, _panel.Variables[axis], _panel.Axis(axis)), axis, name, _panel.Axis(other))
            : Put(_panel, axis, name, new());
        return Becoming(_model.Caption(name), changed, _panel.Variables[axis] == name);

        static PanelSpec Put(PanelSpec panel, int axis, string name, AxisSpec scale) =>
            panel.WithAxis(axis, _ => scale) with { Variables = panel.Variables.SetItem(axis, name), Title = null };
    }

    private void Remove() => workspace.Replan(now =>
        _panel.Kind == PanelKind.Distance ? now.Scene.WithTwin(false) : now.Scene with { Panels = plan.Panels.RemoveAt(index) });
}
