namespace Siru.CaseData.Selection;

/// <summary>Rows with the same labels and the same time.</summary>
internal readonly record struct Repeat(double Sum, bool Differs, int Line);

/// <summary>One measure of the rows that have the same labels, by slot: the number of a time, in the order first met.</summary>
internal sealed class Track(string[] labels)
{
    /// <summary>No row has this time. A row whose cell is empty has NaN.</summary>
    public const double Absent = double.NegativeInfinity;

    private double[] _values = [];

    public string[] Labels => labels;

    public int Capacity => _values.Length;

    /// <summary>The slots that were given more than once. The track itself holds the largest of their values.</summary>
    public Dictionary<int, Repeat>? Repeats { get; private set; }

    public double this[int slot]
    {
        get => slot < _values.Length ? _values[slot] : Absent;
        set
        {
            if (slot >= _values.Length)
            {
                var filled = _values.Length;
                Array.Resize(ref _values, Math.Max(slot + 1, filled + (filled / 2) + 16));
                _values.AsSpan(filled).Fill(Absent);
            }

            _values[slot] = value;
        }
    }

    public void Add(int slot, double value, int line)
    {
        var old = this[slot];
        if (!double.IsFinite(old))
        {
            this[slot] = value;
        }
        else if (!double.IsNaN(value))
        {
            var repeat = (Repeats ??= []).GetValueOrDefault(slot, new Repeat(old, false, line));
            Repeats[slot] = repeat with { Sum = repeat.Sum + value, Differs = repeat.Differs || value != old };
            this[slot] = Math.Max(old, value);
        }
    }
}
