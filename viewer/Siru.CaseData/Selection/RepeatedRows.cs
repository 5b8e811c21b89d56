using Siru.CaseData.Layout;

namespace Siru.CaseData.Selection;

/// <summary>Settles rows that have the same labels and the same time.</summary>
internal static class RepeatedRows
{
    /// <summary>
    /// A few repeats are slips. Many mean that something unseen tells the rows apart, and then the user must say.
    /// </summary>
    public static void Settle(
        Gathering gathered, int measure, TimeAxis axis, CountKind? given, CountKind? seen, List<DataNote> notes)
    {
        var tracks = gathered.Tracks(measure);
        var repeats = tracks.SelectMany(track => (track.Repeats ?? []).Select(r => (Track: track, Slot: r.Key, Repeat: r.Value)))
            .ToList();
        if (repeats.Count == 0)
        {
            return;
        }

        var areFew = repeats.Count <= Math.Max(
            1, tracks.Sum(t => gathered.Timeline.Count(at => double.IsFinite(t[at.Slot]))) / 10);
        var differ = repeats.Exists(r => r.Repeat.Differs);
        var first = repeats.Where(r => r.Repeat.Differs == differ).MinBy(r => r.Repeat.Line);
        var time = axis.Show(Array.Find(gathered.Timeline, at => at.Slot == first.Slot).Time);
        var what = $"Line {first.Repeat.Line} gives {time} again"
            + (repeats.Count > 1 ? $" (one of {repeats.Count} repeats)" : "");
        if (!differ && (areFew || (given ?? seen) == CountKind.Cumulative))
        {
            notes.Warn($"{what}, with the same value; it was counted once.");
        }
        else if (given == CountKind.Daily)
        {
            repeats.ForEach(r => r.Track[r.Slot] = r.Repeat.Sum);
            notes.Note($"{what}; such rows were added up.");
        }
        else if (given == CountKind.Cumulative || (seen == CountKind.Cumulative && (areFew || axis.HasTimesOfDay)))
        {
            notes.Warn($"{what}, with another value; the largest was kept.");
        }
        else
        {
            throw new CaseDataException(
                $"{what}, and no label tells the rows apart. Give --daily to add such rows up, or --cumulative to keep "
                + "the largest.")
            {
                Flag = "--daily",
            };
        }
    }
}
