using System.Globalization;

namespace Siru.Documents.Data;

/// <summary>Dates as text, and as the day numbers by which they are placed on an axis.</summary>
internal static class Dates
{
    /// <summary>Reads YYYY-MM-DD, the one form that has only one meaning.</summary>
    public static DateOnly? Parse(string text) =>
        DateOnly.TryParseExact(text.Trim(), "yyyy-M-d", CultureInfo.InvariantCulture, DateTimeStyles.None, out var date)
            ? date
            : null;

    /// <summary>The day number of a date that the server wrote.</summary>
    public static int Number(string date) => DateOnly.Parse(date, CultureInfo.InvariantCulture).DayNumber;

    /// <summary>The nearest date.</summary>
    public static DateOnly Of(double day) =>
        DateOnly.FromDayNumber((int)Math.Clamp(Math.Round(day), 0, DateOnly.MaxValue.DayNumber));

    public static string Iso(DateOnly date) => date.ToString("O", CultureInfo.InvariantCulture);

    /// <summary>A day as "10 Mar", with its year only if that is not the year of the day that it is seen from.</summary>
    public static string Brief(double day, double seenFrom) =>
        Of(day).ToString(Of(day).Year == Of(seenFrom).Year ? "d MMM" : "d MMM yyyy", CultureInfo.InvariantCulture);
}
