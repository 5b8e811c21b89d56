using System.IO.Compression;
using System.Text;
using static Siru.CaseData.Tests.Tables;

namespace Siru.CaseData.Tests;

/// <summary>One series, saved in the many ways that people and their programs save it.</summary>
public sealed class SpellingTests
{
    private const string Clean = "date,cases\n2020-03-11,950\n2020-03-12,1200\n2020-03-13,12345\n";
    private const string Expected = "03-11=950 03-12=1200 03-13=12345";

    [Theory]
    [InlineData(Clean)]
    [InlineData("2020-03-11,950\n2020-03-12,1200\n2020-03-13,12345")]
    [InlineData("DATE , CASES \r2020-03-13, 12345\r2020-03-12, 1200.0\r2020-03-11, 9.5e2\r")]
    [InlineData("sep=;\r\nDatum;Fälle\r\n11.03.2020;950\r\n12.03.2020;1.200\r\n13.03.2020;12.345\r\n;;\r\nSumme;14.495\r\n")]
    [InlineData("Date;Cas confirmés;Taux\n11 mars 2020;950,0;1,5\n12 mars 2020;1\u202F200,0;2,25\n13 mars "
        + "2020;12\u00A0345,0;3\n")]
    [InlineData("Report\nExported,2024-01-31\nRows,3\n\nDate,Cases\n(day),(n)\n3/11/20,950\n3/12/20,\"1,200\"\n"
        + "3/13/20,\"12,345\"\nSource: x")]
    [InlineData("# a comment, 1, 2\nfecha\tcasos\n\"Mar 11, 2020\"\t950\n\n\"Mar 12, 2020\"\t1'200\n\"Mar 13, 2020\"\t12345*\n")]
    [InlineData("date   cases\n20200311   950\n20200312  1200\n20200313 12345\n")]
    [InlineData("| Date | Cases |\n|---|---|\n| 11-Mar-20 | 950 |\n| 12-Mar-20 | 1200 |\n| 13-Mar-20 | 12345 |\n")]
    [InlineData("date,cases\n43901,950\n43902,1200\n43903,12345\n")]
    [InlineData("date,cases\n20-03-11,950\n20-03-12,1200\n20-03-13,12345\n")]
    [InlineData("日付,感染者数\n2020年3月11日,９５０\n2020年3月12日,1200\n2020年3月13日,12345\n")]
    [InlineData("year,month,day,confirmed,deaths\n2020,3,11,950,1\n2020,3,12,1200,2\n2020,3,13,12345,3\n")]
    [InlineData("time,total\n2020-03-11T23:30:00-08:00,950\n2020-03-12 00:10,1200\n2020-03-13T00:00:00Z,12345\n")]
    [InlineData("date,new cases\n2020-03-11,950\n2020-03-12,250\n2020-03-13,11145\nTotal,12345\n")]
    [InlineData(",Cases,,Deaths,\nDate,New,Total,New,Total\n2020-03-11,9,950,1,1\n2020-03-12,250,1200,0,1\n"
        + "2020-03-13,11145,12345,2,3\n")]
    [InlineData("name,3/11/20,3/12/20,3/13/20,Total\nHere,950,1200,12345,14495\n")]
    [InlineData("date,type,n\n2020-03-11,confirmed,950\n2020-03-11,death,1\n2020-03-12,confirmed,1200\n2020-03-12,death,2\n"
        + "2020-03-13,confirmed,12345\n2020-03-13,death,3\n")]
    [InlineData("date,cases,note\n2020-03-11,950,\"late,\nand short\"\n2020-03-12,1200,\n2020-03-13,12345,checked\n")]
    [InlineData("Zeit;Fälle;Inzidenz\n11.03.2020 00:00;950;0,25\n12.03.2020 00:00;1200;0,5\n13.03.2020 00:00;12345;1,75\n")]
    [InlineData("date,casesViral,positive\n3/11/2020 2:45:00 PM,1,950\n3/12/2020 9:00 a.m. EST,2,1200\n3/13/2020,3,12345\n")]
    public async Task ReadSeries_AnySpelling_GivesTheCleanSeries(string text) =>
        Assert.Equal(Expected, (await SeriesAsync(text)).Brief());

