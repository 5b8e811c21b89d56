using Siru.Testing;
using static Siru.CaseData.Tests.Tables;

namespace Siru.CaseData.Tests;

public sealed class SeriesTests
{
    [Theory]
    [InlineData("jhu_confirmed_global.csv", "Korea, South", 3, 10, 7513)]
    [InlineData("jhu_confirmed_global.csv", "France", 3, 10, 1784)]
    [InlineData("jhu_confirmed_global.csv", "China", 3, 10, 80887)]
    [InlineData("ecdc_worldwide.csv", "Italy", 3, 10, 9172)]
    [InlineData("ecdc_worldwide.xlsx", "Italy", 3, 10, 9172)]
    [InlineData("who_global_data.csv", "Germany", 4, 1, 67366)]
    [InlineData("owid_full_data.csv", "Greece", 4, 10, 1955)]
    [InlineData("kaggle_covid_19_data.csv", "Mainland China", 2, 3, 19693)]
    [InlineData("italy_dpc_andamento_nazionale.csv", null, 3, 10, 10149)]
    public async Task ReadSeries_PublishersFile_GivesThePublishedCount(
        string name, string? region, int month, int day, double expected)
    {
        var path = Repository.PublicData(name);
        Assert.SkipWhen(path is null, "The public data are absent.");
        using var file = await CaseFile.OpenAsync(path, null, Cancellation);

        var series = file.ReadSeries(new() { Region = region }, Cancellation);

        Assert.Equal(expected, series.Days.Single(count => count.Date == new DateOnly(2020, month, day)).Cumulative);
        Assert.DoesNotContain("Left out", series.Warnings(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("sample:germany", 46, 123016, 82.79e6)]
    [InlineData("sample:italy", 92, 203591, 60.48e6)]
    [InlineData("sample:South Korea", 57, 9583, 51.47e6)]
    [InlineData("sample:united-kingdom", 90, 167150, 66.44e6)]
    public async Task ReadSeries_Sample_HasItsPopulationAndCredit(string location, int days, double last, double population)
    {
        using var file = await CaseFile.OpenAsync(location, null, Cancellation);

        var series = file.ReadSeries(new(), Cancellation);

        Assert.Equal((days, last, population), (series.Days.Count, series.Days[^1].Cumulative, series.Population));
        Assert.Contains(series.Notes, note => note.Text.Contains(file.Sample!.Credit, StringComparison.Ordinal));
    }

    [Fact]
    public async Task ReadSeries_MissingDays_AreMissingAndNotZero()
    {
        var series = await SeriesAsync(
            "date,total\n2020-03-11,5\n2020-03-12,8\n2020-03-13,\n2020-03-14,about 9\n2020-03-16,20\n2020-03-17,21\n");

        Assert.Equal("03-11=5 03-12=8 03-16=20 03-17=21", series.Brief());
        Assert.Equal([null, 3, null, 1], series.Days.Select(day => day.Daily));
        Assert.Contains("2020-03-13 to 2020-03-15", series.Warnings(), StringComparison.Ordinal);
        Assert.Contains("line 5, \"about 9\"", series.Warnings(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task ReadSeries_TotalFalls_IsKeptWithAWarning()
    {
        var series = await SeriesAsync("date,cases\n2020-03-11,5\n2020-03-12,30\n2020-03-13,28\n2020-03-14,50\n");

        Assert.Equal([null, 25, -2, 22], series.Days.Select(day => day.Daily));
        Assert.Contains("falls on 2020-03-13 (by 2)", series.Warnings(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task ReadSeries_Adjustment_CountsFromItsDateOn()
    {
        var options = new DataOptions { Adjustments = [new(new DateOnly(2020, 3, 12), -20)] };

        var series = await SeriesAsync("date,cases\n2020-03-11,5\n2020-03-12,30\n2020-03-13,36\n", options);

        Assert.Equal("03-11=5 03-12=10 03-13=16", series.Brief());
        Assert.Equal([null, 5, 6], series.Days.Select(day => day.Daily));
    }

    [Fact]
    public async Task ReadSeries_UnknownNames_TakesTheColumnThatSumsTheOther()
    {
        var series = await SeriesAsync("päivä,uudet,kaikki\n2020-03-11,1,1\n2020-03-12,3,4\n2020-03-13,2,6\n2020-03-14,5,11\n");

        Assert.Equal(("kaikki", CountKind.Cumulative), (series.Column, series.Kind));
    }

    [Fact]
    public async Task ReadSeries_ManyRowsForOneDay_NeedsToBeToldWhatTheyAre()
    {
        const string text = "date,cases\n2020-03-11,1\n2020-03-11,2\n2020-03-12,4\n2020-03-12,3\n";

        Assert.Equal("--daily", (await RefusalAsync(text)).Flag);
        Assert.Equal("03-11=3 03-12=10", (await SeriesAsync(text, new() { Kind = CountKind.Daily })).Brief());
        Assert.Equal("03-11=2 03-12=4", (await SeriesAsync(text, new() { Kind = CountKind.Cumulative })).Brief());
    }
}
