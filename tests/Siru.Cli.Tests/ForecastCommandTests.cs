using System.Text.Json.Nodes;
using Siru.Testing;

namespace Siru.Cli.Tests;

public sealed class ForecastCommandTests
{
    [Fact]
    public async Task Forecast_SampleWithNoOtherFlag_WritesAReportAndWarnsOnStandardError()
    {
        var result = await SiruCommand.RunAsync("forecast", "sample:germany", "--until", "2020-03-25", "--cutoffs", "2020-03-11");

        Assert.Equal(0, result.ExitCode);
        Assert.All(
            ["R0 = ", "Turning points", "if f = ", "2020-04-22", "beat the baseline in"],
            text => Assert.Contains(text, result.Output, StringComparison.Ordinal));
        Assert.Contains("before the turning point", result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Forecast_ChinaWithEverythingGiven_WritesTheReferenceAsJson()
    {
        var path = Repository.PublicData("jhu_confirmed_global.csv");
        Assert.SkipWhen(path is null, "The JHU file is not at hand.");
        var china = ReferenceForecast.All[0];
        var flags = $"--region China --population 1.40005e9 --until {china.Until:O} --adjust {china.Adjust} --t1 {china.T1:O} "
            + $"--t2 {china.T2:O} --intervention {china.Intervention:O} --asymptomatic-days 5 --symptomatic-days 6 --f 0.6:0.6 "
            + "--no-refine --horizon 10 --json";
        var json = JsonNode.Parse((await SiruCommand.RunAsync(["forecast", path, .. flags.Split(' ')])).Output)!;

        Assert.All(china.Expect, value => Assert.Equal(value.Value, (double)json["best"]![value.Key]!, 0.01 * value.Value));
        var last = json["forecast"]!.AsArray()[^1]!;
        Assert.Equal("2020-03-21", (string)last["date"]!);
        Assert.InRange((double)last["cumulative"]!, (double)last["low"]!, (double)last["high"]!);
    }

    [Theory]
    [InlineData("--f 0.1:0.5:9", "--f: '0.1:0.5:9' is neither")]
    [InlineData("--horizon 1000", "--horizon: The horizon must be")]
    [InlineData("--intervention 24.3.2020", "--intervention: '24.3.2020' is not a date")]
    public async Task Forecast_BadFlag_NamesItAndExitsWith2(string flags, string complaint)
    {
        var result = await SiruCommand.RunAsync(["forecast", "sample:italy", .. flags.Split(' ')]);
        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains(complaint, result.Error, StringComparison.Ordinal);
    }
}
