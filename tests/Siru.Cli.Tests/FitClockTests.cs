using System.Text.Json.Nodes;
using Siru.Testing;

namespace Siru.Cli.Tests;

/// <summary>Where <c>siru fit</c> puts t = 0. On the right clock, each table has k = 2.</summary>
public sealed class FitClockTests
{
    private const string Steady = "param k = 1\nx' = k\nx(0) = 0\n";
    private const string Quickening = "param k = 1\nx' = 2 k t\nx(0) = 0\n";
    private const string Dated = "date,y\n2020-03-03,4\n2020-03-04,6";

    [Theory]
    [InlineData(Steady, "t,y\n2,4\n1,2.5\n1,1.5\n2,4", "--from 0")]
    [InlineData(Steady, "t,y\n4,99\n6,2\n7,4", "--from 5")]
    [InlineData(Steady, "year,y\n1900,0\n1901,2\n1902,4", "")]
    [InlineData(Quickening, "t,y\n1,99\n2,8\n3,18", "--origin 0 --from 2")]
    [InlineData(Quickening + "time 5 to 10", "t,y\n6,22\n7,48", "")]
    [InlineData(Steady + "date 2020-03-01", Dated, "--from 2020-03-01")]
    [InlineData(Steady + "date 2020-01-01\npreset \"late\": k = 1, date 2020-03-01", Dated, "--preset late --origin 2020-03-01")]
    public async Task Fit_OriginBeyondDoubt_FindsTheRateWithoutAWarning(string model, string table, string flags)
    {
        var json = await FitAsync(model, table, flags);

        Assert.Equal(2, (double)json["parameters"]!["k"]!, 1e-5);
        Assert.Empty(json["warnings"]!.AsArray());
    }

    [Theory]
    [InlineData(Steady, "t,y\n1,2\n2,4\n3,6", "", "first row, the table's 1")]
    [InlineData(Quickening, "t,y\n6,2\n7,8", "--from 5", "depends on t")]
    [InlineData(Steady + "when t == 1902: x = 0", "year,y\n1900,0\n1901,2\n1903,2", "", "depends on t")]
    [InlineData(Steady + "date 2020-03-01", Dated, "", "make 2020-03-01 the origin")]
    public async Task Fit_OriginWithTwoReadings_SaysWhichWasTaken(string model, string table, string flags, string words)
    {
        var json = await FitAsync(model, table, flags);

        Assert.Contains(words, (string?)Assert.Single(json["warnings"]!.AsArray()));
    }

    private static async Task<JsonNode> FitAsync(string model, string table, string flags)
    {
        using var folder = new TemporaryFolder();
        var result = await SiruCommand.RunAsync(
        [
            "fit", folder.Write("m.siru", model), folder.Write("d.csv", table), "--observe", "x=y", "--free", "k=0:9", "--json",
            .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        ]);
        Assert.True(result.ExitCode == 0, result.Error);
        return JsonNode.Parse(result.Output)!;
    }
}
