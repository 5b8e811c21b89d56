using System.Collections.Immutable;
using System.Text.Json.Serialization;
using Siru.Documents.Data;
using Siru.Figures.Description;
using Siru.V1;

namespace Siru.Documents.Scenes;

/// <summary>
/// What one forecast fits, under the names of <c>siru forecast</c>'s flags. What is null is chosen from the data.
/// </summary>
internal sealed record ForecastSpec
{
    public const int UsualHorizon = 28;
    public const string UsualModel = "siru";

    /// <summary>The models that can be fitted, with their names for an audience.</summary>
    public static IReadOnlyDictionary<string, string> Models { get; } = new OrderedDictionary<string, string>
    {
        [UsualModel] = "SIRU",
        ["seiru"] = "SEIRU",
        ["seiru-delay"] = "SEIRU with a delay",
        ["siru-greece"] = "SIRU with stepped rates",
    };

    public string? Label { get; init; }

    /// <summary>Whether, as a comparison, it takes nothing from the main forecast.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Pinned { get; init; }

    public string? Model { get; init; }

    public DateOnly? Until { get; init; }

    public int? Horizon { get; init; }

    public DateSpan? T1 { get; init; }

    public DateSpan? T2 { get; init; }

    public ImmutableList<DateSpan> Interventions { get; init; } = [];

    public ValueSpan? AsymptomaticDays { get; init; }

    public ValueSpan? SymptomaticDays { get; init; }

    public ValueSpan? F { get; init; }

    public ValueSpan? LatencyDays { get; init; }

    public ValueSpan? Mu { get; init; }

    public bool? Refine { get; init; }

    [JsonIgnore]
    public string ModelTitle => TitleOf(Model ?? UsualModel);

    [JsonIgnore]
    public bool HasLatency => Model is "seiru" or "seiru-delay";

    [JsonIgnore]
    public bool HasPeriods => Model is "siru-greece";

    public static string TitleOf(string model) => Models.GetValueOrDefault(model, model);

    /// <summary>The settings of a request that the server has accepted.</summary>
    public static ForecastSpec Of(ForecastRequest request)
    {
        return new()
        {
            Model = request.Model.Length > 0 ? request.Model : null,
            Until = request.Until.Length > 0 ? Date(request.Until) : null,
            Horizon = request.HorizonDays > 0 ? request.HorizonDays : null,
            T1 = Days(request.T1),
            T2 = Days(request.T2),
            Interventions = [.. request.Interventions.Select(range => Days(range) ?? DateSpan.Auto)],
            AsymptomaticDays = Values(request.AsymptomaticDays),
            SymptomaticDays = Values(request.SymptomaticDays),
            F = Values(request.F),
            LatencyDays = Values(request.LatencyDays),
            Mu = Values(request.Mu),
            Refine = request.SkipRefinement ? false : null,
        };

        static DateOnly Date(string text) => Dates.Of(Dates.Number(text));

        static DateSpan? Days(DateRange? range) =>
            range is { First.Length: > 0 }
                ? new(Date(range.First), Date(range.Last.Length > 0 ? range.Last : range.First))
                : null;

        static ValueSpan? Values(ValueRange? range) =>
            range is null ? null : new(range.Low, range.HasHigh ? range.High : range.Low);
    }

    /// <summary>A name for each forecast, by what sets it apart from the others.</summary>
    public static List<string> Labels(IReadOnlyList<ForecastSpec> specs, double lastDay)
    {
        Func<ForecastSpec, string>[] traits =
        [
            spec => $"to {Dates.Brief(spec.Until?.DayNumber ?? lastDay, lastDay)}",
            spec => spec.ModelTitle,
            spec => Say("f", spec.F),
            spec => spec.HasLatency ? Say("latency", spec.LatencyDays) : "no latency",
            spec => Say("1/ν", spec.AsymptomaticDays),
            spec => Say("1/η", spec.SymptomaticDays),
            spec => Say("μ", spec.Mu),
            spec => $"N {string.Join(", ", spec.Interventions.DefaultIfEmpty())}",
        ];
        var telling = traits.Where(trait => specs.Select(trait).Distinct().Count() > 1).Take(2).ToList();
        var labels = specs.Select((spec, index) =>
            spec.Label ?? string.Join(", ", telling.Select(trait => trait(spec)).DefaultIfEmpty(index == 0 ? "now" : "pinned")))
            .ToList();
        return [.. labels.Select((label, index) => labels.IndexOf(label) < index ? $"{label} ({index + 1})" : label)];

        static string Say(string name, ValueSpan? span) =>
            span is var (low, high) && low == high ? $"{name} = {Numerals.Short(low)}" : $"{name} fitted";
    }

    /// <summary>The same with another model, less the settings which that one does not have.</summary>
    public ForecastSpec For(string? model) => (this with { Model = model }) is var spec && spec.HasPeriods
        ? spec with { T2 = null, Mu = null, LatencyDays = null }
        : spec with { LatencyDays = spec.HasLatency ? LatencyDays : null };

    public ForecastSpec Over(ForecastSpec main)
    {
        main = Pinned ? new() : main.For(Model ?? main.Model);
        return this with
        {
            Model = Model ?? main.Model,
            Until = Until ?? main.Until,
            Horizon = Horizon ?? main.Horizon,
            T1 = T1 ?? main.T1,
            T2 = T2 ?? main.T2,
            Interventions = Interventions.IsEmpty ? main.Interventions : Interventions,
            AsymptomaticDays = AsymptomaticDays ?? main.AsymptomaticDays,
            SymptomaticDays = SymptomaticDays ?? main.SymptomaticDays,
            F = F ?? main.F,
            LatencyDays = LatencyDays ?? main.LatencyDays,
            Mu = Mu ?? main.Mu,
            Refine = Refine ?? main.Refine,
        };
    }

    public ForecastRequest ToRequest(IEnumerable<CaseCount> cases, double population)
    {
        return new()
        {
            Cases = { cases },
            Population = population,
            Model = Model ?? "",
            Until = Until is { } until ? Dates.Iso(until) : "",
            HorizonDays = Horizon ?? 0,
            T1 = Days(T1),
            T2 = Days(T2),
            Interventions = { Interventions.Select(span => Days(span) ?? new()) },
            AsymptomaticDays = Values(AsymptomaticDays),
            SymptomaticDays = Values(SymptomaticDays),
            F = Values(F),
            LatencyDays = Values(LatencyDays),
            Mu = Values(Mu),
            SkipRefinement = Refine == false,
        };

        static DateRange? Days(DateSpan? span) =>
            span is var (first, last) && span != DateSpan.Auto
                ? new() { First = Dates.Iso(first), Last = Dates.Iso(last) }
                : null;

        static ValueRange? Values(ValueSpan? span) => span is var (low, high) ? new() { Low = low, High = high } : null;
    }
}
