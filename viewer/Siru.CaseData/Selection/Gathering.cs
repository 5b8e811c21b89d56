using Siru.CaseData.Cells;
using Siru.CaseData.Layout;
using Siru.CaseData.Sources;

namespace Siru.CaseData.Selection;

/// <summary>A pass over a table that keeps only the wanted measures of the wanted rows.</summary>
internal sealed class Gathering(
    Table table, TimeAxis axis, RegionFilter filter, IReadOnlyList<(Measure Measure, char Mark)> wanted)
{
    private const long MaxValues = 50_000_000;

    private readonly Dictionary<(double Time, int Replicate), int> _slots = [];
    private readonly Dictionary<string, Track[]> _tracks = [];
    private readonly LabelReader _labels = new(table);
    private readonly (Column, bool IsReplicate)[] _labelColumns =
        [.. table.Labels.Select(column => (column, TellsReplicates(column, filter)))];

    private readonly Tally _undated = new();
    private readonly Tally _unreadable = new();
    private readonly Tally _ragged = new();
    private readonly Dictionary<(Track, double Time), int> _replicates = [];
    private char[] _key = new char[256];
    private long _values;

    /// <summary>
    /// Whether each row is a measurement of its own: its time of day counts, and a time that comes again gets another slot.
    /// </summary>
    public bool KeepsReplicates { get; init; }

    /// <summary>The times that were met, rising, each with its slot in the tracks.</summary>
    public (double Time, int Slot)[] Timeline { get; private set; } = [];

    /// <summary>Whether a label tells repeated measurements apart. Within a region, an ID may as well name its parts.</summary>
    public static bool TellsReplicates(Column label, RegionFilter filter) =>
        !filter.SumsAll && (label.Heading.IsReplicate || (filter.Name is null && Names.Fold(label.Name) == "id"));

    public List<Track> Tracks(int measure) =>
        [.. _tracks.Values.Select(tracks => tracks[measure]).Where(track => track.Capacity > 0)];

    public Gathering Read(IEnumerable<Row> rows, List<DataNote> notes)
    {
        foreach (var row in rows)
        {
            _labels.Advance(row);
            var admitted = filter.Admits(row, _labels);
            if (row.Width > table.Header.Names.Length)
            {
                SeeRagged(row, admitted);
            }
            else if (admitted)
            {
                Take(row);
            }
        }

        Timeline = [.. _slots.Select(slot => (slot.Key.Time, slot.Value)).Order()];
        _undated.Report(notes, "Left out", "row", "with no date or time");
        _unreadable.Report(notes, "Took as missing", "cell", "with no readable number");
        _ragged.Report(notes, "Left out", "row", "with more cells than the header");
        return this;
    }

    // An unquoted 1,234 or "Korea, South" moves every later cell into the wrong column.
    private void SeeRagged(Row row, bool admitted)
    {
        var cells = row.ToArray();
        if (!cells.Any(cell => Cell.KindOf(cell) is CellKind.Number))
        {
            return;
        }

        if (admitted && (axis.Across.Length > 0 || !double.IsNaN(axis.Of(row))
            || cells.Any(c => Cell.KindOf(c) is CellKind.Date)))
        {
            throw new CaseDataException($"Line {row.Line} has {row.Width} cells, but the table has {table.Header.Names.Length} "
                + $"columns. Put quotes around any name or number that holds a '{table.Separator}'.");
        }

        _ragged.Add(row.Line, string.Join(table.Separator ?? ',', cells));
    }

    private void Take(Row row)
    {
        var time = axis.Across.Length > 0 ? 0 : axis.Of(row);
        if (double.IsNaN(time))
        {
            SeeUndated(row);
            return;
        }

        var tracks = TracksOf(row);
        for (var m = 0; m < tracks.Length; m++)
        {
            var (measure, mark) = wanted[m];
            if (measure.Label is not null && _labels.Text(row, table.MeasureColumn!) != measure.Label)
            {
                continue;
            }

            if (axis.Across.Length == 0)
            {
                Put(tracks[m], KeepsReplicates ? time + axis.ShareOfDay(row) : time, row, measure.Values.Index, mark);
            }

            for (var i = 0; i < axis.Across.Length; i++)
            {
                Put(tracks[m], axis.Across[i], row, table.Header.TimesAcross[i], mark);
            }
        }
    }

    // Notes, units and totals have no date. A row of numbers whose date is merely misspelled must not vanish with them.
    private void SeeUndated(Row row)
    {
        var cells = row.ToArray();
        if (!wanted.Any(w => NumberText.Read(row[w.Measure.Values.Index]).IsNumber)
            || cells.Any(cell => new Heading(cell).IsTotal))
        {
            return;
        }

        var cell = row[axis.Columns[^1].Index];
        if (cell.ContainsAnyInRange('0', '9') && !cell.StartsWith('#'))
        {
            throw axis.Unreadable(row.Line, cell);
        }

        _undated.Add(row.Line, string.Join(table.Separator ?? ',', cells));
    }

    private void Put(Track track, double time, Row row, int column, char decimalMark)
    {
        var value = NumberText.Read(row[column]).Value(decimalMark);
        if (double.IsNaN(value) && !Cell.IsMissing(row[column]))
        {
            _unreadable.Add(row.Line, row[column]);
        }

        var slot = SlotOf(time, 0);
        if (KeepsReplicates && track[slot] != Track.Absent)
        {
            slot = SlotOf(time, _replicates[(track, time)] = _replicates.GetValueOrDefault((track, time)) + 1);
        }

        _values -= track.Capacity;
        track.Add(slot, value, row.Line);
        if ((_values += track.Capacity) > MaxValues)
        {
            throw new CaseDataException($"The rows to be summed hold more than {MaxValues} values. Choose a smaller --region.")
            {
                Flag = RegionFilter.Flag,
            };
        }
    }

    private int SlotOf(double time, int replicate) =>
        _slots.TryGetValue((time, replicate), out var slot) ? slot : _slots[(time, replicate)] = _slots.Count;

    private Track[] TracksOf(Row row)
    {
        var length = 0;
        foreach (var (column, isReplicate) in _labelColumns)
        {
            var label = KeepsReplicates && isReplicate ? "" : _labels.Text(row, column);
            if (length + label.Length >= _key.Length)
            {
                Array.Resize(ref _key, 2 * (length + label.Length));
            }

            label.CopyTo(_key.AsSpan(length));
            length += label.Length;
            _key[length++] = '\0';
        }

        var lookup = _tracks.GetAlternateLookup<ReadOnlySpan<char>>();
        if (!lookup.TryGetValue(_key.AsSpan(0, length), out var tracks))
        {
            var key = new string(_key, 0, length);
            var labels = key.Split('\0');
            _tracks[key] = tracks = [.. wanted.Select(_ => new Track(labels))];
        }

        return tracks;
    }

    /// <summary>Counts a kind of fault and keeps its first few places.</summary>
    private sealed class Tally
    {
        private readonly List<string> _first = [];
        private long _count;

        public void Add(int line, ReadOnlySpan<char> text)
        {
            if (_count++ < 3)
            {
                _first.Add($"line {line}, {Wording.Quote(text)}");
            }
        }

        public void Report(List<DataNote> notes, string action, string noun, string fault)
        {
            if (_count > 0)
            {
                notes.Warn($"{action} {Wording.Count(_count, noun)} {fault}: {string.Join("; ", _first)}.");
            }
        }
    }
}
