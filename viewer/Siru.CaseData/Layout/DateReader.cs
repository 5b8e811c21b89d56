using System.Globalization;
using System.Text.RegularExpressions;
using Siru.CaseData.Cells;

namespace Siru.CaseData.Layout;

/// <summary>Reads one column's dates, all in the one order of day, month and year that fits the whole column.</summary>
internal sealed class DateReader
{
    private const string Flag = "--date-format";

    private readonly DateOrder _order;
    private readonly string? _pattern;

    public DateReader(IEnumerable<string> cells, string? format, List<DataNote> notes)
    {
        if (format is null)
        {
            _order = Infer(cells, notes);
            return;
        }

        _pattern = Pattern(format);
        _order = _pattern.FirstOrDefault(c => c is 'd' or 'M' or 'y') switch
        {
            'd' => DateOrder.Dmy,
            'M' => DateOrder.Mdy,
            'y' => DateOrder.Ymd,
            _ => throw new CaseDataException($"{Flag} {Wording.Quote(format)} is not dmy, mdy, ymd or a pattern like dd/MM/yyyy.")
            { Flag = Flag },
        };
    }

    /// <summary>The date that a number stands for: yyyymmdd, a spreadsheet's serial number, or Unix time.</summary>
    public static DateOnly? FromNumber(double number) => number switch
    {
        >= 20_000 and <= 80_000 => DateOnly.FromDateTime(DateTime.FromOADate(number)),
        >= 1800_01_01 and <= 2200_12_31 => new DateText((int)number / 10_000, (int)number / 100 % 100, (int)number % 100, null)
            .In(DateOrder.Ymd),
        >= 5e8 and <= 4e9 => DateOnly.FromDateTime(DateTime.UnixEpoch.AddSeconds(number)),
        >= 5e11 and <= 4e12 => FromNumber(number / 1000),
        _ => null,
    };

    public DateOnly? Read(string cell)
    {
        if (DateText.Read(cell) is { } text)
        {
            return text.In(_order);
        }

        // A pattern with no year would be given this year's.
        return _pattern is not null && _pattern.Contains('y')
            && DateTime.TryParseExact(cell, _pattern, CultureInfo.InvariantCulture, DateTimeStyles.AllowWhiteSpaces, out var time)
            ? DateOnly.FromDateTime(time)
            : FromNumber(NumberText.Read(cell).Value('.'));
    }

    // Takes strftime's spelling and a spreadsheet's (DD/MM/YYYY) as well as .NET's.
    private static string Pattern(string format) =>
        Regex.Replace(format, "%.|(?<![:m])m+(?!:)|[DY]", match => match.Value switch
        {
            "%d" or "%e" => "dd",
            "%m" => "MM",
            "%b" => "MMM",
            "%B" => "MMMM",
            "%y" => "yy",
            "%Y" => "yyyy",
            "%F" => "yyyy-MM-dd",
            "%H" => "HH",
            "%M" => "mm",
            "%S" => "ss",
            ['%', _] => "",
            ['m', ..] => match.Value.ToUpperInvariant(),
            _ => match.Value.ToLowerInvariant(),
        });

    private static DateOrder Infer(IEnumerable<string> cells, List<DataNote> notes)
    {
        var open = cells.Select(cell => (Cell: cell, Text: DateText.Read(cell))).Where(date => date.Text is { Order: null })
            .Select(date => (date.Cell, Text: date.Text!.Value)).ToList();
        if (open.Count == 0)
        {
            return DateOrder.Ymd;
        }

        // A date that fits no order, or only the minority's, is reported with its line when its row is read.
        var fits = Enum.GetValues<DateOrder>()
            .ToDictionary(order => order, order => open.Count(date => date.Text.In(order) is not null));
        var orders = fits.Keys.Where(order => fits[order] == fits.Values.Max()).OrderBy(Span).ToList();
        if (orders.Count > 1)
        {
            // With short years, 20-03-10 may lead with the year; it does if that puts the dates closest together.
            orders.RemoveAll(order => (order == DateOrder.Ymd) != (orders[0] == DateOrder.Ymd));
        }

        var (cell, text) = open.FirstOrDefault(date => date.Text.First != date.Text.Second, open[0]);

        // No country writes the month first with points, though R does when it makes column names.
        if (orders.Count > 1 && open.TrueForAll(date => date.Cell.Contains('.') && char.IsDigit(date.Cell[0])))
        {
            orders = orders[0] == DateOrder.Dmy ? [DateOrder.Dmy] : orders;
        }

        if (orders.Count > 1 && text.First != text.Second && fits.Values.Max() > 0)
        {
            throw new CaseDataException(
                $"The dates are ambiguous: {Wording.Quote(cell)} may have the day or the month first, and no other date tells. "
                + $"Give {Flag} dmy or {Flag} mdy.")
            {
                Flag = Flag,
                Choices = ["dmy", "mdy"],
            };
        }

        if (text.In(orders[0]) is { } example)
        {
            notes.Note($"Read dates such as {Wording.Quote(cell)} as {Wording.Show(example)}.");
        }

        return orders[0];

        int Span(DateOrder order)
        {
            var days = open.Select(date => date.Text.In(order)?.DayNumber).ToList();
            return days.Max() - days.Min() ?? int.MaxValue;
        }
    }
}
