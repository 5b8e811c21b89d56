using System.Globalization;

namespace Siru.Figures.Description;

/// <summary>Numbers and dates as they are written for an audience: 60M, 2.5×10⁻⁹, 10 Mar.</summary>
internal static class Numerals
{
    private static readonly string[] Suffixes = ["", "k", "M", "B", "T"];

    /// <summary>A value to a few significant digits.</summary>
    public static string Short(double value, int digits = 3)
    {
        if (!double.IsFinite(value) || value == 0)
        {
            return double.IsNaN(value) ? "–" : value == 0 ? "0" : value > 0 ? "∞" : "−∞";
        }

        double rounded =
            double.Parse(value.ToString($"E{digits - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        return Tick(rounded, Math.Pow(10, Exponent(rounded) - digits + 1), Math.Abs(rounded));
    }

    /// <summary>
    /// A multiple of <paramref name="step"/>, in the unit that suits the <paramref name="largest"/> on its axis.
    /// </summary>
    public static string Tick(double value, double step, double largest)
    {
        if (Math.Abs(value) < step / 2)
        {
            return "0";
        }

        int exponent = Exponent(largest);
        if (exponent is < -4 or >= 15)
        {
            string mantissa = Fixed(value, step, exponent);
            return mantissa == "1" ? Power(exponent) : $"{mantissa}×{Power(exponent)}";
        }

        int thousands = exponent < 4 ? 0 : exponent / 3;
        return Fixed(value, step, 3 * thousands) + Suffixes[thousands];
    }

    public static string Power(int exponent) =>
        (exponent < 0 ? "10⁻" : "10") + string.Concat($"{Math.Abs(exponent)}".Select(digit => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit - '0']));

    /// <summary>The day that a time falls on, or null beyond the calendar.</summary>
    public static DateOnly? Day(DateOnly origin, double days) =>
        Math.Floor(origin.DayNumber + days + 1e-9) is var number && number >= 0 && number <= DateOnly.MaxValue.DayNumber
            ? DateOnly.FromDayNumber((int)number)
            : null;

    /// <summary>A time as a date where there is an origin, and otherwise as a number.</summary>
    public static string Moment(double time, DateOnly? origin) =>
        origin is { } start && Day(start, time) is { } day
            ? day.ToString("d MMM yyyy", CultureInfo.InvariantCulture)
            : Short(time, 4);

    private static int Exponent(double value) => (int)Math.Floor(Math.Log10(Math.Abs(value)) + 1e-12);

    private static string Fixed(double value, double step, int exponent)
    {
        int decimals = Math.Clamp(exponent - Exponent(step), 0, 14);
        return (value / Math.Pow(10, exponent))
            .ToString("0." + new string('#', decimals), CultureInfo.InvariantCulture).Replace('-', '−');
    }
}
