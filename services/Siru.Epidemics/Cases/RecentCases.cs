using MathNet.Numerics.Statistics;

namespace Siru.Epidemics.Cases;

/// <summary>Where the daily cases stand at the end of a history, and where they are heading, without any model.</summary>
internal sealed class RecentCases
{
    public const int Week = 7;

    /// <summary>Added to both sides of a ratio of counts, so that a handful of cases cannot make it extreme.</summary>
    public const double Cushion = 3;

    // Short enough to notice a turn, and long enough to average some noise away.
    private const int TrendDays = 4;

    public RecentCases(CaseHistory history)
    {
        var all = history.Incidence();
        var daily = all[Math.Max(1, all.Length - 2 * Week)..];

        // A day that towers over the rest of its week is a backlog, which will not come again. Lesser spikes are cut down.
        var tamed = daily.Select((cases, day) =>
        {
            var first = Math.Max(0, Math.Min(day - Week / 2, daily.Length - Week));
            var week = daily.Skip(first).Take(Week).OrderDescending().ToArray();
            return cases > 3 * (week[1] + Cushion) ? week.Median() : Math.Min(cases, 3 * (week.Median() + Cushion));
        }).ToArray();
        Daily = tamed;
        Level = tamed.TakeLast(Week).Average();

        // Like weekdays are compared, where the history is long enough.
        var days = Math.Min(TrendDays, tamed.Length / 2);
        var lag = Math.Min(Week, tamed.Length - days);
        var ratio = (tamed.TakeLast(days).Sum() + Cushion) / (tamed.SkipLast(lag).TakeLast(days).Sum() + Cushion);
        Trend = Math.Clamp(Math.Log(ratio) / lag, -0.15, 0.3);
    }

    /// <summary>The new cases of up to the last two weeks, oldest first.</summary>
    public IReadOnlyList<double> Daily { get; }

    /// <summary>The last week's daily mean.</summary>
    public double Level { get; }

    /// <summary>The rate at which the daily cases grow.</summary>
    public double Trend { get; }
}
