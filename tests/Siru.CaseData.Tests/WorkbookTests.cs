using System.IO.Compression;
using static Siru.CaseData.Tests.Tables;

namespace Siru.CaseData.Tests;

public sealed class WorkbookTests
{
    private static readonly byte[] Book = Workbook(
        ("About", [["Cases by day"], ["Version", 2]]),
        ("Counts", [["Daily report"], [], ["Date", "Total", "Share"], [43901, 950, 1.234], [43902, 1200, 2.125]]),
        ("Older", [["Date", "Total"], ["2020-03-11", 7], ["2020-03-12", 8]]));

    [Theory]
    [InlineData(null, "03-11=950 03-12=1200")]
    [InlineData("older", "03-11=7 03-12=8")]
    public async Task ReadSeries_SeveralSheets_TakesTheTableOrTheNamedOne(string? sheet, string expected) =>
        Assert.Equal(expected, (await SeriesAsync(Book, new() { Sheet = sheet })).Brief());

    [Fact]
    public async Task ReadColumns_TypedNumberWithThreeDecimals_IsNoThousand()
    {
        var columns = await WithFileAsync(Book, null, file => file.ReadColumns(["Share"], new(), Cancellation));

        Assert.Equal([1.234, 2.125], columns.Values[0]);
    }

    [Fact]
    public async Task OpenAsync_CutShort_IsRefused() =>
        await Assert.ThrowsAsync<CaseDataException>(() => SeriesAsync(Book[..(Book.Length / 2)]));

    private static byte[] Workbook(params (string Name, object[][] Rows)[] sheets)
    {
        const string main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
        const string relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        var names = sheets.Select((sheet, i) => $"<sheet name='{sheet.Name}' sheetId='{i + 1}' r:id='s{i}'/>");
        var links = sheets.Select((_, i) => $"<Relationship Id='s{i}' Type='{relations}/worksheet' Target='sheet{i}.xml'/>");
        var parts = new Dictionary<string, string>
        {
            ["[Content_Types].xml"] = "<Types/>",
            ["xl/workbook.xml"] = $"<workbook {main} xmlns:r='{relations}'><sheets>{string.Concat(names)}</sheets></workbook>",
            ["xl/_rels/workbook.xml.rels"] =
                "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                + $"{string.Concat(links)}</Relationships>",
        };
        foreach (var (i, sheet) in sheets.Index())
        {
            var rows = sheet.Rows.Select((row, r) => $"<row r='{r + 1}'>{string.Concat(row.Select(Cell))}</row>");
            parts[$"xl/sheet{i}.xml"] = $"<worksheet {main}><sheetData>{string.Concat(rows)}</sheetData></worksheet>";
        }

        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, xml) in parts)
            {
                using var writer = new StreamWriter(zip.CreateEntry(name).Open());
                writer.Write(xml);
            }
        }

        return bytes.ToArray();

        static string Cell(object value) =>
            value is string ? $"<c t='inlineStr'><is><t>{value}</t></is></c>"
                : FormattableString.Invariant($"<c><v>{value}</v></c>");
    }
}
