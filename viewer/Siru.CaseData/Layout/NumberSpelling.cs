using Siru.CaseData.Cells;

namespace Siru.CaseData.Layout;

/// <summary>The evidence on whether a column's 1.234 or 1,234 is about one or about a thousand.</summary>
internal sealed class NumberSpelling
{
    private bool _pointOnly;
    private bool _commaOnly;
    private long _small;
    private long _ungrouped;
    private long _doubtful;
    private string? _example;

    public void See(ReadOnlySpan<char> cell, NumberText number)
    {
        if (number.IsAmbiguous)
        {
            _doubtful++;
            _example ??= cell.ToString();
        }
        else if (number.WithPoint == number.WithComma)
        {
            (Math.Abs(number.WithPoint) < 1000 ? ref _small : ref _ungrouped)++;
        }
        else
        {
            (double.IsNaN(number.WithComma) ? ref _pointOnly : ref _commaOnly) = true;
        }
    }

    /// <summary>The decimal mark of a column: by its own cells, else by the other columns, else by what it holds.</summary>
    public static char DecimalMark(Column column, Table table, bool holdsCounts, List<DataNote> notes)
    {
        var own = column.Spelling;
        if (own._example is not { } example)
        {
            return '.';
        }

        var (mark, other) = example.Contains('.') ? ('.', ',') : (',', '.');
        var groupsThousands = own._ungrouped == 0 && own._small > 0;
        var others = Shown(table.Columns.Select(c => c.Spelling));
        var choice = (own._pointOnly, own._commaOnly) switch
        {
            (true, true) => null,
            (true, false) => '.',
            (false, true) => ',',
            _ when groupsThousands && (holdsCounts || own._doubtful >= 5) => other,
            _ when holdsCounts && others == mark => null,
            _ when others is not null => others,
            _ when table.Separator is ',' && mark == ',' => '.',
            _ when holdsCounts => mark == ',' || table.Separator is ';' ? other : null,
            _ => (table.Separator is ';') == (mark == ',') ? mark : (char?)null,
        };
        var readings = NumberText.Read(example);
        if (choice is not { } decimalMark)
        {
            throw new CaseDataException(
                $"{Wording.Quote(example)} in {Wording.Quote(column.Name)} may be {Wording.Show(readings.WithPoint)} or "
                + $"{Wording.Show(readings.WithComma)}. Say which with --decimal-mark point or --decimal-mark comma.")
            {
                Flag = "--decimal-mark",
                Choices = ["point", "comma"],
            };
        }

        if (!own._pointOnly && !own._commaOnly && (decimalMark, mark) != ('.', '.'))
        {
            notes.Note($"Read {Wording.Quote(example)} as {Wording.Show(readings.Value(decimalMark))}; --decimal-mark "
                + "changes that.");
        }

        return decimalMark;
    }

    /// <summary>The decimal mark of numbers that stand alone in their file, with no flag to settle it.</summary>
    public char DecimalMark(char? separator, List<DataNote> notes)
    {
        if (_example is not { } example)
        {
            return '.';
        }

        var readings = NumberText.Read(example);
        var usual = example.Contains('.') ? (separator is ';' ? null : '.') : separator switch
        {
            ',' => '.',
            ';' => ',',
            _ => (char?)null,
        };
        var mark = (_pointOnly || _commaOnly ? Shown([this]) : usual) ?? throw new CaseDataException(
            $"{Wording.Quote(example)} may be {Wording.Show(readings.WithPoint)} or {Wording.Show(readings.WithComma)}. "
            + "Leave out the marks between thousands, or write one more decimal.");
        if (!_pointOnly && !_commaOnly && example.Contains(','))
        {
            notes.Note($"Read {Wording.Quote(example)} as {Wording.Show(readings.Value(mark))}.");
        }

        return mark;
    }

    private static char? Shown(IEnumerable<NumberSpelling> columns) =>
        (columns.Any(column => column._pointOnly), columns.Any(column => column._commaOnly)) switch
        {
            (true, false) => '.',
            (false, true) => ',',
            _ => null,
        };
}
