using System.Text;
using static Siru.CaseData.Tests.Tables;

namespace Siru.CaseData.Tests;

public sealed class MeasurementTests
{
    [Theory]
    [InlineData("t,y\n0,8\n0,7\n2,4\n2,4")]
    [InlineData("t,y\n2,4\n0,8\n2,4\n0,7")]
    [InlineData("replicate,t,y\nA,0,8\nA,2,4\nB,0,7\nB,2,4")]
    [InlineData("ID,TIME,y\n1,0,8\n1,2,4\n2,0,7\n2,2,4")]
    [InlineData("h,y\n0,8\n0,7\n2,4\n2,4")]
    [InlineData("date,y\n2024-05-03,4\n2024-05-01,8\n2024-05-01,7\n2024-05-03,4")]
    public async Task ReadMeasurements_Replicates_KeepsEveryRow(string text)
    {
        var table = await ReadAsync(text, "y");

        Assert.Equal([0, 0, 2, 2], table.Times.Select(time => time - table.Times[0]));
        Assert.Equal([8, 7, 4, 4], table.Values[0]);
        Assert.DoesNotContain(table.Notes, note => note.IsWarning);
    }

    [Fact]
    public async Task ReadMeasurements_ReplicatesWithGaps_KeepEachRowTogether()
    {
        var table = await ReadAsync("t,a,b\n0,,5\n0,2,6\n1,3,\n1,4,8", "a", "b");

        Assert.Equal([[double.NaN, 2, 3, 4], [5, 6, double.NaN, 8]], table.Values);
    }

    [Fact]
    public async Task ReadMeasurements_SeveralTimesOfADay_AreNoReplicates()
    {
        var table = await ReadAsync("date,y\n2024-05-01 6:00 PM,7\n2024-05-01 06:00,8\n2024-05-02 12:00 AM,4", "y");

        Assert.Equal([0.25, 0.75, 1], table.Times.Select(time => time - new DateOnly(2024, 5, 1).DayNumber));
    }

    [Theory]
    [InlineData("level", 1.5)]
    [InlineData("cases", 1)]
    public async Task ReadMeasurements_OneRowADayAtOtherHours_CountsTheHoursUnlessOfCases(string column, double gap)
    {
        var table = await ReadAsync($"date,{column}\n2024-05-01 06:00,8\n2024-05-02 18:00,4", column);

        Assert.Equal(gap, table.Times[1] - table.Times[0]);
    }

    [Fact]
    public async Task ReadMeasurements_RisingCountsTwiceOnEveryDate_AreReplicatesWithAWarning()
    {
        var table = await ReadAsync(
            "date,infected\n2020-01-01,1\n2020-01-01,2\n2020-01-02,3\n2020-01-02,4\n2020-01-03,7\n2020-01-03,9", "infected");

        Assert.Equal([1, 2, 3, 4, 7, 9], table.Values[0]);
        Assert.Contains(table.Notes, note => note.IsWarning && note.Text.Contains("replicates"));
    }

    [Fact]
    public async Task ReadMeasurements_RunningTotalOfCasesWithASlip_KeepsTheLargest()
    {
        var table = await ReadAsync("date,total cases\n2020-03-01,1\n2020-03-02,3\n2020-03-02,4\n2020-03-03,9", "total cases");

        Assert.Equal([1, 4, 9], table.Values[0]);
    }

    [Theory]
    [InlineData("theta", "θ")]
    [InlineData("Theta", "Θ")]
    [InlineData("2*x1", "x₁")]
    [InlineData("ln(x₂)", "x2")]
    [InlineData("β*π", "beta")]
    [InlineData("omega (rad/s)", "ω (rad/s)")]
    [InlineData("'φ (deg)'/57.3", "phi (deg)")]
    public void Rewrite_AnotherSpellingOfAColumn_FindsItAsAModelWould(string expression, string column)
    {
        var expressions = new ColumnExpressions(["θ", "Θ", "x", "x₁", "x2", "beta", "ω (rad/s)", "phi (deg)"]);

        expressions.Rewrite(expression);

        Assert.Equal([column], expressions.Used);
    }

    private static Task<DataColumns> ReadAsync(string text, params string[] names) =>
        WithFileAsync(Encoding.UTF8.GetBytes(text), null, file => file.ReadMeasurements(names, new(), Cancellation));
}
