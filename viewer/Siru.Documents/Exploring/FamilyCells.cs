using Siru.Documents.Controls;
using Siru.Documents.Models;
using Siru.Documents.Scenes;

namespace Siru.Documents.Exploring;

/// <summary>A family of parameters or of initial values as a grid.</summary>
internal static class FamilyCells
{
    /// <summary>A vector that is no longer fits across the side.</summary>
    private const int MostAcross = 4;

    public static Cells Of(Family family, RunPlan plan, PlannedWorkspace workspace)
    {
        (IReadOnlyList<string> rows, IReadOnlyList<string> columns) = family.Indices switch
        {
            [{ Count: <= MostAcross } only] => ([""], only.Labels),
            [var only] => (only.Labels, [""]),
            var all => (Family.Joined(all.SkipLast(1)).Labels, all[^1].Labels),
        };
        double[] values = [.. plan.Model.ValuesOf(family)];
        foreach (string element in Own(plan.Scene))
        {
            // The description may lag behind the scene.
            if (family.PlaceOf(element) is { } place)
            {
                values[place] = plan.ValueOf(element);
            }
        }

        return new(plan.Model.InputSymbol(family.Name), rows, columns, values, Set)
        {
            Hint = family.Label,
            IsSet = cell => plan.Scene.Values.ContainsKey(family.Elements[cell]),
            Reset = Own(plan.Scene).Any() ? Reset : null,
        };

        IEnumerable<string> Own(ModelScene scene) => scene.Values.Keys.Where(name => plan.Model.FamilyOf(name) == family);

        void Set(int cell, double? value) => workspace.Update(scene => scene.Reframed().WithValue(family.Elements[cell], value));

        void Reset() => workspace.Update(scene => scene.Reframed() with { Values = scene.Values.RemoveRange(Own(scene)) });
    }
}
