using System.Globalization;
using Siru.Documents.Data;
using Siru.Documents.Scenes;
using Siru.Figures.Description;

namespace Siru.Viewer.Tests.Forecasting;

/// <summary>Scenes and case files for the tests of forecasts.</summary>
internal static class Outbreak
{
    public static ForecastScene Italy { get; } = new()
    {
        Data = new() { Sample = "italy" },
        Forecast =
            new() { Until = new(2020, 4, 5), AsymptomaticDays = new(7, 7), SymptomaticDays = new(7, 7), F = new(0.4, 0.4) },
    };

    public static double Day(int month, int day) => new DateOnly(2020, month, day).DayNumber;

    /// <summary>
    /// The running total of a logistic outbreak that ends at <paramref name="size"/>, on a day from 1 March 2020.
    /// </summary>
    public static double Count(int day, double size) => Math.Round(size / (1 + Math.Exp((25 - day) / 4.0)));

    /// <summary>A table of 45 days for each region. The first has 10,000 cases in the end, the next 20,000, and so on.</summary>
    public static string Table(params string[] regions) => "date,country,cases\n" + string.Concat(
        from region in regions.Index()
        from day in Enumerable.Range(0, 45)
        let cell = region.Item.Replace("\"", "\"\"", StringComparison.Ordinal)
        select string.Create(
            CultureInfo.InvariantCulture,
            $"{Dates.Of(Day(3, 1) + day):O},\"{cell}\",{Count(day, 10_000 * (region.Index + 1))}\n"));

    public static T Mark<T>(this Plot plot, string label)
        where T : Mark => plot.Marks.OfType<T>().Single(mark => mark.Label == label);

    public static Highlight Highlight(this Figure figure, string start) =>
        figure.Highlights.Single(highlight => highlight.Name.StartsWith(start, StringComparison.Ordinal));
}
