using Siru.Epidemics.Cases;

namespace Siru.Epidemics.Outlook;

/// <summary>
/// A band for the new cases that aims at 90% coverage. Forecasts go wrong mostly because the model does, which no spread of
/// fitted parameters shows, so the band comes from the errors of past forecasts. Each edge is a ratio to the projection, with
/// three independent parts in its logarithm: the rate drifting, the reports' scatter, and chance. The constants come
/// from 5% and 95% quantile regressions on half of the countries of 2020, and were then scaled to cover about 90%.
/// `tests/bench backtest` measures the coverage.
/// </summary>
internal static class Band
{
    private const double DriftPower = 0.4;
    private const double Scatter = 2;
    private const double Chance = 2;

    /// <summary>The edges for one day ahead, two days, and so on without end.</summary>
    /// <param name="projection">The middle.</param>
    /// <param name="known">The cases so far.</param>
    /// <param name="population">The most that there can ever be.</param>
    public static IEnumerable<(double Low, double High)> Around(Projection projection, double known, double population)
    {
        var (misfit, lastWeek) = (Math.Min(projection.Misfit, 1), RecentCases.Week * projection.Recent.Level);

        // How far the logarithm may drift in two weeks. Fast growth can stop short; a small or a young outbreak can take off.
        var down = 1.2 * Math.Sqrt(misfit) + 2.4 * Math.Max(projection.Recent.Trend, 0);
        var up = 0.45 * Math.Sqrt(misfit) + 3.5 * Math.Pow(lastWeek + RecentCases.Cushion, -0.25)
            + 0.45 * Math.Min(lastWeek / known, 1);

        var (low, high) = (0.0, 0.0);
        for (var days = 1; ; days++)
        {
            var middle = projection.NewCases(days) + RecentCases.Cushion;
            var noise = Math.Sqrt(Math.Pow(Scatter * misfit, 2) / days + Chance * Chance / middle);
            var reach = Math.Pow(days / 14.0, DriftPower);
            double Edge(double drift) =>
                middle * Math.Exp(Math.CopySign(double.Hypot(drift * reach, noise), drift)) - RecentCases.Cushion;

            // Each edge is a path of cumulative counts, whose days bracket the projection's.
            var today = projection.NewCases(days) - projection.NewCases(days - 1);
            low = Math.Clamp(Edge(-down), low, low + today);
            high = Math.Min(Math.Max(Edge(up), high + today), population - known);
            yield return (low, high);
        }
    }
}
