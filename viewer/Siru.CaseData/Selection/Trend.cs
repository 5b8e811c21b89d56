using Siru.CaseData.Layout;

namespace Siru.CaseData.Selection;

/// <summary>
/// How often, and how far, values rise and fall from one time to the next: what tells totals from daily counts.
/// </summary>
internal readonly record struct Trend(long Rises, long Falls, double Risen, double Fallen)
{
    public long Changes => Rises + Falls;

    /// <summary>
    /// What the values look like, or null if they could be either. A running total falls only when it is corrected.
    /// </summary>
    public CountKind? Shape => ((double)Falls / Changes, Fallen / Risen) switch
    {
        _ when Falls == 0 => CountKind.Cumulative,
        ( <= 0.1, < 0.5) or ( <= 0.2, <= 0.03) => CountKind.Cumulative,
        (_, < 0.25) when Falls == 1 => CountKind.Cumulative,
        ( <= 0.05, _) => CountKind.Cumulative,
        ( >= 0.2, >= 0.1) when Falls > 1 => CountKind.Daily,
        _ => null,
    };

    public static Trend Of(Gathering gathered, int measure)
    {
        var trend = default(Trend);
        foreach (var track in gathered.Tracks(measure))
        {
            var last = double.NaN;
            foreach (var (_, slot) in gathered.Timeline)
            {
                if (double.IsFinite(track[slot]))
                {
                    (var step, last) = (track[slot] - last, track[slot]);
                    trend = step > 0 ? trend with { Rises = trend.Rises + 1, Risen = trend.Risen + step }
                        : step < 0 ? trend with { Falls = trend.Falls + 1, Fallen = trend.Fallen - step }
                        : trend;
                }
            }
        }

        return trend;
    }

    /// <summary>What a measure holds, by its name and then its shape; null if neither tells, or they disagree.</summary>
    public CountKind? KindOf(Measure measure) => measure.Heading switch
    {
        { IsRunningSum: true } => CountKind.Cumulative,
        { IsIncrement: true } => CountKind.Daily,

        // "Total" may be a total over places, or of those who are ill now.
        { IsTotal: true } => Shape == CountKind.Daily ? null : CountKind.Cumulative,
        _ => Shape,
    };
}
