using System.Globalization;
using System.Text;
using Siru.Testing;

namespace Siru.CaseData.Tests;

/// <summary>Reads tables that a test spells out.</summary>
internal static class Tables
{
    public static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public static Task<CaseSeries> SeriesAsync(string text, DataOptions? options = null) =>
        SeriesAsync(Encoding.UTF8.GetBytes(text), options);

    public static Task<CaseSeries> SeriesAsync(byte[] bytes, DataOptions? options = null) =>
        WithFileAsync(bytes, options, file => file.ReadSeries(options ?? new(), Cancellation));

    public static Task<DataColumns> ColumnsAsync(string text, params string[] names) =>
        WithFileAsync(Encoding.UTF8.GetBytes(text), null, file => file.ReadColumns(names, new(), Cancellation));

    public static Task<CaseDataException> RefusalAsync(string text, DataOptions? options = null) =>
        Assert.ThrowsAsync<CaseDataException>(() => SeriesAsync(text, options));

    public static async Task<T> WithFileAsync<T>(byte[] bytes, DataOptions? options, Func<CaseFile, T> read)
    {
        using var folder = new TemporaryFolder();
        var path = folder.PathOf("table");
        await File.WriteAllBytesAsync(path, bytes, Cancellation);
        using var file = await CaseFile.OpenAsync(path, options, Cancellation);
        return read(file);
    }

    /// <summary>A series in brief, as "03-11=950 03-12=1200".</summary>
    public static string Brief(this CaseSeries series) =>
        string.Join(' ', series.Days.Select(
            day => string.Create(CultureInfo.InvariantCulture, $"{day.Date:MM-dd}={day.Cumulative}")));

    public static string Warnings(this CaseSeries series) =>
        string.Join('\n', series.Notes.Where(note => note.IsWarning).Select(note => note.Text));
}
