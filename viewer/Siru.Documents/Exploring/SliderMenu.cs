using Siru.Documents.Models;
using Siru.Documents.Panels;
using Siru.Documents.Panels.Bifurcations;
using Siru.Documents.Panels.Orbits;
using Siru.Documents.Panels.Sweeps;
using Siru.Documents.Scenes;
using Siru.Figures.Description;

namespace Siru.Documents.Exploring;

/// <summary>What a right click on a slider offers: the panels that show all its values at once.</summary>
internal sealed class SliderMenu(PlannedWorkspace workspace, ModelInfo model, string name)
{
    public List<Choice> Choices()
    {
        var (diagram, sweep) = (Offered(BifurcationPanel.Kind), (SweepSpec)Offered(SweepPanel.Kind)!);
        var results = Enum.GetValues<SweepResult>().Select(result => new Choice($"{SweepPanel.NameOf(result)} of")
        {
            Children =
            [
                .. model.Outputs.Select(
                    output => Opening(model.Caption(output), sweep with { Result = result, Variables = [output] }, name)),
            ],
        });
        Choice?[] choices =
        [
            diagram is null ? null : Opening(BifurcationPanel.Kind.Name, diagram, name),
            diagram is null ? null : Pairing("Bifurcation curves with", diagram),
            Offered(OrbitDiagramPanel.Kind) is { } orbits ? Opening(OrbitDiagramPanel.Kind.Name, orbits, name) : null,
            Choice.Separator,
            .. results,
            Pairing("Heat map with", sweep),
        ];
        return [.. choices.OfType<Choice>().SkipWhile(choice => choice == Choice.Separator)];
    }

    private VaryingSpec? Offered(PanelKind kind) =>
        kind.Suits(model) && kind.New(model, []) is VaryingSpec panel && CanVary(panel, name) ? panel : null;

    private bool CanVary(VaryingSpec panel, string input) =>
        !model.IsState(input) || panel.CanVaryStarts(model.Description.Flows.Count > 0);

    private Choice? Pairing(string text, VaryingSpec panel) =>
        model.Inputs.Where(other => other.Name != name && CanVary(panel, other.Name))
            .Select(other => Opening(model.InputSymbol(other.Name), panel, name, other.Name)).ToList() is { Count: > 0 } others
            ? new(text) { Children = others }
            : null;

    /// <summary>It replaces a panel like it, so that trying one slider after another does not fill the figure.</summary>
    private Choice Opening(string text, VaryingSpec blank, params string[] names) => new(text, () => workspace.Replan(now =>
    {
        PanelSpec panel = blank with { Vary = [.. names.Select(now.Model.ToVaried)] };
        foreach (var (axis, varied) in names.Index())
        {
            bool isLog = Controls.Dial.IsLogarithmic(now.Model.RangeOf(varied, now.ValueOf(varied)));
            panel = panel.WithAxis(axis, _ => new(Log: isLog));
        }

        int like = now.Panels.FindIndex(
            other => other.GetType() == panel.GetType() && ((VaryingSpec)other).Vary.Count == names.Length);
        return now.Scene with { Panels = like < 0 ? now.Panels.Insert(0, panel) : now.Panels.SetItem(like, panel) };
    }));
}
