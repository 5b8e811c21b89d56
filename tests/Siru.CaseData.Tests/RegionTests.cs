using static Siru.CaseData.Tests.Tables;

namespace Siru.CaseData.Tests;

public sealed class RegionTests
{
    private const string Across = """
        Province,Country,Lat,3/11/20,3/12/20,3/13/20
        Isle,Aland,1.5,1,2,3
        ,Aland,2.5,100,200,300
        North,Borduria,3.5,10,20,30
        South,BORDURIA.,4.5,5,,9
        ,"Carpania, South",5.5,7,8,9
        Aland,Dorne,6.5,1,1,2
        """;

    [Theory]
    [InlineData("aland", "03-11=100 03-12=200 03-13=300")]
    [InlineData("Borduria", "03-11=15 03-13=39")]
    [InlineData("South Carpania", "03-11=7 03-12=8 03-13=9")]
    [InlineData("Aland; all", "03-11=101 03-12=202 03-13=303")]
    [InlineData("North", "03-11=10 03-12=20 03-13=30")]
    [InlineData("Province=Aland", "03-11=1 03-12=1 03-13=2")]
    public async Task ReadSeries_Region_UsesItsOwnRowOrSumsItsParts(string region, string expected) =>
        Assert.Equal(expected, (await SeriesAsync(Across, new() { Region = region })).Brief());

    [Fact]
    public async Task ReadSeries_UnknownRegion_ListsNearOnes() =>
        Assert.Equal("Borduria", (await RefusalAsync(Across, new() { Region = "Bordria" })).Choices[0]);

    [Fact]
    public async Task ReadSeries_SeveralRegionsAndNoneNamed_Asks() => Assert.Equal("--region", (await RefusalAsync(Across)).Flag);

    [Fact]
    public async Task ReadSeries_GroupsWithATotalRow_AreNotCountedTwice()
    {
        const string text = "date,country,sex,cases\n2020-03-11,A,f,1\n2020-03-11,A,m,2\n2020-03-11,A,Total,3\n"
            + "2020-03-12,A,f,2\n2020-03-12,A,m,4\n2020-03-12,A,Total,6\n";

        Assert.Equal("03-11=3 03-12=6", (await SeriesAsync(text)).Brief());
        Assert.Equal("03-11=1 03-12=2", (await SeriesAsync(text, new() { Region = "A; sex=f" })).Brief());
    }

    [Fact]
    public async Task ReadSeries_TotalUnderAnyName_IsKnownByItsValues()
    {
        var rows = Enumerable.Range(11, 5)
            .Select(day => $"2020-03-{day},A,19,{day}\n2020-03-{day},A,0,{3 * day}\n2020-03-{day},A,59,{2 * day}\n");

        var series = await SeriesAsync("date,country,age,total\n" + string.Concat(rows));

        Assert.Equal("03-11=33 03-12=36 03-13=39 03-14=42 03-15=45", series.Brief());
    }

    [Fact]
    public async Task ReadSeries_OneRowMistyped_IsPointedOut()
    {
        var rows = Enumerable.Range(11, 12).Select(day => $"2020-03-{day},{(day == 22 ? "Bordruia" : "Borduria")},{day}\n");

        var series = await SeriesAsync("date,country,total\n" + string.Concat(rows), new() { Region = "Borduria" });

        Assert.Contains("\"Bordruia\"", series.Warnings(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task ReadSeries_TwoSources_AreNotSummed() =>
        Assert.Equal(["A; x", "A; y"],
            (await RefusalAsync("date,country,source,cases\n2020-03-11,A,x,5\n2020-03-11,A,y,6\n")).Choices);

    [Fact]
    public async Task ReadSeries_OneNameInTwoStates_IsNotSummed()
    {
        const string text = "date,county,state,cases\n2020-03-11,Elm,East,1\n2020-03-11,Elm,West,20\n2020-03-11,Oak,West,300\n";

        Assert.Equal(["Elm; East", "Elm; West"], (await RefusalAsync(text, new() { Region = "Elm" })).Choices);
        Assert.Equal("03-11=20", (await SeriesAsync(text, new() { Region = "Elm; West" })).Brief());
        Assert.Equal("03-11=320", (await SeriesAsync(text, new() { Region = "West" })).Brief());
    }

    [Theory]
    [InlineData("date,A,B\n2020-03-11,1,10\n2020-03-12,2,20\n2020-03-13,3,30\n")]
    [InlineData("country,date,cases\nA,2020-03-11,1\n,2020-03-12,2\n,2020-03-13,3\nB,2020-03-11,10\n,2020-03-12,20\n"
        + ",2020-03-13,30\n")]
    public async Task ReadSeries_RegionAsColumnOrMergedCell_IsFound(string text) =>
        Assert.Equal("03-11=10 03-12=20 03-13=30", (await SeriesAsync(text, new() { Region = "B" })).Brief());

    [Fact]
    public async Task ReadSeries_OwnRowGivesWayToProvinces_GoesOnWithTheirSum()
    {
        const string text = "date,province,country,confirmed\n2020-03-11,,A,100\n2020-03-11,Isle,A,1\n2020-03-12,Isle,A,2\n"
            + "2020-03-13,,A,120\n2020-03-14,North,A,70\n2020-03-14,South,A,60\n";

        Assert.Equal("03-11=100 03-13=120 03-14=130", (await SeriesAsync(text)).Brief());
    }

    [Fact]
    public async Task ReadSeries_RisingFewInADailyTable_AreDailyToo()
    {
        var others = string.Concat(Enumerable.Range(1, 20).Select(day => $"2020-03-{day:00},Big,{10 + (day % 3 * 7)}\n"));
        var text = $"date,country,cases\n{others}2020-03-11,Small,1\n2020-03-12,Small,1\n2020-03-13,Small,2\n";

        Assert.Equal("03-11=1 03-12=2 03-13=4", (await SeriesAsync(text, new() { Region = "Small" })).Brief());
    }
}
