using System.Collections.Immutable;
using Siru.Documents.Scenes;
using Siru.Figures.Painting;
using Siru.V1;

namespace Siru.Documents.Models;

/// <summary>The changes to a scene that take more than setting one property.</summary>
internal static class SceneEdits
{
    public const double TwinOffset = 1e-6;

    /// <summary>Sets a value, or with null gives it back to the model.</summary>
    public static ModelScene WithValue(this ModelScene scene, string name, double? value) =>
        scene with { Values = value is { } number ? scene.Values.SetItem(name, number) : scene.Values.Remove(name) };

    public static ModelScene WithPanel(this RunPlan plan, int index, Func<PanelSpec, PanelSpec> change) =>
        index < plan.Panels.Count ? plan.WithPanels(plan.Panels.SetItem(index, change(plan.Panels[index]))) : plan.Scene;

    public static ModelScene WithPin(this RunPlan plan)
    {
        var values = plan.Model.Inputs.Select(input => KeyValuePair.Create(input.Name, plan.ValueOf(input.Name)));
        var pin = new Comparison
        {
            Pinned = true,
            Preset = plan.Scene.Preset,
            Values = plan.Scene.Values.SetItems(values.Where(value => double.IsFinite(value.Value))),
            Solver = plan.Scene.Solver,
        };
        return plan.Scene with { Comparisons = plan.Scene.Comparisons.Add(pin) };
    }

    /// <summary>A solver with another method. A fixed step starts coarse enough for its error to show.</summary>
    public static Solver Using(this RunPlan plan, SolverMethod method, Solver? before) => new Solver(method).HasFixedStep
        ? new(method, before?.Step ?? Ticks.RoundStep(plan.Window / 600))
        : new(method, null, before?.Rtol, before?.Atol);

    public static ModelScene WithTwin(this ModelScene scene, bool isOn) => isOn
        ? scene with { Twin = TwinOffset }
        : scene with { Twin = null, Panels = scene.Panels.RemoveAll(panel => panel.IsAboutTwin) };

    public static ModelScene WithPanels(this RunPlan plan, Func<PanelSpec, PanelSpec> change) =>
        plan.WithPanels(plan.Panels.ConvertAll(change));

    /// <summary>Lets axes that were only held still find their ranges anew.</summary>
    public static ModelScene Reframed(this ModelScene scene) =>
        scene with { Panels = scene.Panels.ConvertAll(panel => panel.Released()) };

    /// <summary>
    /// Carries a scene over to an edited model. What the model no longer has is dropped, and what the edit itself changed (a
    /// value, the span, the panels, the title) wins over what was set by hand. Both descriptions are of the bare text.
    /// A pinned run keeps the text that it was pinned with, for as long as that is not the new one.
    /// </summary>
    public static ModelScene CarriedOver(
        this ModelScene scene, ModelSource source, ModelInfo? before, ModelInfo after, Func<ModelSource, bool> hasNewText)
    {
        ModelDescription was = (before ?? after).Description, now = after.Description;
        bool IsUntouched(string name) => after.CanSet(name) && (before ?? after).ValueOf(name).Equals(after.ValueOf(name));
        var showing = scene.Panels.FindAll(panel => !panel.Variables.IsEmpty);
        bool keepsPanels = was.IsMap == now.IsMap && was.Panels.Equals(now.Panels)
            && (before ?? after).Compartments.Count == after.Compartments.Count
            && (showing.IsEmpty || showing.Exists(panel => panel.Variables.All(after.Has)));
        return scene with
        {
            Model = source,
            Title = was.Title == now.Title ? scene.Title : null,
            Preset = after.HasPreset(scene.Preset) ? scene.Preset : null,
            Values = scene.Values.RemoveRange(scene.Values.Keys.Where(name => !IsUntouched(after.Spelling(name)))),
            From = was.StartTime == now.StartTime && was.IsMap == now.IsMap ? scene.From : null,
            To = was.EndTime == now.EndTime && was.IsMap == now.IsMap ? scene.To : null,
            Every = was.IsMap == now.IsMap ? scene.Every : null,
            Solver = now.IsMap ? null : scene.Solver,
            Panels = keepsPanels ? scene.Reframed().Panels.FindAll(panel => panel.Names.All(after.Has)) : [],
            Orbits = scene.Orbits.FindAll(start => was.IsMap == now.IsMap && start.Keys.Except([RunPlan.Time]).All(after.CanSet)),
            Comparisons = scene.Comparisons.ConvertAll(KeepingItsModel).FindAll(StillRuns),
        };

        Comparison KeepingItsModel(Comparison run) =>
            run.Pinned && (run.Model ?? (before is null ? null : scene.Model)) is { } own
            ? run with { Model = hasNewText(own) ? null : own }
            : run;

        // A flow can be seen at a map's steps, but a map has no values at a flow's samples.
        bool StillRuns(Comparison run) => run.Model is not null
            ? now.IsMap || !was.IsMap
            : run.Values.Keys.All(after.CanSet) && (run.Preset is null || after.HasPreset(run.Preset))
                && (run.Solver is null || !now.IsMap);
    }

    /// <summary>Panels that have not changed are still left to the model.</summary>
    private static ModelScene WithPanels(this RunPlan plan, ImmutableList<PanelSpec> panels) =>
        panels.SequenceEqual(plan.Panels) ? plan.Scene : plan.Scene with { Panels = panels };
}
