using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Siru.CaseData.Cells;

internal enum DateOrder
{
    Dmy,
    Mdy,
    Ymd,
}

/// <summary>The three numbers of a written date, before it is known which is the day.</summary>
/// <param name="First">The first number.</param>
/// <param name="Second">The second number.</param>
/// <param name="Third">The third number.</param>
/// <param name="Order">The order, if the spelling itself fixes it, as a month's name or a leading full year does.</param>
internal readonly partial record struct DateText(int First, int Second, int Third, DateOrder? Order)
{
    // How the months' names begin in English, German, French, Italian, Spanish, Portuguese, Dutch and the Nordic languages.
    private static readonly string[][] Months =
    [
        ["jan", "gen", "ene"], ["feb", "fev"], ["mar", "mrz", "maa", "mrt", "maer"], ["apr", "avr", "abr"],
        ["may", "mai", "mag", "mei", "maj"], ["jun", "juin", "giu"], ["jul", "juil", "lug"], ["aug", "aou", "ago"],
        ["sep", "set"], ["oct", "okt", "ott", "out"], ["nov"], ["dec", "dez", "dic", "des"],
    ];

    /// <summary>A time of day, and a zone, are dropped: a report belongs to the date that is written.</summary>
    public static DateText? Read(string cell)
    {
        if (cell.Length is < 5 or > 60 || !cell.Any(char.IsDigit))
        {
            return null;
        }

        var text = TimeOfDay().Replace(Ascii.IsValid(cell) ? cell : cell.Normalize(NormalizationForm.FormKC), "");
        if (Numeric().Match(text) is { Success: true } match)
        {
            var (first, third) = (match.Groups[1], match.Groups[3]);
            return (first.Length, third.Length) switch
            {
                (4, <= 2) => new(Number(first), Number(match.Groups[2]), Number(third), DateOrder.Ymd),
                ( <= 2, 2 or 4) => new(Number(first), Number(match.Groups[2]), Number(third), null),
                _ => null,
            };
        }

        if (IsoWeek().Match(text) is { Success: true } week)
        {
            var (year, number) = (Number(week.Groups[1]), Number(week.Groups[2]));
            return number >= 1 && number <= ISOWeek.GetWeeksInYear(year)
                && ISOWeek.ToDateTime(year, number, DayOfWeek.Sunday) is var sunday
                ? new(sunday.Year, sunday.Month, sunday.Day, DateOrder.Ymd)
                : null;
        }

        return Worded(Names.Fold(text));
    }

    public static bool HasTimeOfDay(string cell) => TimeOfDay().IsMatch(cell);

    /// <summary>The share of its day that a cell's time of day stands for; 0 if it has none.</summary>
    public static double ShareOfDay(string cell)
    {
        if (Clock().Match(TimeOfDay().Match(cell).Value) is not { Success: true } clock)
        {
            return 0;
        }

        var (hour, half) = (Number(clock.Groups["hour"]), clock.Groups["half"].Value);
        hour = half.Length == 0 ? hour : (hour % 12) + (half is "p" or "P" ? 12 : 0);
        var second = clock.Groups["second"] is { Success: true } digits
            ? double.Parse(digits.Value.Replace(',', '.'), CultureInfo.InvariantCulture)
            : 0;
        return ((hour * 3600) + (Number(clock.Groups["minute"]) * 60) + second) / 86400;
    }

    /// <summary>The date, or null if there is none such.</summary>
    public DateOnly? In(DateOrder order)
    {
        var (year, month, day) = (Order ?? order) switch
        {
            DateOrder.Dmy => (Third, Second, First),
            DateOrder.Mdy => (Third, First, Second),
            _ => (First, Second, Third),
        };
        year += year >= 100 ? 0 : year < 69 ? 2000 : 1900;
        return year is >= 1000 and <= 9999 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateOnly(year, month, day)
            : null;
    }

    private static DateText? Worded(string text)
    {
        if (WithMonthName().Match(text) is not { Success: true } match)
        {
            return null;
        }

        var month = 1 + Array.FindIndex(Months, starts => starts.Any(s => match.Groups["month"].ValueSpan.StartsWith(s)));
        return month == 0 ? null : new(Number(match.Groups["year"]), month, Number(match.Groups["day"]), DateOrder.Ymd);
    }

    private static int Number(Group digits) => int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex(
        @"(T|,?\s+)[0-9]{1,2}:[0-9]{2}(:[0-9]{2}([.,][0-9]+)?)?(\s?[A-Za-z.]{1,5}){0,2}(\s?[-+][0-9]{1,2}:?[0-9]{0,2})?$")]
    private static partial Regex TimeOfDay();

    [GeneratedRegex(@"(?<hour>[0-9]+):(?<minute>[0-9]+)(:(?<second>[0-9.,]*[0-9]))?(\s?(?<half>[aApP])\.?[mM])?")]
    private static partial Regex Clock();

    // A weekday may lead, and R puts an X before a column name that starts with a digit.
    [GeneratedRegex(@"^(?:\p{L}{2,10}\.?,?\s+|[X_'])?([0-9]{1,4})[-–/._年년 ]\s?([0-9]{1,2})[-–/._月월 ]\s?([0-9]{1,4})[.日일Z]?$")]
    private static partial Regex Numeric();

    [GeneratedRegex("^([12][0-9]{3})-?W([0-9]{2})$")]
    private static partial Regex IsoWeek();

    [GeneratedRegex("""
        ^(?:[a-z]+\ ){0,2}?(?:
          (?<day>[0-9]{1,2})\ ?(?:st|nd|rd|th|er)?\ ?(?:de\ |of\ )?(?<month>[a-z]{3,10})\ ?(?:de\ )?(?<year>[0-9]{4}|[0-9]{2})
        | (?<month>[a-z]{3,10})\ (?<day>[0-9]{1,2})(?:st|nd|rd|th)?\ (?<year>[0-9]{4}|[0-9]{2})
        | (?<year>[0-9]{4})\ (?<month>[a-z]{3,10})\ (?<day>[0-9]{1,2}))$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex WithMonthName();
}
