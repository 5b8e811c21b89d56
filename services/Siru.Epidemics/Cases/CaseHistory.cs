namespace Siru.Epidemics.Cases;

/// <summary>
/// Cumulative reported cases by day. Day 0 is the first count, the last day has one too, and others may be missing.
/// </summary>
public sealed class CaseHistory
{
    private readonly DateOnly _start;
    private readonly double[] _counts;
    private readonly double[] _filled;

    private CaseHistory(DateOnly start, double[] counts)
    {
        (_start, _counts) = (start, counts);
        _filled = FillGaps(counts);
    }

    public int LastDay => _counts.Length - 1;

    public DateOnly LastDate => DateOf(LastDay);

    public double LastCount => _counts[^1];

    /// <summary>The count on a day, interpolated if it is missing. Beyond either end it is that end's.</summary>
    public double this[int day] => _filled[Math.Clamp(day, 0, LastDay)];

    /// <summary>Gathers counts given in any order. A NaN is a missing day.</summary>
    public static CaseHistory From(IEnumerable<(DateOnly Date, double Cumulative)> counts)
    {
        var known = counts.Where(count => !double.IsNaN(count.Cumulative)).OrderBy(count => count.Date).ToArray();
        if (known.Length == 0)
        {
            throw new InvalidForecastException("cases", $"There are no counts.");
        }

        var (start, end) = (known[0].Date, known[^1].Date);
        if (end.DayNumber - start.DayNumber >= ForecastLimits.MaxSeriesDays)
        {
            throw new InvalidForecastException("cases", $"The counts span more than {ForecastLimits.MaxSeriesDays} days.");
        }

        // A fitted course reaches years to either side of the data, and must stay on the calendar.
        if (start.Year < 100 || end.Year > 9900)
        {
            throw new InvalidForecastException("cases", $"The counts' dates must lie in the years 100 to 9900.");
        }

        var byDay = new double[end.DayNumber - start.DayNumber + 1];
        Array.Fill(byDay, double.NaN);
        foreach (var (date, cumulative) in known)
        {
            ref var slot = ref byDay[date.DayNumber - start.DayNumber];
            if (!double.IsFinite(cumulative) || (!double.IsNaN(slot) && slot != cumulative))
            {
                var fault = double.IsFinite(cumulative) ? "two different counts" : "an infinite count";
                throw new InvalidForecastException("cases", $"{date:O} has {fault}.");
            }

            slot = cumulative;
        }

        return new CaseHistory(start, byDay);
    }

    public DateOnly DateOf(int day) => _start.AddDays(day);

    public int DayOf(DateOnly date) => date.DayNumber - _start.DayNumber;

    public bool HasCount(int day) => day >= 0 && day <= LastDay && !double.IsNaN(_counts[day]);

    /// <summary>The days from one to another, both included, that have a count.</summary>
    public int[] CountedDays(int first, int last) => [.. Enumerable.Range(first, Math.Max(0, last - first + 1)).Where(HasCount)];

    /// <summary>What was known on a date.</summary>
    public CaseHistory Until(DateOnly? cutoff)
    {
        if (cutoff is not { } date || date >= LastDate)
        {
            return this;
        }

        return CountedDays(0, DayOf(date)) is [.., var last]
            ? new CaseHistory(_start, _counts[..(last + 1)])
            : throw new InvalidForecastException("until", $"The counts begin on {_start:O}, after the cut-off {date:O}.");
    }

    /// <summary>
    /// Each day's new cases, for judging level and trend. Days without a report share the next report's cases, and a count
    /// that falls is a correction of the past, which says nothing about that day.
    /// </summary>
    public double[] Incidence()
    {
        const int LongestPause = 7;
        var daily = new double[_counts.Length];
        double WeekTo(int day) => daily[Math.Max(day - 6, 0)..(day + 1)].Average();
        var reported = 0;
        for (var day = 1; day <= LastDay; day++)
        {
            if (_filled[day] - _filled[day - 1] is not 0 and var step)
            {
                var shared = Math.Min(day - reported, LongestPause);
                daily.AsSpan(day - shared + 1, shared).Fill(step > 0 ? step / shared : Math.Min(-step, WeekTo(reported)));
                reported = day;
            }
        }

        // Where cases are too many for a day to have none, silence at the end means that the report is still to come.
        if (LastDay - reported < LongestPause && WeekTo(reported) > 10)
        {
            daily.AsSpan(reported + 1).Fill(WeekTo(reported));
        }

        return daily;
    }

    private static double[] FillGaps(double[] counts)
    {
        var filled = (double[])counts.Clone();
        for (int known = 0, day = 1; day < filled.Length; day++)
        {
            if (double.IsNaN(filled[day]))
            {
                continue;
            }

            for (var gap = known + 1; gap < day; gap++)
            {
                filled[gap] = double.Lerp(filled[known], filled[day], (double)(gap - known) / (day - known));
            }

            known = day;
        }

        return filled;
    }
}
