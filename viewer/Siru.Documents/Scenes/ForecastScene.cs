using System.Collections.Immutable;
using System.Text.Json.Serialization;
using Siru.Documents.Data;

namespace Siru.Documents.Scenes;

internal enum ForecastPanel
{
    Cumulative,
    Daily,
    Infected,
    Transmission,
    Reproduction,
}

/// <summary>What can be left out of the panels of cases.</summary>
internal enum ForecastLayer
{
    /// <summary>The counts after the cut-off, so that a class can guess first.</summary>
    Later,
    Family,
    Forecast,
    Band,
}

/// <summary>Case counts, the forecasts made from them, and what is shown of those.</summary>
internal sealed record ForecastScene : Scene
{
    public const int MostComparisons = 5;

    private const int MostShift = 365;

    public required SceneData Data { get; init; }

    /// <summary>By default the one that the data state.</summary>
    public double? Population { get; init; }

    public ForecastSpec? Forecast { get; init; }

    public ImmutableList<ForecastSpec> Comparisons { get; init; } = [];

    /// <summary>The days by which the measures are moved in a "what if": -7 is a week earlier.</summary>
    public double? Shift { get; init; }

    /// <summary>By default all of them.</summary>
    public ImmutableList<ForecastPanel> Panels { get; init; } = [];

    public ImmutableList<ForecastLayer> Hide { get; init; } = [];

    /// <summary>Whether cases are on logarithmic axes.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Log { get; init; }

    /// <summary>The dates in view.</summary>
    public DateSpan? Dates { get; init; }

    /// <summary>Whether <see cref="Dates"/> were not chosen, but have stayed in view while the cut-off moved.</summary>
    [JsonIgnore]
    public bool DatesLinger { get; init; }

    [JsonIgnore]
    public ForecastSpec Main => Forecast ?? new();

    [JsonIgnore]
    public ImmutableList<ForecastPanel> ShownPanels => Panels.IsEmpty ? [.. Enum.GetValues<ForecastPanel>()] : Panels;

    public bool Shows(ForecastLayer layer) => !Hide.Contains(layer);

    public ForecastScene Shifted(double? days) =>
        this with { Shift = days is { } shift and not 0 ? Math.Clamp(shift, -MostShift, MostShift) : null };

    public ForecastScene Toggling(ForecastLayer layer) =>
        this with { Hide = Shows(layer) ? Hide.Add(layer) : Hide.Remove(layer) };

    public ForecastScene Toggling(ForecastPanel panel) =>
        this with { Panels = ShownPanels.Contains(panel) ? ShownPanels.Remove(panel) : ShownPanels.Add(panel) };

    /// <summary>The main forecast and those beside it, each with all that it takes from the main one.</summary>
    public List<ForecastSpec> Specs() => [Main, .. Comparisons.Select(other => other.Over(Main))];

    public override string Name() => Title is { Length: > 0 } ? Title : $"{Data.Label} forecast";

    public override SceneData DataOf() => Data;

    public override IEnumerable<string> Faults()
    {
        var faults = Data.Faults().ToList();
        if (faults.Count == 0 && !Data.Columns.IsEmpty && !Data.AreCaseCounts())
        {
            faults.Add($"a forecast's data need a \"start\" date, whole days, and counts in a column \"{SceneData.Cumulative}\"");
        }

        if (Comparisons.Count > MostComparisons)
        {
            faults.Add($"a forecast has at most {MostComparisons} \"comparisons\"");
        }

        if (Shift is not (null or (>= -MostShift and <= MostShift)))
        {
            faults.Add($"\"shift\" is from -{MostShift} to {MostShift} days");
        }

        if (Specs().Exists(spec => spec.Horizon < 1))
        {
            faults.Add("\"horizon\" is at least 1 day");
        }

        if (Dates is { } span && span.First == span.Last)
        {
            faults.Add("\"dates\" are an earlier and a later date");
        }

        return faults;
    }
}
