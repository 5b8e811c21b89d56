using System.Globalization;
using Siru.Epidemics;
using Siru.Epidemics.Cases;
using Siru.Numerics.Optimization;
using Siru.V1;

namespace Siru.Server.Forecasting;

/// <summary>Reads a forecast's request. Whether its values make sense is for Siru.Epidemics to say.</summary>
internal static class ForecastRequests
{
    private const int LongestQuoted = 40;

    public static CaseHistory ToHistory(this ForecastRequest request) =>
        CaseHistory.From(request.Cases.Select(count => (ParseDate(count.Date, "cases"), count.Cumulative)));

    public static ForecastSettings ToSettings(this ForecastRequest request) => new()
    {
        Population = request.Population,
        Model = request.Model is "" ? "siru" : request.Model,
        Until = request.Until is "" ? null : ParseDate(request.Until, "until"),
        Horizon = request.HorizonDays == 0 ? null : request.HorizonDays,
        T1 = ToWindow(request.T1, "t1"),
        T2 = ToWindow(request.T2, "t2"),
        Interventions = request.Interventions is [] ? [null]
            : [.. request.Interventions.Select(days => ToWindow(days, "interventions"))],
        AsymptomaticDays = ToBounds(request.AsymptomaticDays),
        SymptomaticDays = ToBounds(request.SymptomaticDays),
        F = ToBounds(request.F),
        LatencyDays = ToBounds(request.LatencyDays),
        Mu = ToBounds(request.Mu),
        Refine = !request.SkipRefinement,
    };

    public static DateOnly ParseDate(string text, string field) =>
        DateOnly.TryParseExact(text, "yyyy-M-d", CultureInfo.InvariantCulture, DateTimeStyles.AllowWhiteSpaces, out var date)
            ? date
            : throw new InvalidForecastException(
                field, $"'{text[..Math.Min(text.Length, LongestQuoted)]}' is not a date of the form 2020-03-24.");

    private static DateWindow? ToWindow(DateRange? range, string field) => range is null or { First: "", Last: "" } ? null
        : new DateWindow(ParseDate(range.First, field), ParseDate(range.Last is "" ? range.First : range.Last, field));

    private static Bounds? ToBounds(ValueRange? range) =>
        range is null ? null : new(range.Low, range.HasHigh ? range.High : range.Low);
}
