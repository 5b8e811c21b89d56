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
        var (rows, columns) = family.Indices switch
        {
            [{ Count: <= MostAcross } only] => ([""], NamesOf(only)),
            [var only] => (NamesOf(only), (string[])[""]),
            var all => (NamesOf(Family.Joined(all.SkipLast(1))), NamesOf(all[^1])),
        };
        double[] values = [.. family.Elements.Select(plan.ValueOf)];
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

    private static string[] NamesOf(FamilyIndex index) => [.. Enumerable.Range(0, index.Count).Select(index.NameAt)];
}
