namespace Siru.CaseData.Sources;

/// <summary>A table as rows of text, which can be read any number of times.</summary>
internal interface IGrid
{
    /// <summary>The character between cells, or null for a workbook.</summary>
    char? Separator { get; }

    /// <summary>The rows that are not empty. One <see cref="Row"/> is filled again for each, so that memory stays flat.</summary>
    IEnumerable<Row> Rows();
}

/// <summary>The trimmed cells of one row. A cell beyond the end is empty.</summary>
internal sealed class Row
{
    private readonly List<int> _ends = [0];
    private char[] _text = new char[256];

    /// <summary>The line of the file, or the row of the sheet, from 1.</summary>
    public int Line { get; private set; }

    public int Count => _ends.Count - 1;

    /// <summary>The number of cells up to the last one that holds something.</summary>
    public int Width { get; private set; }

    public bool IsComment => this[0].StartsWith('#') || this[0].StartsWith("//");

    public ReadOnlySpan<char> this[int column] => column < Count ? _text.AsSpan(_ends[column].._ends[column + 1]) : default;

    public void Start(int line)
    {
        (Line, Width) = (line, 0);
        _ends.RemoveRange(1, Count);
    }

    public void Add(ReadOnlySpan<char> cell)
    {
        cell = cell.Trim();
        if (!cell.IsEmpty && (cell[0] > '\u2000' || cell[^1] > '\u2000'))
        {
            cell = cell.Trim("\uFEFF\u200B\u200E\u200F").Trim();
        }

        var start = _ends[^1];
        if (start + cell.Length > _text.Length)
        {
            Array.Resize(ref _text, 2 * (start + cell.Length));
        }

        cell.CopyTo(_text.AsSpan(start));
        _ends.Add(start + cell.Length);
        Width = cell.IsEmpty ? Width : Count;
    }

    public string[] ToArray() => [.. Enumerable.Range(0, Count).Select(column => this[column].ToString())];
}
