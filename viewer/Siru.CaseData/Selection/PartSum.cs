using Siru.CaseData.Cells;
using Siru.CaseData.Layout;

namespace Siru.CaseData.Selection;

/// <summary>Makes one series of a region's tracks: its own row where it has one, and otherwise the sum of its parts.</summary>
internal sealed class PartSum(Table table, TimeAxis axis, RegionFilter filter, (double Time, int Slot)[] timeline, bool isRunningTotal)
{
    // A sum that lacks more than this share of itself is no count of the whole.
    private const double Negligible = 0.01;
    private const int LongestGap = 7;

    private readonly SortedSet<int> _incomplete = [];
    private readonly SortedSet<int> _slightlyShort = [];

    /// <summary>A value for each time; NaN where there is none.</summary>
    public double[] Of(List<Track> tracks, List<DataNote> notes)
    {
        var whole = Combine(tracks, notes);
        Report(_incomplete, "Took as missing, since parts of the region have no value then");
        Report(_slightlyShort, "Parts that make up under 1% of the sum have no value on");
        return [.. timeline.Select(at => double.IsFinite(whole[at.Slot]) ? whole[at.Slot] : double.NaN)];

        void Report(SortedSet<int> places, string text)
        {
            if (places.Count > 0)
            {
                notes.Warn($"{text}: {Wording.List(places.Select(i => axis.Show(timeline[i].Time)))}.");
            }
        }
    }

    // Only the outermost split is described; the splits within its parts pass no notes.
    private Track Combine(List<Track> tracks, List<DataNote>? notes)
    {
        var split = tracks.Count < 2 ? -1 : Enumerable.Range(0, table.Labels.Count).FirstOrDefault(i => Splits(tracks, i), -1);
        if (split < 0)
        {
            return tracks is [var only] ? only : Sum(tracks, checkGaps: false);
        }

        var column = table.Labels[split];
        var groups = tracks.GroupBy(track => track.Labels[split]).ToList();
        RefuseUnrelated(column, groups.ConvertAll(group => group.Key));
        var isOwn = groups.ToLookup(group => group.Key.Length == 0 || filter.IsNamed(group.Key) || new Heading(group.Key).IsWhole);
        var parts = isOwn[false].Select(group => Combine([.. group], null)).ToList();
        var description = $"{Wording.Count(parts.Count, "part")} by {Wording.Quote(column.Name)} "
            + $"({Wording.Quote(isOwn[false].Select(group => group.Key), 3)})";
        if (!isOwn[true].Any())
        {
            notes?.Note($"Summed {description}.");
            return Sum(parts, checkGaps: true);
        }

        // A row named "Total" goes before an unnamed one, which then is a remainder.
        var owns = isOwn[true].OrderByDescending(group => new Heading(group.Key).IsWhole)
            .Select(group => Combine([.. group], notes)).ToList();
        var (own, rest) = (new Track([]), Sum(parts, checkGaps: false));
        foreach (var (_, slot) in timeline)
        {
            own[slot] = owns.Select(track => track[slot]).FirstOrDefault(value => value != Track.Absent, Track.Absent);
        }

        var shared = timeline.Where(at => double.IsFinite(own[at.Slot]) && double.IsFinite(rest[at.Slot])).ToList();
        if (shared.Sum(at => own[at.Slot]) < 0.5 * shared.Sum(at => rest[at.Slot]))
        {
            if (column.Heading.PlaceLevel is null || 2 * Filled(own) < Filled(rest))
            {
                notes?.Note($"Summed {description} and the rows that name no part.");
                return Sum([.. parts, own], checkGaps: true);
            }

            notes?.Warn($"The region's own row is smaller than the sum of its {description}.");
        }

        notes?.Note($"Used the region's own row, without its {description}.");
        return FillFromParts(own, rest, notes);
    }

    private int Filled(Track track) => timeline.Count(at => double.IsFinite(track[at.Slot]));

    // Whether rows of one time differ in this column. A note that changes from day to day splits nothing.
    private bool Splits(List<Track> tracks, int label)
    {
        var seen = new string?[timeline.Length];
        foreach (var track in tracks)
        {
            for (var slot = Math.Min(track.Capacity, seen.Length) - 1; slot >= 0; slot--)
            {
                if (track[slot] != Track.Absent && (seen[slot] ??= track.Labels[label]) != track.Labels[label])
                {
                    return true;
                }
            }
        }

        return false;
    }

    private void RefuseUnrelated(Column column, List<string> labels)
    {
        if (filter.Name is null)
        {
            throw RegionFilter.Needed(column, labels);
        }

        if (column.Heading.PlaceLevel < filter.PlaceLevel && !filter.SumsAll)
        {
            var choices = labels.ConvertAll(label => $"{filter.Name}; {label}");
            throw new CaseDataException(
                $"Several places are named {Wording.Quote(filter.Name)}. Choose with {RegionFilter.Flag}: {Wording.Quote(choices)}.")
            { Flag = RegionFilter.Flag, Choices = choices };
        }
    }

    // Publishers change from one row to provinces and back. The parts stand in only if they are of the whole's size.
    private Track FillFromParts(Track own, Track parts, List<DataNote>? notes)
    {
        var (last, filled) = (0.0, new List<string>());
        foreach (var (time, slot) in timeline)
        {
            if (own[slot] == Track.Absent && parts[slot] >= 0.5 * last)
            {
                own[slot] = parts[slot];
                filled.Add(axis.Show(time));
            }

            last = double.IsFinite(own[slot]) ? own[slot] : last;
        }

        if (filled.Count > 0)
        {
            notes?.Note($"Summed the parts where the region has no row of its own: {Wording.List(filled)}.");
        }

        return own;
    }

    private Track Sum(List<Track> parts, bool checkGaps)
    {
        var (sum, lacking) = (new Track([]), new double[timeline.Length]);
        foreach (var part in parts)
        {
            var before = -1;
            for (var i = 0; i < timeline.Length; i++)
            {
                var (slot, value) = (timeline[i].Slot, part[timeline[i].Slot]);
                if (double.IsFinite(value))
                {
                    sum[slot] = double.IsFinite(sum[slot]) ? sum[slot] + value : value;
                    NoteGap(part, before, i, lacking);
                    before = i;
                }
                else if (sum[slot] == Track.Absent)
                {
                    sum[slot] = value;
                }
            }

            NoteGap(part, before, timeline.Length, lacking);
        }

        for (var i = 0; checkGaps && i < timeline.Length; i++)
        {
            var slot = timeline[i].Slot;
            if (lacking[i] > 0 && double.IsFinite(sum[slot]))
            {
                var isSlight = lacking[i] < Negligible * Math.Abs(sum[slot]);
                (isSlight ? _slightlyShort : _incomplete).Add(i);
                sum[slot] = isSlight ? sum[slot] : double.NaN;
            }
        }

        return sum;
    }

    // Empty cells before a part's first cases are no gap, unless there is just one. Nor are rows that are left out of daily counts,
    // which means that there were none, or left out for long, which means that the part went under another name.
    private void NoteGap(Track part, int before, int after, double[] lacking)
    {
        var known = before >= 0 ? before : after;
        if (after - before < 2 || known == timeline.Length || (before < 0 && after > 1))
        {
            return;
        }

        var rowsCount = isRunningTotal && before >= 0 && after - before <= LongestGap + 1;
        for (var i = before + 1; i < after; i++)
        {
            if (double.IsNaN(part[timeline[i].Slot]) || (rowsCount && (after < timeline.Length || after - before == 2)))
            {
                lacking[i] += Math.Abs(part[timeline[known].Slot]);
            }
        }
    }
}
