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

        var areFew = AreFew(gathered, measure);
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

    /// <summary>Whether a measure has repeats, and such as a publisher's running total may have.</summary>
    public static bool MayBeSlips(Gathering gathered, int measure, TimeAxis axis) =>
        gathered.Tracks(measure).SelectMany(track => track.Repeats ?? []).ToList() is [_, ..] repeats
        && (axis.HasTimesOfDay || AreFew(gathered, measure) || !repeats.Exists(repeat => repeat.Value.Differs));

    private static bool AreFew(Gathering gathered, int measure)
    {
        var tracks = gathered.Tracks(measure);
        return tracks.Sum(track => track.Repeats?.Count ?? 0)
            <= Math.Max(1, tracks.Sum(track => gathered.Timeline.Count(at => double.IsFinite(track[at.Slot]))) / 10);
    }
}
