using Siru.Documents.Data;
using Siru.Documents.Models;
using Siru.Documents.Scenes;
using Siru.Figures.Description;

namespace Siru.Documents.Fitting;

/// <summary>What is taken for granted about data that have just been laid over a model.</summary>
internal static class FitGuess
{
    /// <summary>A model with more parameters than this starts with none of them free.</summary>
    private const int MostFreeAtFirst = 8;

    /// <summary>Models label their states by role, and the tables of ecology name their columns by species.</summary>
    private static readonly string[][] Roles =
    [
        ["prey", "hare", "rabbit", "moose", "elk", "deer", "vole", "lemming", "sheep", "algae", "paramecium"],
        ["predator", "lynx", "fox", "wolf", "wolves", "weasel", "stoat", "owl", "shark", "rotifer", "didinium"],
    ];

    /// <summary>
    /// Pairs columns with the variables of their names or roles, or else the first column with what is most often counted.
    /// </summary>
    public static FitSpec Guessed(this FitSpec spec, ModelInfo model, IReadOnlyList<string> columns)
    {
        var description = model.Description;
        var labels = description.States.ToDictionary(state => state.Name, state => state.Label);
        var named =
            from variable in model.Outputs
            from column in columns
            where Same(column, variable) || Same(column, labels.GetValueOrDefault(variable))
            select new Pairing(variable, column);
        var cast =
            from state in description.States
            from role in Roles.Where(role => Mentions($"{state.Name} {state.Label}", role)).Take(1)
            from column in columns.Where(column => Mentions(column, role)).Take(1)
            select new Pairing(state.Name, column);
        named = named.Any() ? named : cast.DistinctBy(pairing => pairing.Data);
        string counted = model.States.Contains("CR") && Same(columns[0], SceneData.Cumulative) ? "CR"
            : model.States.Contains("I") ? "I"
            : model.States[0];

        // A parameter that is about the sum of the states is the population, which is known.
        double everyone = description.States.Sum(state => state.Value);
        var ranged = description.Parameters
            .Where(parameter => !(everyone > 10 && Math.Abs(parameter.Value - everyone) < 0.01 * everyone)).ToList();
        return spec with
        {
            IsNew = false,
            Observe = !spec.Observe.IsEmpty
                ? spec.Observe
                : [.. named.Take(FitSpec.MostPairs).DefaultIfEmpty(new(counted, columns[0]))],
            Free = spec.Free.IsEmpty && ranged.Count <= MostFreeAtFirst
                ? spec.Free.SetItems(
                    ranged.Select(each => KeyValuePair.Create(each.Name, new Interval(each.Range.Low, each.Range.High))))
                : spec.Free,
        };

        static bool Same(string a, string? b) =>
            b is not null && ModelInfo.KeyOf(a).Equals(ModelInfo.KeyOf(b), StringComparison.OrdinalIgnoreCase);

        static bool Mentions(string text, string[] role) => text.Split([' ', '_', '-', '.', ',', '(', ')'])
            .Any(word => role.Any(known => Same(word, known) || Same(word, known + "s") || Same(word, known + "es")));
    }
}
