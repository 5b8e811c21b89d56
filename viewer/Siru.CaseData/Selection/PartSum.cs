using Siru.CaseData.Cells;
using Siru.CaseData.Layout;

namespace Siru.CaseData.Selection;

/// <summary>Makes one series of a region's tracks: its own row where it has one, and otherwise the sum of its parts.</summary>
internal sealed class PartSum(
    Table table, TimeAxis axis, RegionFilter filter, (double Time, int Slot)[] timeline, bool isRunningTotal)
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
        var members = groups.ToDictionary(group => group.Key, group => Combine([.. group], IsOwn(group.Key) ? notes : null));

        // A row named "Total" goes before an unnamed one, which then is a remainder.
        var owns = members.Keys.Where(IsOwn).OrderByDescending(label => new Heading(label).IsWhole).ToList();
        if (owns.Count == 0 && members.Count > 2
            && members.MaxBy(member => Total(member.Value, member.Value)) is var (largest, candidate)
            && AddsUp(candidate, Sum([.. members.Values.Where(track => track != candidate)], checkGaps: false)))
        {
            owns.Add(largest);
            notes?.Note($"{Wording.Quote(largest)} in {Wording.Quote(column.Name)} is the total of the other rows.");
        }

        var names = members.Keys.Except(owns).ToList();
        var parts = names.ConvertAll(name => members[name]);
        var description = $"{Wording.Count(parts.Count, "part")} by {Wording.Quote(column.Name)} ({Wording.Quote(names, 3)})";
        if (owns.Count == 0)
        {
            notes?.Note($"Summed {description}.");
            return Sum(parts, checkGaps: true);
        }

        var (own, rest) = (new Track([]), Sum(parts, checkGaps: false));
        foreach (var (_, slot) in timeline)
        {
            own[slot] = owns.Select(label => members[label][slot]).FirstOrDefault(value => value != Track.Absent, Track.Absent);
        }

        var share = Total(own, rest) / Total(rest, own);
        var isRemainder = share < 0.5 && (column.Heading.PlaceLevel is null || 2 * Filled(own) < Filled(rest));
        if (isRemainder
            || (filter.SumsAll && owns.TrueForAll(label => !new Heading(label).IsWhole) && Math.Abs(share - 1) > 0.05))
        {
            notes?.Note($"Summed {description} and the rows that name no part.");
            return Sum([.. parts, own], checkGaps: true);
        }

        notes?.Note($"Used the region's own row, without its {description}.");
        if (share < 0.95 && !filter.SumsAll)
        {
            notes?.Warn($"That row is smaller than its parts together. {RegionFilter.Flag} "
                + $"{Wording.Quote($"{filter.Name}; all")} adds them to it.");
        }

        return FillFromParts(own, rest, notes);
    }

    private bool IsOwn(string label) => label.Length == 0 || filter.IsNamed(label) || new Heading(label).IsWhole;

    /// <summary>The sum of a track's values at the times when another has one too.</summary>
    private double Total(Track track, Track other) =>
        timeline.Where(at => double.IsFinite(track[at.Slot]) && double.IsFinite(other[at.Slot])).Sum(at => track[at.Slot]);

    // A total may be called anything, or be the age group 0, but it gives itself away by following the sum of the others.
    private bool AddsUp(Track whole, Track parts)
    {
        var slots = timeline.Select(at => at.Slot).Where(slot => whole[slot] > 0 && parts[slot] > 0).ToList();
        return slots.Select(slot => whole[slot]).Distinct().Count() >= 5
            && slots.Count(slot => Math.Abs(whole[slot] - parts[slot]) <= Negligible * whole[slot]) >= 0.9 * slots.Count;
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

        // Two sources count the same cases, and two counties of one name have nothing to do with each other.
        if ((column.Heading.IsVersion || column.Heading.PlaceLevel < filter.PlaceLevel) && !filter.SumsAll)
        {
            var choices = labels.ConvertAll(label => $"{filter.Name}; {label}");
            throw new CaseDataException(
                $"The rows of {Wording.Quote(filter.Name)} differ by {Wording.Quote(column.Name)}, so they are not its parts. "
                + $"Choose with {RegionFilter.Flag}: {Wording.Quote(choices)}.")
            {
                Flag = RegionFilter.Flag,
                Choices = choices,
            };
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

    // Empty cells before a part's first cases are no gap, unless there is just one. Nor are rows that are left out of daily
    // counts, which means that there were none, or left out for long, which means that the part went under another name.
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
