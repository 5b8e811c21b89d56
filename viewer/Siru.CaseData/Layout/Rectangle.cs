using Siru.CaseData.Cells;
using Siru.CaseData.Sources;

namespace Siru.CaseData.Layout;

/// <summary>
/// A grid that is all numbers, but for titles, a header and the names of rows. What may be numbers is kept as numbers:
/// only the model knows the shape that it wants.
/// </summary>
internal sealed class Rectangle
{
    private readonly char? _separator;
    private readonly List<Line> _rows = [];
    private readonly int _margin;
    private readonly int _left;
    private readonly bool _isNumbered;

    public Rectangle(IGrid grid, int maxCells, CancellationToken cancellation)
    {
        _separator = grid.Separator;
        var cells = 0;
        foreach (var row in grid.Rows().Where(row => !IsComment(row)))
        {
            cancellation.ThrowIfCancellationRequested();
            _rows.Add(new Line(row.Line, row.ToArray()[..row.Width]));
            if ((cells += row.Width) > maxCells)
            {
                throw new CaseDataException($"It has more than the limit of {maxCells} cells.");
            }
        }

        var above = _rows.TakeWhile(row => !row.Cells.Any(IsNumber)).ToList();
        _rows.RemoveRange(0, above.Count);
        if (_rows.Count == 0)
        {
            throw new CaseDataException("It holds no numbers.");
        }

        // A sheet's table need not start in its first column.
        var width = _rows.Max(row => row.Cells.Length);
        _margin = _rows.Min(row => Array.FindIndex(row.Cells, cell => cell.Length > 0));
        var header = HeaderAmong(above, width);
        var isShort = header is not null && LacksCorner(header, width);

        // One word above two columns is a title, unless the columns may be the halves of numbers with decimal commas.
        var mayBeHalves = _separator == ',' && _rows.TrueForAll(row => row.Cells.All(cell => long.TryParse(cell, out _)));
        header = !isShort && width == 2 && header?.Cells.Length == 1 && !mayBeHalves ? null : header;
        _left = _margin + (isShort || HasRowNames(header) ? 1 : 0);

        // R and pandas number the rows even where the next column names them.
        if (_left > _margin && _left + 1 < width && IsCount(_margin) && HoldsNames(_left))
        {
            (_margin, _left) = (_margin + 1, _left + 1);
        }

        _isNumbered = (isShort || header?.At(_margin) is "" or "Unnamed: 0") && IsCount(_margin);
        Width = Math.Max(width, header?.Cells.Length ?? 0) - _left;
        ColumnNames = header is null ? [] : [.. Enumerable.Range(isShort ? _left - 1 : _left, Width).Select(header.At)];
        if (!isShort && header?.Cells.Length < width && _rows.Find(row => row.Cells.Length == width) is { } wide)
        {
            throw new CaseDataException(
                $"Row {wide.Number} has {width} cells, and the header has {header.Cells.Length}."
                + (_separator == ',' ? " If the commas are decimal marks, write points." : ""));
        }
    }

    /// <summary>How many numbers a row has.</summary>
    public int Width { get; }

    public string[] ColumnNames { get; }

    public string[] RowNames(List<DataNote> notes)
    {
        string[] names = _left > _margin ? [.. _rows.Select(row => row.At(_margin))] : [];
        if (names.Length > 0 && _isNumbered && HasOwnTimes(notes))
        {
            return [];
        }

        if (2 * names.Count(name => Cell.KindOf(name) == CellKind.Date) <= names.Length)
        {
            return names;
        }

        try
        {
            var dates = new DateReader(names, null, notes);
            return [.. _rows.Select(row => DateText.ShareOfDay(row.At(_margin)) > 0
                ? throw Fault(row, _margin, "has a time of day. Write the times as numbers")
                : Wording.Show(dates.Read(row.At(_margin)) ?? throw Fault(row, _margin, "is not a date")))];
        }
        catch (CaseDataException doubt) when (doubt.Flag is not null)
        {
            throw new CaseDataException("Its dates may have the day or the month first. Write them as YYYY-MM-DD.", doubt);
        }
    }

    public double[] Numbers(List<DataNote> notes)
    {
        var (numbers, spelling) = (new List<NumberText>(), new NumberSpelling());
        foreach (var row in _rows)
        {
            for (var column = _left; column < _left + Width; column++)
            {
                var number = NumberText.Read(row.At(column));
                numbers.Add(number.IsNumber ? number : throw Fault(row, column, "is not a number"));
                spelling.See(row.At(column), number);
            }
        }

        var mark = spelling.DecimalMark(_separator, notes);
        return [.. numbers.Select(number => number.Value(mark))];
    }

