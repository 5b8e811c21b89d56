using Siru.Documents.Models;
using Siru.Figures.Description;
using Siru.V1;

namespace Siru.Documents.Solving;

/// <summary>
/// A run's samples, column by column, as they arrive. Old ones can be dropped, so an endless run takes bounded room.
/// </summary>
internal sealed class Trajectory
{
    private readonly Dictionary<string, int> _indices = [];
    private readonly double[][] _columns;
    private readonly double[][] _extents;
    private readonly (Family Family, int[] Columns)[] _families;
    private int _start;
    private long _surveyed;

    /// <param name="names">The columns that arrive.</param>
    /// <param name="families">Those that get a column for their total, under their name, and one for their mean.</param>
    public Trajectory(IReadOnlyList<string> names, params IEnumerable<Family> families)
    {
        Names = names;
        foreach (var (index, name) in names.Index())
        {
            _indices.TryAdd(name, index);
        }

        _families = [.. families.Where(family => family.Shown.All(Has))
            .Select(family => (family, family.Shown.Select(name => _indices[name]).ToArray()))];
        foreach (var (index, (family, _)) in _families.Index())
        {
            (_indices[family.Name], _indices[family.Mean]) = (names.Count + 2 * index, names.Count + 2 * index + 1);
        }

        _columns = [.. Enumerable.Repeat(Array.Empty<double>(), names.Count + 2 * _families.Length)];
        _extents = [.. _columns.Select(_ => NoExtent)];
    }

    public static Trajectory Empty { get; } = new(["t"]);

    /// <summary>The columns' names; the first is time.</summary>
    public IReadOnlyList<string> Names { get; }

    public int Count { get; private set; }

    /// <summary>How many samples have been dropped from the front.</summary>
    public long Dropped { get; private set; }

    public int Capacity => _columns[0].Length;

    /// <summary>How the run ended; null while it goes on.</summary>
    public SimulationSummary? Summary { get; set; }

    public List<RunWarning> Warnings { get; } = [];

    public ReadOnlyMemory<double> Times => _columns[0].AsMemory(_start, Count);

    public double LastTime => Count > 0 ? Times.Span[^1] : double.NaN;

    private static double[] NoExtent => [double.PositiveInfinity, double.PositiveInfinity, double.NegativeInfinity];

    /// <summary>A column, or nothing if the run has none of that name.</summary>
    public ReadOnlyMemory<double> this[string name] =>
        _indices.TryGetValue(name, out int index) ? _columns[index].AsMemory(_start, Count) : default;

    public bool Has(string name) => _indices.ContainsKey(name);

    /// <summary>The least, the least positive and the greatest value of a column, as far as it has been surveyed.</summary>
    public ReadOnlyMemory<double> Extent(string name) => _indices.TryGetValue(name, out int index) ? _extents[index] : default;

    /// <summary>A family's shown elements at a time. Those that the run lacks are not numbers.</summary>
    public double[] At(Family family, double time)
    {
        double index = Samples.IndexOf(Times.Span, time);
        return [.. family.Shown.Select(name => Samples.At(this[name].Span, index))];
    }

    public void Append(ReadOnlySpan<double> rows)
    {
        int added = rows.Length / Names.Count;
        bool isFull = _start + Count + added > Capacity;
        int capacity = Count + added > Capacity * 0.75 ? (Count + added) * 3 / 2 : Capacity;
        for (int c = 0; c < _columns.Length; c++)
        {
            if (isFull)
            {
                double[] room = capacity > _columns[c].Length ? new double[capacity] : _columns[c];
                Array.Copy(_columns[c], _start, room, 0, Count);
                _columns[c] = room;
            }

            var target = _columns[c].AsSpan((isFull ? 0 : _start) + Count, added);
            for (int row = 0; row < added; row++)
            {
                target[row] =
                    c < Names.Count ? rows[row * Names.Count + c] : Summed(rows[(row * Names.Count)..], c - Names.Count);
            }
        }

        (_start, Count) = (isFull ? 0 : _start, Count + added);
    }

    /// <summary>Takes the first so many samples into the extents, which axes are fitted to. The extents never shrink.</summary>
    public void Survey(int count)
    {
        int from = (int)Math.Clamp(_surveyed - Dropped, 0, count);
        _surveyed = Math.Max(_surveyed, Dropped + count);
        foreach (var (column, extent) in _columns.Zip(_extents))
        {
            foreach (double value in column.AsSpan(_start + from, count - from))
            {
                if (Math.Abs(value) < 1e300)
                {
                    extent[0] = Math.Min(extent[0], value);
                    extent[1] = value > 1e-290 ? Math.Min(extent[1], value) : extent[1];
                    extent[2] = Math.Max(extent[2], value);
                }
            }
        }
    }

    /// <summary>Surveys anew, up to where a blow-up takes off. Axes that held its last values would show nothing else.</summary>
    public void SurveyBeforeBlowUp()
    {
        const double TakeOff = 20;
        double[] sizes =
            [.. Enumerable.Range(_start, Count).Select(row => _columns.Skip(1).Sum(column => Math.Abs(column[row])))];
        double usual = sizes.Take(Count / 2).DefaultIfEmpty().Max();
        int count = Array.FindIndex(sizes, size => size > TakeOff * usual);
        if (usual > 0 && count > 0)
        {
            Array.ForEach(_extents, extent => NoExtent.CopyTo(extent, 0));
            _surveyed = 0;
            Survey(count);
        }
    }

    /// <summary>By what factor a column's range grew in the last quarter of a run that has ended; else 1.</summary>
    public double LateGrowth(string name)
    {
        var values = this[name].Span;
        var (low, high, early) = (double.PositiveInfinity, double.NegativeInfinity, 0.0);
        for (int i = 0; Summary is not null && i < values.Length && double.IsFinite(values[i]); i++)
        {
            (low, high) = (Math.Min(low, values[i]), Math.Max(high, values[i]));
            early = i <= values.Length * 0.75 ? high - low : early;
        }

        return early > 0 ? (high - low) / early : 1;
    }

    public void Drop(int count) => (_start, Count, Dropped) = (_start + count, Count - count, Dropped + count);

    /// <summary>How many times a column swings from well below the middle of its range to well above.</summary>
    public int Swings(string name)
    {
        int swings = 0;
        bool isLow = false;
        var extent = Extent(name).Span;
        foreach (double value in this[name].Span)
        {
            double share = (value - extent[0]) / (extent[2] - extent[0]);
            swings += isLow && share > 0.6 ? 1 : 0;
            isLow = share < 0.4 || (isLow && share <= 0.6);
        }

        return swings;
    }

    private double Summed(ReadOnlySpan<double> row, int extra)
    {
        var (family, columns) = _families[extra / 2];
        double sum = 0;
        foreach (int column in columns)
        {
            sum += row[column];
        }

        return extra % 2 == 0 ? sum * (family.Count / (double)columns.Length) : sum / columns.Length;
    }
}
