using Siru.Documents.Models;
using Siru.Documents.Panels;
using Siru.Documents.Scenes;
using Siru.Figures.Description;

namespace Siru.Documents.Exploring;

/// <summary>Describes a model's scene at the time cursor: its heading, its panels and its equations.</summary>
internal sealed class ModelFigure(ModelWorkspace workspace, RunPlan plan)
{
    private readonly ModelInfo _model = plan.Model;

    public Figure Compose()
    {
        var scene = plan.Scene;
        string title = _model.Description.Title.Length > 0
            ? _model.Description.Title
            : Path.GetFileNameWithoutExtension(scene.Model.File) ?? "";
        string? preset = workspace.Runs.Compared.Count > 1 ? null : _model.PresetNamed(scene.Preset)?.Name;
        string? fit = workspace.Overlay.Fitter.Statement(plan);
        var values = _model.Scalars
            .Select(each => $"{_model.Symbol(each.Name)} = {Numerals.Short(plan.ValueOf(each.Name))}").ToList();
        var caveats = workspace.Panels.Select(panel => panel.Caveat).Union(plan.Omissions).Append(plan.Coarseness)
            .OfType<string>().ToList();
        return Figure.Arrange([.. workspace.Panels.Select(Compose)]) with
        {
            Title = scene.Title ?? (preset is null ? title : title.Length == 0 ? preset : $"{title}: {preset}"),
            Caption = string.Join("  ", workspace.Analysis.Statements(scene).Prepend($"{scene.Caption}\n{fit}".Trim())).Trim(),
            Footnote = caveats.Count > 0 ? new(string.Join(' ', caveats)) : null,
            Equations = _model.Equations.Count + values.Count <= Blackboard.MostLines
                ? [.. _model.Equations, .. values]
                : _model.Equations,
        };
    }

    private Panel Compose(LivePanel panel, int index)
    {
        var picture = panel.Describe();
        return (picture is Plot plot && panel.Spec.EqualScales ? plot with { HasEqualScales = true } : picture) with
        {
            Title = panel.Spec.Title ?? picture.Title,
            Menu = () => PanelMenu.For(workspace, index),
            Navigate = PanelKinds.Of(panel.Spec).Axes.Count == 0 ? null : Navigate,
        };

        void Navigate(View view) =>
            workspace.Replan(now => now.WithPanel(index, old => view == new View() ? InUsualView(old) : old.WithView(view)));
    }

    /// <summary>A panel with the model's own ranges.</summary>
    private PanelSpec InUsualView(PanelSpec panel)
    {
        var usual = DefaultPanels.Of(_model)
            .Find(each => each.GetType() == panel.GetType() && each.Variables.SequenceEqual(panel.Variables));
        for (int index = 0; index < 3; index++)
        {
            var given = usual?.Axis(index);
            panel = panel.WithAxis(index, axis => new(given?.Log == axis.Log ? given.Range : null, axis.Log));
        }

        return panel with { Camera = null };
    }
}
