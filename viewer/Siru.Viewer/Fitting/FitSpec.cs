using System.Collections.Immutable;
using System.Text.Json.Serialization;
using Siru.V1;
using Siru.Viewer.Data;
using Siru.Viewer.Exploring;
using Interval = Siru.Viewer.Figures.Interval;

namespace Siru.Viewer.Fitting;

/// <summary>
/// How a scene's data lie over its model, and what a fit to them may vary. The fitted values are the scene's own.
/// </summary>
internal sealed record FitSpec
{
    public const int MostPairs = 16;

    /// <summary>A model with more parameters than this starts with none of them free.</summary>
    private const int MostFreeAtFirst = 8;

    public ImmutableList<Pairing> Observe { get; init; } = [];

    /// <summary>The parameters and initial states to fit, with their bounds.</summary>
    public ImmutableSortedDictionary<string, Interval> Free { get; init; } =
        ImmutableSortedDictionary.Create<string, Interval>(StringComparer.Ordinal);

    /// <summary>
    /// The data's time at the start of the run. By default the model's own date if the data hold it, or the first row.
    /// </summary>
    public Moment? From { get; init; }

    /// <summary>The last of the data's times to fit.</summary>
    public Moment? Until { get; init; }

    public FitLoss? Loss { get; init; }

    public FitMethod? Method { get; init; }

    /// <summary>Whether the data have just been opened with these pairings, and the rest has yet to be guessed.</summary>
    [JsonIgnore]
    public bool IsNew { get; init; }

    /// <summary>
    /// Pairs columns with the variables of their names, or else the first column with what is most often counted.
    /// </summary>
    public FitSpec Guessed(ModelInfo model, IReadOnlyList<string> columns)
    {
        var description = model.Description;
        var labels = description.States.ToDictionary(state => state.Name, state => state.Label);
        var named =
            from variable in model.Outputs
            from column in columns
            where Same(column, variable) || Same(column, labels.GetValueOrDefault(variable))
            select new Pairing(variable, column);
        string counted = model.States.Contains("CR") && Same(columns[0], SceneData.Cumulative) ? "CR"
            : model.States.Contains("I") ? "I"
            : model.States[0];

        // A parameter that is about the sum of the states is the population, which is known.
        double everyone = description.States.Sum(state => state.Value);
        var ranged = description.Parameters
            .Where(parameter => !(everyone > 10 && Math.Abs(parameter.Value - everyone) < 0.01 * everyone)).ToList();
        return this with
        {
            IsNew = false,
            Observe = !Observe.IsEmpty ? Observe : [.. named.Take(MostPairs).DefaultIfEmpty(new(counted, columns[0]))],
            Free = Free.IsEmpty && ranged.Count <= MostFreeAtFirst
                ? Free.SetItems(
                    ranged.Select(each => KeyValuePair.Create(each.Name, new Interval(each.Range.Low, each.Range.High))))
                : Free,
        };

        static bool Same(string a, string? b) => string.Equals(a, b, StringComparison.OrdinalIgnoreCase);
    }

    public IEnumerable<string> Faults()
    {
        if (Observe.Count > MostPairs)
        {
            yield return $"\"observe\" has at most {MostPairs} entries";
        }

        if (Free.Values.Any(range => !range.IsProper))
        {
            yield return "each range in \"free\" goes from a lower to a higher number";
        }
    }
}

/// <summary>A variable of the model, and the data that it should follow.</summary>
/// <param name="Variable">A state or a named quantity.</param>
/// <param name="Data">A column's name, or an expression of columns such as (Confirmed - Deaths)/83000.</param>
internal sealed record Pairing([property: JsonRequired] string Variable, [property: JsonRequired] string Data);
