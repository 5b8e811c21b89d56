using Siru.Documents.Models;
using Siru.Documents.Panels;
using Siru.Documents.Scenes;
using Siru.Figures.Description;

namespace Siru.Documents.Exploring;

/// <summary>What can be chosen for one panel of a model's scene.</summary>
internal sealed class PanelMenu(ModelWorkspace workspace, RunPlan plan, int index)
{
    private readonly PanelSpec _panel = plan.Panels[index];
    private readonly ModelInfo _model = plan.Model;

    private PanelKind Kind => PanelKinds.Of(_panel);

    public static List<Choice> For(ModelWorkspace workspace, int index) =>
        workspace.Plan is { } plan && index < plan.Panels.Count ? [.. new PanelMenu(workspace, plan, index).Choices()] : [];

    private static Choice Submenu(string text, IEnumerable<Choice> choices) => new(text) { Children = [.. choices] };

    private IEnumerable<Choice> Choices()
    {
        yield return Submenu("Show as", PanelKinds.For(_model).Select(kind =>
            Becoming(kind.Name, As(kind), kind == Kind)));
        foreach (var own in workspace.Panels[index].Choices())
        {
            yield return own;
        }

        foreach (var (axis, name) in Kind.Axes.Take(_panel.AxisCount).Index())
        {
            yield return Submenu(
                $"{name}: {_model.Symbol(_panel.Variables[axis])}",
                (_panel.IsStateSpace ? _model.Drawable : _model.Outputs).Select(each => OnAxis(axis, each)));
        }

        foreach (var (name, isOn, set) in new AxisControls(workspace, index).Switches())
        {
            yield return new(name, () => set(!isOn), isOn);
        }

        if (Kind.Axes.Count > 0 && Kind.CanBeLogarithmic)
        {
            yield return Submenu("Logarithmic",
                Kind.Axes.Select((name, axis) => Becoming(name, _panel.WithOtherScale(axis), _panel.Axis(axis).Log)));
            yield return Choice.Separator;
        }

        foreach (var layer in plan.LayersFor(_panel))
        {
            bool isOn = _panel.Layers.Contains(layer);
            yield return Becoming(plan.NameOf(layer), _panel.WithLayer(layer, !isOn), isOn);
        }

        if (plan.LayersFor(_panel).Length > 0)
        {
            yield return Choice.Separator;
        }

        yield return new("Remove this panel", plan.Panels.Count > 1 ? Remove : null);
    }

    /// <summary>A diagram that becomes another keeps its parameters.</summary>
    private PanelSpec As(PanelKind kind) => (kind.New(_model, _panel.Variables), _panel) switch
    {
        (VaryingSpec next, VaryingSpec old) => next with { Vary = [.. old.Vary.Take(next.MostVaried)] },
        var (next, _) => next,
    };

    private Choice Becoming(string text, PanelSpec changed, bool isChosen) =>
        new(text, () => workspace.Replan(now => now.WithPanel(index, _ => changed)), isChosen);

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
        _panel.IsAboutTwin ? now.Scene.WithTwin(false) : now.Scene with { Panels = plan.Panels.RemoveAt(index) });
}
