namespace Siru.CaseData.Selection;

/// <summary>Turns a column of counts into days with both a cumulative and a daily count, and warns of what is amiss.</summary>
internal static class CaseCounts
{
    public static List<CaseCount> From(double[] times, double[] values, CountKind kind, DataOptions options, List<DataNote> notes)
    {
        var reports = times.Zip(values, (time, value) => (Date: DateOnly.FromDayNumber((int)time), Value: value))
            .Where(report => !double.IsNaN(report.Value)).ToList();
        var steps = reports.Zip(reports.Skip(1), (a, b) => b.Date.DayNumber - a.Date.DayNumber).ToList();
        var spacing = steps.Count > 1 && steps.Min() > 1 && steps.Count(step => step == steps.Min()) * 2 > steps.Count
            ? steps.Min()
            : 1;
        var days = new List<CaseCount>();
        var total = 0.0;
        foreach (var (i, (date, value)) in reports.Index())
        {
            double? daily = kind == CountKind.Daily ? (spacing == 1 ? value : null)
                : i == 0 ? (value == 0 ? 0 : null)
                : steps[i - 1] == 1 ? value - total
                : null;
            total = kind == CountKind.Daily ? total + value : value;
            days.Add(new CaseCount(date, total, daily));
        }

        foreach (var adjustment in options.Adjustments)
        {
            Adjust(days, adjustment, notes);
        }

        WarnOfGaps(days, spacing, kind, notes);
        WarnOfOddCounts(days, notes);
        return days;
    }

    private static void Adjust(List<CaseCount> days, Adjustment adjustment, List<DataNote> notes)
    {
        var first = days.FindIndex(day => day.Date >= adjustment.Date);
        if (first < 0)
        {
            throw new CaseDataException(
                $"--adjust {Wording.Show(adjustment.Date)} is after the last day of the data, {Wording.Show(days[^1].Date)}.")
            {
                Flag = "--adjust",
            };
        }

        for (var i = first; i < days.Count; i++)
        {
            var (date, cumulative, daily) = days[i];
            days[i] = new CaseCount(
                date, cumulative + adjustment.Amount, date == adjustment.Date ? daily + adjustment.Amount : daily);
        }

        notes.Note($"Added {Wording.Show(adjustment.Amount)} from {Wording.Show(adjustment.Date)} on.");
    }

    private static void WarnOfGaps(List<CaseCount> days, int spacing, CountKind kind, List<DataNote> notes)
    {
        if (spacing > 1)
        {
            notes.Warn($"The counts are {spacing} days apart, so no daily counts are given.");
        }

        var gaps = days.Zip(days.Skip(1), (a, b) => (From: a.Date, To: b.Date))
            .Where(gap => gap.To.DayNumber - gap.From.DayNumber > spacing * 1.5)
            .Select(gap => (From: gap.From.AddDays(1), To: gap.To.AddDays(-1))).ToList();
        if (gaps.Count > 0)
        {
            var spans = gaps.Select(gap => Wording.Show(gap.From) + (gap.To > gap.From ? $" to {Wording.Show(gap.To)}" : ""));
            notes.Warn($"{Wording.Count(gaps.Sum(gap => gap.To.DayNumber - gap.From.DayNumber + 1), "day")} missing: "
                + $"{Wording.List(spans)}."
                + (kind == CountKind.Daily ? " The cumulative count lacks any cases of those days." : ""));
        }
    }

    private static void WarnOfOddCounts(List<CaseCount> days, List<DataNote> notes)
    {
        var falls = days.Zip(days.Skip(1)).Where(pair => pair.Second.Cumulative < pair.First.Cumulative)
            .Select(pair =>
                $"{Wording.Show(pair.Second.Date)} (by {Wording.Show(pair.First.Cumulative - pair.Second.Cumulative)})").ToList();
        if (falls.Count > 0)
        {
            notes.Warn($"The cumulative count falls on {Wording.List(falls)}. It was kept as it is; --adjust can take a "
                + "correction out.");
        }

        if (days.FindIndex(day => day.Cumulative < 0) is >= 0 and var negative)
        {
            notes.Warn($"The cumulative count is negative on {Wording.Show(days[negative].Date)}.");
        }

        if (days.FindIndex(day => !double.IsInteger(day.Cumulative)) is >= 0 and var broken)
        {
            notes.Warn($"The count on {Wording.Show(days[broken].Date)} is {Wording.Show(days[broken].Cumulative)}, not a "
                + "whole number.");
        }
    }
}