    // A spreadsheet's error, such as #N/A, starts like a comment.
    private static bool IsComment(Row row) =>
        (row.IsComment && row[0] is not ("#N/A" or ['#', not ' ', .., '!' or '?'])) || row[0].StartsWith('%');

    private static bool IsNumber(string cell) => NumberText.Read(cell).IsNumber;

    private static bool IsName(string cell) => Cell.KindOf(cell) is CellKind.Text or CellKind.Date;

    private static CaseDataException Fault(Line row, int column, string complaint) => new(
        $"Row {row.Number}, column {column + 1}"
        + (row.At(column) is { Length: > 0 } cell ? $": {Wording.Quote(cell)} {complaint}." : " is empty. Fill it in."));

    /// <summary>The fullest of the rows of words above the numbers, or else the first row if its numbers are names.</summary>
    private Line? HeaderAmong(List<Line> above, int width)
    {
        // A row of marks for "no value", or of a date alone, is data that has been left out, and no title.
        if (above.LastOrDefault() is { } last && (last.Cells.All(cell => Cell.IsMissing(cell) || cell.StartsWith('#'))
            || (Cell.KindOf(last.At(_margin)) == CellKind.Date && Cell.KindOf(_rows[0].At(_margin)) == CellKind.Date)
            || (last.Cells.Length > _margin + 1 && last.Cells.Skip(_margin + 1).All(cell => Cell.IsMissing(cell)))))
        {
            _rows.Insert(0, last);
            return HeaderAmong(above[..^1], width);
        }

        var words = above.Where(row => row.Cells.Length >= width || row.Cells.Length == width - 1 && row == above[^1])
            .MaxBy(row => row.Cells.Length == width ? 1 : 0);
        if (_rows.Count == 1 || !IsHeader(_rows[0], width) || words?.Cells.Length == width)
        {
            // With spaces between the cells, a title is cut into words.
            return _separator == ' ' && words?.Cells.Length > width ? null : words;
        }

        var first = _rows[0];
        _rows.RemoveAt(0);
        return first;
    }

    private bool IsHeader(Line first, int width)
    {
        var (corner, rest) = (first.At(_margin), first.Cells[(_margin + 1)..]);
        var down = _rows.Skip(1).Select(row => row.At(_margin)).ToList();
        var rises = rest.All(IsNumber) && rest.Select(cell => NumberText.Read(cell).WithPoint).ToList() is var values
            && values.TrueForAll(double.IsInteger) && values.Zip(values.Skip(1)).All(pair => pair.First < pair.Second);
        return 2 * rest.Count(IsName) > rest.Length && rest.Length > 1
            || (!IsNumber(corner) && rest.SequenceEqual(down))
            || (corner.Length == 0 && rises)
            || (IsName(corner) && rises && rest.Length > 1 && down.TrueForAll(IsNumber))
            || (first.Cells.Length == width - 1 && first.Cells[_margin..].SequenceEqual(down) && down.Count > 1);
    }

    // R's write.table gives the names of the rows no heading.
    private bool LacksCorner(Line header, int width) =>
        header.Cells.Length == width - 1 && _rows.TrueForAll(row => row.Cells.Length == width)
        && (_rows.TrueForAll(row => IsName(row.At(_margin)))
            || ((width > 2 || _separator == ' ') && IsCount(_margin)));

    // The numbers that R and pandas give the rows would be taken for a table's times, though it has a column of them.
    private bool HasOwnTimes(List<DataNote> notes)
    {
        if (Width < 2 || ColumnNames.Any(name => new Heading(name) is { IsTime: true } or { IsDate: true }))
        {
            return Width >= 2;
        }

        var first = _rows.ConvertAll(row => NumberText.Read(row.At(_left)).Value('.'));
        var rises = first.Zip(first.Skip(1)).All(pair => pair.First < pair.Second);
        if (rises && Width != _rows.Count)
        {
            notes.Note("Left out the first column, which only numbers the rows. To keep it, give it a heading.");
        }

        return rises;
    }

    private bool IsCount(int column) =>
        _rows.Index().All(row => row.Item.At(column) == $"{row.Index + (_rows[0].At(column) == "0" ? 0 : 1)}");

    private bool HoldsNames(int column) => 2 * _rows.Count(row => IsName(row.At(column))) > _rows.Count;

    private bool HasRowNames(Line? header)
    {
        var down = _rows.ConvertAll(row => row.At(_margin));
        return _rows.Exists(row => row.Cells.Length > _margin + 1) && (HoldsNames(_margin)
            || header?.At(_margin) is "" or "Unnamed: 0"
            || (header is not null && header.Cells.Skip(_margin + 1).SequenceEqual(down)));
    }

    private sealed record Line(int Number, string[] Cells)
    {
        public string At(int column) => column < Cells.Length ? Cells[column] : "";
    }
}
