using System.Text;
using nietras.SeparatedValues;
using Siru.CaseData.Cells;

namespace Siru.CaseData.Sources;

/// <summary>A table in a text file, with commas, semicolons, tabs, bars or spaces between its cells.</summary>
internal sealed class TextGrid : IGrid
{
    private const string Separators = "\t;|, ";

    private readonly Stream _stream;
    private readonly Encoding _encoding;
    private readonly char _separator;

    public TextGrid(Stream stream, Encoding encoding)
    {
        (_stream, _encoding) = (stream, encoding);
        using var reader = Open();
        var buffer = new char[1 << 15];
        var head = new string(buffer, 0, reader.ReadBlock(buffer));
        RefuseOtherFormats(head);

        // The right separator is the one that cuts out the most text as clean dates and numbers.
        // Spaces stand inside cells too, so they part cells only where no other mark does, or by a wide margin.
        var lines = head.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries).Take(20).Where(line => line[0] != '#')
            .ToList();
        var spaceWeight = Separators.Any(mark => mark != ' ' && lines.TrueForAll(line => line.Contains(mark))) ? 0 : 0.5;
        _separator = Separators.MaxBy(
            mark => head.Contains(mark) ? Legibility(head, mark) * (mark == ' ' ? spaceWeight : 1) : -1);
    }

    public char? Separator => _separator;

    public IEnumerable<Row> Rows() => Split(Open(), _separator, quotes: true);

    private StreamReader Open()
    {
        _stream.Position = 0;
        return new StreamReader(_stream, _encoding, detectEncodingFromByteOrderMarks: true, 1 << 16, leaveOpen: true);
    }

    private static void RefuseOtherFormats(string head)
    {
        var text = head.TrimStart();
        var problem = text switch
        {
            "" => "The file is empty.",
            _ when text.StartsWith("%PDF", StringComparison.Ordinal)
                || text.AsSpan().Count('\0') > Math.Max(2, text.Length / 1000) =>
                "The file is neither text nor a workbook. Save the table as CSV or xlsx.",
            ['<', '!' or '?' or 'h' or 'H' or 't', ..] =>
                "This is a web page or XML, not a table. Use the link to the raw CSV file.",
            ['{', ..] or ['[', '{' or '[' or '\r' or '\n', ..] =>
                "This is JSON, not a table. Use the publisher's CSV or xlsx file.",
            _ when text.StartsWith("version https://git-lfs", StringComparison.Ordinal) =>
                "This is a Git LFS pointer, not the table itself. Fetch it with git lfs pull.",
            _ => null,
        };
        if (problem is not null)
        {
            throw new CaseDataException(problem);
        }
    }

    private static int Legibility(string head, char separator) =>
        Split(new StringReader(head.Replace("\"", "", StringComparison.Ordinal)), separator, quotes: false)
            .Take(100)
            .Where(row => row.Count > 1)
            .SelectMany(row => row.ToArray())
            .Sum(cell => Cell.KindOf(cell) is CellKind.Date or CellKind.Number ? cell.Length : 0);

    private static IEnumerable<Row> Split(TextReader text, char separator, bool quotes)
    {
        using var _ = text;
        var options = new SepReaderOptions(new Sep(separator))
        {
            HasHeader = false,
            DisableColCountCheck = true,
            DisableQuotesParsing = !quotes,
            Unescape = quotes,
            Trim = SepTrim.Outer,
        };
        var row = new Row();
        using var reader = Guarded(() => options.From(text), row);
        var next = () => reader.MoveNext();
        while (Guarded(next, row))
        {
            Fill(row, reader.Current, separator);
            if (row.Width > 0)
            {
                yield return row;
            }
        }
    }

    private static T Guarded<T>(Func<T> read, Row last)
    {
        try
        {
            return read();
        }
        catch (NotSupportedException e)
        {
            throw new CaseDataException($"The row after line {last.Line} has no end. Look for a quote that is never closed.", e);
        }
    }

    private static void Fill(Row row, SepReader.Row cells, char separator)
    {
        // Without a header, Sep gives the first row the line number of the second.
        row.Start(cells.RowIndex == 0 ? 1 : cells.LineNumberFrom);
        var spansLines = cells.LineNumberToExcl - row.Line > 1;
        for (var i = 0; i < cells.ColCount; i++)
        {
            var cell = cells[i].Span;
            if (spansLines && HoldsRows(cell.ToString(), separator))
            {
                throw new CaseDataException(
                    $"Line {row.Line} has a stray quote (\"), which swallows the rows after it. Remove it.");
            }

            if (separator != ' ' || !cell.IsEmpty)
            {
                row.Add(cell);
            }
        }
    }

    // A quoted note may run over several lines, but its later lines do not look like rows of data.
    private static bool HoldsRows(string cell, char separator) => cell.Split('\r', '\n').Skip(1).Any(line =>
        line.Split(separator) is { Length: > 1 } parts
        && parts.Count(part => Cell.KindOf(part.Trim(' ', '"')) is CellKind.Date or CellKind.Number) * 3 > parts.Length);
}
