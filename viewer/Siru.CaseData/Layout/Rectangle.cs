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
    private readonly List<DataNote> _notes;
    private readonly Line? _header;
    private readonly List<int> _columns;
    private readonly int? _names;

    public Rectangle(IGrid grid, int maxCells, List<DataNote> notes, CancellationToken cancellation)
    {
        (_separator, _notes) = (grid.Separator, notes);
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
        if (!isShort && header?.Cells.Length < width && _rows.Find(row => row.Cells.Length == width) is { } wide)
        {
            throw new CaseDataException(
                $"Row {wide.Number} has {width} cells, and the header has {header.Cells.Length}."
                + (_separator == ',' ? " If the commas are decimal marks, write points." : ""));
        }

        _header = isShort ? header! with { Cells = ["", .. header.Cells] } : header;
        _columns = [.. Enumerable.Range(_margin, Math.Max(width, _header?.Cells.Length ?? 0) - _margin)];
        _names = TakeNames();
    }

    /// <summary>How many numbers a row has.</summary>
    public int Width => _columns.Count;

    public string[] ColumnNames => _header is null ? [] : [.. _columns.Select(_header.At)];

    public string[] RowNames()
    {
        if (_names is not { } column)
        {
            return [];
        }

        string[] names = [.. _rows.Select(row => row.At(column))];
        if (!HoldsDates(column))
        {
            return names;
        }

        try
        {
            var dates = new DateReader(names, null, _notes);
            return [.. _rows.Select(row => DateText.ShareOfDay(row.At(column)) > 0
                ? throw Fault(row, column, "has a time of day. Write the times as numbers")
                : Wording.Show(dates.Read(row.At(column)) ?? throw Fault(row, column, "is not a date")))];
        }
        catch (CaseDataException doubt) when (doubt.Flag is not null)
        {
            throw new CaseDataException("Its dates may have the day or the month first. Write them as YYYY-MM-DD.", doubt);
        }
    }

    public double[] Numbers()
    {
        var (numbers, spelling) = (new List<NumberText>(), new NumberSpelling());
        foreach (var row in _rows)
        {
            foreach (var column in _columns)
            {
                var number = NumberText.Read(row.At(column));
                numbers.Add(number.IsNumber ? number : throw Fault(row, column, "is not a number"));
                spelling.See(row.At(column), number);
            }
        }

        var mark = spelling.DecimalMark(_separator, _notes);
        return [.. numbers.Select(number => number.Value(mark))];
    }

    // A spreadsheet's error, such as #N/A, starts like a comment.
    private static bool IsComment(Row row) =>
        (row.IsComment && row[0] is not ("#N/A" or ['#', not ' ', .., '!' or '?'])) || row[0].StartsWith('%');

    private static bool IsNumber(string cell) => NumberText.Read(cell).IsNumber;

    private static bool IsDate(string cell) => Cell.KindOf(cell) == CellKind.Date;

    private static bool IsName(string cell) => Cell.KindOf(cell) is CellKind.Text or CellKind.Date;

    private static CaseDataException Fault(Line row, int column, string complaint) => new(
        $"Row {row.Number}, column {column + 1}"
        + (row.At(column) is { Length: > 0 } cell ? $": {Wording.Quote(cell)} {complaint}." : " is empty. Fill it in."));

    /// <summary>The fullest of the rows of words above the numbers, or else the first row if its numbers are names.</summary>
    private Line? HeaderAmong(List<Line> above, int width)
    {
        // A row of marks for "no value", or of a date alone, is data that has been left out, and no title.
        if (above.LastOrDefault() is { } last && (last.Cells.All(cell => Cell.IsMissing(cell) || cell.StartsWith('#'))
            || (IsDate(last.At(_margin)) && IsDate(_rows[0].At(_margin)))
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

    /// <summary>Takes all that are not numbers out of the columns, and gives the one that names the rows.</summary>
    private int? TakeNames()
    {
        int? names = _columns.Count > 1 && HasRowNames() ? _margin : null;
        var isNumbered = names is not null && _header?.At(_margin) is "" or "Unnamed: 0" && IsCount(_margin);
        _columns.RemoveAll(column => column == names);
        var words = _header is null || _rows.Count < 2 ? [] : _columns.FindAll(column => HoldsDates(column)
            || (_rows.Exists(row => IsName(row.At(column))) && !_rows.Exists(row => IsNumber(row.At(column)))));
        words = words.Count < _columns.Count ? words : [];
        _columns.RemoveAll(words.Contains);

        var isTimed = _header is not null && _columns.Count > 1
            && _columns.Exists(column => new Heading(_header.At(column)) is { IsTime: true } or { IsDate: true });
        var better = words.Cast<int?>().FirstOrDefault(column => HoldsDates(column!.Value)
            ? names is null || !HoldsDates(names.Value)
            : (names is null || isNumbered) && !isTimed && _rows.DistinctBy(row => row.At(column.Value)).Count() == _rows.Count);
        foreach (var column in words.Where(column => column != better))
        {
            _notes.Note($"Left out the column {Wording.Quote(_header!.At(column))}, which holds no numbers.");
        }

        // The numbers that R and pandas give the rows would be taken for a table's times, though it has a column of them.
        return better ?? (isNumbered && (isTimed || Rises()) ? null : names);
    }

    private bool Rises()
    {
        var first = _rows.ConvertAll(row => NumberText.Read(row.At(_columns[0])).Value('.'));
        var rises = Width > 1 && first.Zip(first.Skip(1)).All(pair => pair.First < pair.Second);
        if (rises && Width != _rows.Count)
        {
            _notes.Note("Left out the first column, which only numbers the rows. To keep it, give it a heading.");
        }

        return rises;
    }

    // A spreadsheet's serial numbers, and 20240311, are dates only under a heading that says so.
    private bool HoldsDates(int column) => 2 * _rows.Count(row => IsDate(row.At(column))) > _rows.Count
        || (_header is not null && column == _margin
            && _rows.TrueForAll(row => DateReader.FromNumber(NumberText.Read(row.At(column)).WithPoint) is not null)
            && new Heading(_header.At(column)) is { IsDate: true, IsTime: false, NamesCounts: false });

    private bool IsCount(int column) =>
        _rows.Index().All(row => row.Item.At(column) == $"{row.Index + (_rows[0].At(column) == "0" ? 0 : 1)}");

    private bool HasRowNames()
    {
        var down = _rows.ConvertAll(row => row.At(_margin));
        return 2 * down.Count(IsName) > down.Count || _header?.At(_margin) is "" or "Unnamed: 0"
            || (_header is not null && _header.Cells.Skip(_margin + 1).SequenceEqual(down));
    }

    private sealed record Line(int Number, string[] Cells)
    {
        public string At(int column) => column < Cells.Length ? Cells[column] : "";
    }
}
