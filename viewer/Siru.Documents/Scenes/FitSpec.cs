using System.Collections.Immutable;
using System.Text.Json.Serialization;
using Siru.Documents.Data;
using Siru.V1;
using Interval = Siru.Figures.Description.Interval;

namespace Siru.Documents.Scenes;

/// <summary>
/// How a scene's data lie over its model, and what a fit to them may vary. The fitted values are the scene's own.
/// </summary>
internal sealed record FitSpec
{
    public const int MostPairs = 16;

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

    public FitResult? Result { get; init; }

    /// <summary>Whether the data have just been opened with these pairings, and the rest has yet to be guessed.</summary>
    [JsonIgnore]
    public bool IsNew { get; init; }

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

/// <summary>How well a finished fit did.</summary>
/// <param name="Of">A digest of the model, the data and the values. Once any of them differs, the result is not stated.</param>
/// <param name="Rmse">The root mean square error.</param>
/// <param name="R0">If the model has one.</param>
internal sealed record FitResult([property: JsonRequired] string Of, [property: JsonRequired] double Rmse, double? R0 = null);
