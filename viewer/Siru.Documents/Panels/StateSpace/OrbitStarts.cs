using Siru.Documents.Models;
using Siru.Documents.Panels.TimeCurves;
using Siru.Documents.Scenes;
using Siru.Figures.Description;

namespace Siru.Documents.Panels.StateSpace;

/// <summary>The starts of orbits, in a plane of two states or of time and a state.</summary>
internal static class OrbitStarts
{
    /// <summary>Adds an orbit. Time curves show it too, unless they have been told not to.</summary>
    public static ModelScene WithOrbit(this ModelScene scene, RunPlan plan, params (string Name, double Value)[] start) =>
        scene with
        {
            Orbits = scene.Orbits.Add(start.Aggregate(ModelScene.NoValues, (values, part) => values.Add(part.Name, part.Value))),
            Panels = (scene.Panels.IsEmpty ? plan.Panels : scene.Panels).ConvertAll(
                panel => panel is TimeCurvesSpec { Orbits: null } curves ? curves with { Orbits = true } : panel),
        };

    public static IEnumerable<Handle> Handles(PlannedWorkspace workspace, RunPlan plan, string x, string y) =>
        plan.Scene.Orbits.Select((start, orbit) => new Handle(
            start.GetValueOrDefault(x, x == RunPlan.Time ? plan.Start : plan.ValueOf(x)),
            start.GetValueOrDefault(y, plan.ValueOf(y)),
            (a, b) => workspace.Update(scene => orbit >= scene.Orbits.Count ? scene
                : scene with { Orbits = scene.Orbits.SetItem(orbit, scene.Orbits[orbit].SetItem(x, a).SetItem(y, b)) }),
            () => workspace.Update(scene => orbit >= scene.Orbits.Count ? scene
                : scene with { Orbits = scene.Orbits.RemoveAt(orbit) })));
}
