using Siru.CaseData.Cells;

namespace Siru.CaseData.Layout;

/// <summary>What one pass over the table learns of a column, in bounded memory.</summary>
internal sealed class Column
{
    private const int MaxTexts = 50_000;

    private readonly Dictionary<string, Entry> _texts = [];
    private readonly Dictionary<string, Entry>.AlternateLookup<ReadOnlySpan<char>> _lookup;
    private readonly bool _keepsNumbers;
    private CellKind _lastKind;
    private double _lastNumber = double.NaN;

    public Column(int index, string name)
    {
        (Index, Name, Heading) = (index, name, new Heading(name));
        _lookup = _texts.GetAlternateLookup<ReadOnlySpan<char>>();
        _keepsNumbers = Heading.IsIdentifier || (Heading.PlaceLevel is not null && !Heading.NamesCounts && !Heading.IsPopulation);
    }

    public int Index { get; }

    public string Name { get; }

    public Heading Heading { get; }

    public NumberSpelling Spelling { get; } = new();

    public long Numbers { get; private set; }

    public long Dates { get; private set; }

    public long Words { get; private set; }

    public double Least { get; private set; } = double.PositiveInfinity;

    public double Greatest { get; private set; } = double.NegativeInfinity;

    /// <summary>How often a number is above the one before it.</summary>
    public long Rises { get; private set; }

    /// <summary>How often it is not.</summary>
    public long Stalls { get; private set; }

    /// <summary>The different cells that are not numbers, or that are codes; the first <see cref="MaxTexts"/> of them.</summary>
    public IReadOnlyCollection<string> Texts => _texts.Keys;

    /// <summary>
    /// The texts as labels: spellings that differ only in case, accents or punctuation are one, under the commonest.
    /// </summary>
    public IReadOnlyList<string> Labels => field ??= MergeSpellings();

    public bool HoldsDates => Dates > 0 && Dates >= Words && Dates >= Numbers;

    public bool HoldsNumbers => Numbers > Dates && Numbers >= Words;

    /// <summary>Whether it sorts rows into groups, as names and codes do and serial numbers and free text do not.</summary>
    public bool HoldsLabels => !HoldsDates && (!HoldsNumbers || _keepsNumbers) && _texts.Count is > 0 and < MaxTexts;

    public void See(ReadOnlySpan<char> cell)
    {
        if (cell.IsEmpty)
        {
            return;
        }

        var number = NumberText.Read(cell);
        if (number.IsNumber)
        {
            SeeNumber(cell, number);
            if (!_keepsNumbers)
            {
                return;
            }
        }

        // Once there are too many different cells to keep, they are taken to go on as they began.
        if (!_lookup.TryGetValue(cell, out var entry) && _texts.Count < MaxTexts)
        {
            _lookup[cell] = entry = new Entry(_lastKind = Cell.KindOf(cell.ToString()));
        }

        entry?.Count += 1;
        Dates += (entry?.Kind ?? _lastKind) == CellKind.Date ? 1 : 0;
        Words += (entry?.Kind ?? _lastKind) == CellKind.Text ? 1 : 0;
    }

    /// <summary>Which of <see cref="Labels"/> a cell is; empty for an empty cell.</summary>
    public string LabelOf(ReadOnlySpan<char> cell) =>
        Labels.Count > 0 && _lookup.TryGetValue(cell, out var entry) ? entry.Label : "";

    /// <summary>The labels that look like slips for a common one: close to it, and on a row or two only.</summary>
    public IEnumerable<string> SlipsFor(string label)
    {
        var rows = _texts.Values.AggregateBy(entry => entry.Label, 0L, (sum, entry) => sum + entry.Count).ToDictionary();
        var rare = Labels.Where(other => rows[other] <= 2).ToList();

        // Where dates run across, one row is all that a region has, and Chile is no slip for China.
        return rows[label] < 10 || 2 * rare.Count > Labels.Count ? [] : rare.Where(other => Names.IsSlipFor(other, label));
    }

    private List<string> MergeSpellings()
    {
        var labels = new List<string>();
        foreach (var spellings in _texts.GroupBy(text => Names.Key(text.Key)))
        {
            labels.Add(spellings.MaxBy(spelling => spelling.Value.Count).Key.Replace('\0', ' '));
            foreach (var spelling in spellings)
            {
                spelling.Value.Label = labels[^1];
            }
        }

        return labels;
    }

    private void SeeNumber(ReadOnlySpan<char> cell, NumberText number)
    {
        var value = number.Value('.');
        Numbers++;
        Spelling.See(cell, number);
        (Least, Greatest) = (Math.Min(Least, value), Math.Max(Greatest, value));
        Rises += value > _lastNumber ? 1 : 0;
        Stalls += value <= _lastNumber ? 1 : 0;
        _lastNumber = value;
    }

    private sealed class Entry(CellKind kind)
    {
        public CellKind Kind => kind;

        public long Count { get; set; }

        public string Label { get; set; } = "";
    }
}
