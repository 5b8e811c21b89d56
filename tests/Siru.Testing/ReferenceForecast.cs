using System.Globalization;
using System.Text.Json;

namespace Siru.Testing;

/// <summary>
/// One country of tests/reference/forecasts.json: the paper's choices, and what SciPy makes of them on the JHU file.
/// </summary>
public sealed record ReferenceForecast(
    string Region,
    double Population,
    DateOnly Until,
    DateOnly T1,
    DateOnly T2,
    DateOnly Intervention,
    double AsymptomaticDays,
    double SymptomaticDays,
    double F,
    IReadOnlyDictionary<string, double> Expect,
    double RefinedMad,
    string? Adjust = null)
{
    private static readonly JsonSerializerOptions Options = new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower };

    public static IReadOnlyList<ReferenceForecast> All { get; } =
        JsonSerializer.Deserialize<ReferenceForecast[]>(File.ReadAllText(Repository.Reference("forecasts.json")), Options)!;

    /// <summary>The amount that is added to the counts from a date on, if any.</summary>
    public (DateOnly Date, double Amount)? Adjustment => Adjust?.Split('=') is [var date, var amount]
        ? (DateOnly.Parse(date, CultureInfo.InvariantCulture), double.Parse(amount, CultureInfo.InvariantCulture))
        : null;
}
