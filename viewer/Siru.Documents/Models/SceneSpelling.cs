using System.Collections.Immutable;
using Siru.Documents.Scenes;

namespace Siru.Documents.Models;

/// <summary>A scene may write theta for its model's θ, or x₁ for x1, wherever it names a variable.</summary>
internal static class SceneSpelling
{
    /// <summary>The scene with every name as the model spells it. It is the very same scene if they all were.</summary>
    public static ModelScene SpeltAsIn(this ModelScene scene, ModelInfo model)
    {
        bool hasChanged = false;
        var spelt = scene with
        {
            Values = Keys(scene.Values),
            Orbits = scene.Orbits.ConvertAll(Keys),
            Comparisons = scene.Comparisons.ConvertAll(run => run.Model is null ? run with { Values = Keys(run.Values) } : run),
            Panels = scene.Panels.ConvertAll(panel => panel.Renamed(Name)),
            Fit = scene.Fit is not { } fit ? null : fit with
            {
                Observe = fit.Observe.ConvertAll(pairing => pairing with { Variable = Name(pairing.Variable) }),
                Free = Keys(fit.Free),
            },
        };
        return hasChanged ? spelt : scene;

        string Name(string name)
        {
            string own = model.Spelling(name);
            hasChanged |= own != name;
            return own;
        }

        ImmutableSortedDictionary<string, T> Keys<T>(ImmutableSortedDictionary<string, T> values) =>
            values.Clear().SetItems(values.Select(value => KeyValuePair.Create(Name(value.Key), value.Value)));
    }

    /// <summary>Sets values, each in place of any that stands under another spelling of its name.</summary>
    public static ImmutableSortedDictionary<string, double> Overridden(
        this ImmutableSortedDictionary<string, double> values, IEnumerable<KeyValuePair<string, double>> others) =>
        others.Aggregate(values, (so, other) => so
            .RemoveRange(so.Keys.Where(name => ModelInfo.KeyOf(name) == ModelInfo.KeyOf(other.Key)))
            .Add(other.Key, other.Value));
}
