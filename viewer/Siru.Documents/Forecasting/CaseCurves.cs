using Siru.Documents.Data;
using Siru.Documents.Scenes;
using Siru.V1;
using Interval = Siru.Figures.Description.Interval;

namespace Siru.Documents.Forecasting;

/// <summary>The reported counts, made ready to draw and to send. Times are day numbers.</summary>
internal sealed class CaseCurves
{
    /// <summary>
    /// The cases of a gap up to this long are spread over its days, so that weekly reports stand beside a daily curve.
    /// </summary>
    private const int LongestGap = 31;

    private const int DaysOfGrowth = 8;

    /// <summary>The share of the cases at the cut-off below which a curve cannot be told from the axis.</summary>
    private const double Unseen = 0.005;

    public CaseCurves(SceneData data)
    {
        Data = data;
        Cumulative = Curve.Of(data.RowTimes().Zip(data.Values(SceneData.Cumulative)));
        var counts = Cumulative.X.ToArray().Zip(Cumulative.Y.ToArray(), (day, count) => (Day: day, Count: count)).ToList();
        var steps = counts.Zip(counts.Skip(1), (before, now) =>
            (now.Day, Days: (int)(now.Day - before.Day), Rise: now.Count - before.Count));
        Daily = Curve.Of(
            from step in steps
            where step.Days <= LongestGap
            from back in Enumerable.Range(1 - step.Days, step.Days)
            select (step.Day + back, step.Rise / step.Days));
        Counts = counts.ConvertAll(each => new CaseCount { Date = Dates.Iso(Dates.Of(each.Day)), Cumulative = each.Count });
        FirstCutoff = steps.Where(step => step.Rise > 0).Select(step => step.Day).Take(DaysOfGrowth).LastOrDefault(FirstDay);
    }

    public SceneData Data { get; }

    public Curve Cumulative { get; }

    public Curve Daily { get; }

    public IReadOnlyList<CaseCount> Counts { get; }

    public double FirstDay => Cumulative.X.Span[0];

    public double LastDay => Cumulative.X.Span[^1];

    /// <summary>The earliest day that a cut-off is dragged to: before it there is too little to fit.</summary>
    public double FirstCutoff { get; }

    public double CutoffOf(ForecastSpec spec) => Math.Clamp(spec.Until?.DayNumber ?? LastDay, FirstDay, LastDay);

    /// <summary>
    /// The days to show: from the first cases that can be seen to beyond the horizon, with room to drag the cut-off.
    /// </summary>
    public Interval Frame(double cutoff, int horizon, bool isRoomy = false)
    {
        var known = Cumulative.Until(cutoff);
        double least = Unseen * known.Top();
        double takeOff = known.X.Span[Math.Max(0, Array.FindIndex(known.Y.ToArray(), count => count >= least))];
        double reach = Math.Min(LastDay, cutoff + Math.Max(42, (cutoff - takeOff) / 2));
        double end = Math.Max(cutoff + horizon + 1, reach + (isRoomy ? horizon + 1 : horizon / 2));
        return new(Math.Max(FirstDay - 1, Math.Min(takeOff - 7, cutoff - 14)), end);
    }
}