    [Theory]
    [InlineData("utf-8", true, "Österreich")]
    [InlineData("utf-16", true, "Österreich")]
    [InlineData("utf-16", false, "Österreich")]
    [InlineData("utf-16BE", true, "Österreich")]
    [InlineData("utf-32", true, "Österreich")]
    [InlineData("windows-1252", false, "Österreich")]
    [InlineData("windows-1251", false, "Россия")]
    [InlineData("windows-1253", false, "Ελλάδα")]
    [InlineData("shift_jis", false, "東京")]
    public async Task ReadSeries_AnyEncoding_FindsTheRegion(string name, bool marked, string region)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        var text = $"country,2020-03-11,2020-03-12,2020-03-13\nOther,1,2,3\n{region},950,1200,12345\n";

        var series = await SeriesAsync(
            [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)], new() { Region = region });

        Assert.Equal(Expected, series.Brief());
    }

    [Fact]
    public async Task ReadSeries_Gzipped_IsUnpacked()
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionMode.Compress))
        {
            gzip.Write(Encoding.UTF8.GetBytes(Clean));
        }

        Assert.Equal(Expected, (await SeriesAsync(packed.ToArray())).Brief());
    }

    [Theory]
    [InlineData("dmy", "02-01=1 02-02=2 02-03=4")]
    [InlineData("%d/%m/%Y", "02-01=1 02-02=2 02-03=4")]
    [InlineData("MM/DD/YYYY", "01-02=1 02-02=2 03-02=4")]
    public async Task ReadSeries_DayOrMonthFirst_NeedsTheFormat(string format, string expected)
    {
        const string text = "date,cases\n01/02/2020,1\n02/02/2020,2\n03/02/2020,4\n";

        Assert.Equal("--date-format", (await RefusalAsync(text)).Flag);
        Assert.Equal(expected, (await SeriesAsync(text, new() { DateFormat = format })).Brief());
    }

    [Fact]
    public async Task ReadSeries_PointOrThousand_NeedsTheMark()
    {
        const string text = "date,cases\n2020-03-11,1.200\n2020-03-12,1.350\n";

        Assert.Equal("--decimal-mark", (await RefusalAsync(text)).Flag);
        Assert.Equal("03-11=1200 03-12=1350", (await SeriesAsync(text, new() { DecimalMark = ',' })).Brief());
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("<!DOCTYPE html><html>", "web page")]
    [InlineData("date,cases\n", "no rows")]
    [InlineData("date,cases\n2020-03-11,950\n2020-03-12,1,200\n", "Line 3 has 3 cells")]
    [InlineData("date,cases\n2020-02-28,1\n2020-02-29,2\n2020-02-30,3\n", "Line 4: \"2020-02-30\" is not a date")]
    [InlineData("date,cases\n13/03/2020,1\n14/03/2020,2\n03/15/2020,3\n", "Line 4")]
    [InlineData("date,cases\nMar 11,1\nMar 12,2\n", "a year")]
    [InlineData("date,cases,note\n2020-03-11,1,\"a\n2020-03-12,2,b\n2020-03-13,3,c\"\n2020-03-14,4,d\n", "stray quote")]
    [InlineData("date,north,south\n2020-03-11,1,5\n2020-03-12,2,7\n", "--column")]
    public async Task ReadSeries_Unreadable_NamesTheCause(string text, string cause) =>
        Assert.Contains(cause, (await RefusalAsync(text)).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("# From somewhere\nYear, Lynx, Hare\n1900, 4.125, 30.0\n1901, , 47.2\n1903, 9.8, 70.2\n")]
    [InlineData("Jahr;lynx;HARE\n1903;9,8;70,2\n1901;n/a;47,2\n1900;4,125;30\n")]
    public async Task ReadColumns_PlainTime_KeepsTimesAndGaps(string text)
    {
        var columns = await ColumnsAsync(text, "Hare", "Lynx");

        Assert.False(columns.HasDates);
        Assert.Equal([1900, 1901, 1903], columns.Times);
        Assert.Equal([30, 47.2, 70.2], columns.Values[0]);
        Assert.Equal([4.125, double.NaN, 9.8], columns.Values[1]);
    }

    [Fact]
    public void Rewrite_NamesWithSpacesAndSigns_BecomePlain()
    {
        var expressions = new ColumnExpressions(["Cases", "Cases (new)", "in bed"]);

        var rewritten = expressions.Rewrite("max(cases (new), 1e3) - 2 in_bed/CASES");

        Assert.Equal("max(column1,1e3)-2column2/column3", rewritten.Replace(" ", "", StringComparison.Ordinal));
        Assert.Equal(["Cases (new)", "in bed", "Cases"], expressions.Used);
        Assert.Contains("\"Cases\"", Assert.Throws<CaseDataException>(() => expressions.Rewrite("Casez")).Message,
            StringComparison.Ordinal);
    }
}
