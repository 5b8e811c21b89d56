using System.Globalization;
using System.Text.Json;
using System.Xml.Linq;
using Siru.Testing;
using static Siru.Viewer.Tests.Forecasting.Outbreak;

namespace Siru.Viewer.Tests.Forecasting;

/// <summary>Figures of forecasts from the real command.</summary>
public sealed class ForecastOutTests(Bench bench) : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Csv_WithEveryKindOfSetting_HasTheForecastThatWasReported()
    {
        var result = await RunAsync(
            "forecast", "sample:italy", "--until", "2020-04-05", "--horizon", "9", "--model", "seiru", "--latency-days", "0.5:1",
            "--t1", "2020-02-23:2020-02-25", "--t2", "2020-03-08", "--intervention", "2020-03-10", "--intervention", "auto",
            "--asymptomatic-days", "5", "--symptomatic-days", "6", "--f", "0.3", "--mu", "0:0.2", "--no-refine",
            "--json", "--out", _folder.PathOf("a.csv"));

        Assert.True(result.ExitCode == 0, result.Error);
        using var json = JsonDocument.Parse(result.Output);
        var rows = File.ReadLines(_folder.PathOf("a.csv")).Select(line => line.Split(',')).ToList();
        int column = Array.IndexOf(rows[0], "forecast");
        Assert.Equal(
            json.RootElement.GetProperty("forecast").EnumerateArray()
                .Select(day => (day.GetProperty("date").GetString()!, day.GetProperty("cumulative").GetDouble())),
            rows.Skip(1).Where(row => row[column].Length > 0)
                .Select(row => (row[1], double.Parse(row[column], CultureInfo.InvariantCulture))));
    }

    [Theory]
    [InlineData("a.png", "PNG")]
    [InlineData("a.pdf", "%PDF")]
    public async Task Figure_OfASample_IsWrittenBesideTheReport(string name, string signature)
    {
        var result = await RunAsync("forecast", "sample:south-korea", "--out", _folder.PathOf(name), "--size", "960x540");

        Assert.Contains("Turning points", result.Output, StringComparison.Ordinal);
        Assert.Contains(signature, File.ReadLines(_folder.PathOf(name)).First(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Labels_ThatLookLikeMarkupOrAFormula_StayText()
    {
        const string Region = "=1+1 <script>&</script>";
        string table = _folder.Write("cases.csv", Table(Region, "Borland"));
        string[] command = ["forecast", table, "--region", Region, "--population", "1e6", "--out"];

        await RunAsync([.. command, _folder.PathOf("a.svg")]);
        await RunAsync([.. command, _folder.PathOf("a.csv")]);

        var elements = XDocument.Load(_folder.PathOf("a.svg")).Descendants().ToLookup(element => element.Name.LocalName);
        Assert.Empty(elements["script"]);
        Assert.Contains(elements["text"], text => text.Value == $"{Region}: cases");
        Assert.StartsWith(
            $"'{Region},2020-03-01,", File.ReadLines(_folder.PathOf("a.csv")).ElementAt(1), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("forecast sample:italy --out a.gif", "--out: ")]
    [InlineData("plot cases.csv --out a.png", "Choose one with --region")]
    [InlineData("plot cases.csv --region Avon --out a.png", "--population: ")]
    [InlineData("plot sample:itly --out a.png", "sample:italy")]
    [InlineData("plot sample:italy --set f=1 --out a.png", "none of a run's flags")]
    [InlineData("plot sir --data cases.csv --region Avon --observe J=cases --out a.png", "J, which the model does not have")]
    public async Task Command_WithBadInput_NamesTheCauseAndWritesNothing(string command, string cause)
    {
        _folder.Write("cases.csv", Table("Avon", "Borland"));

        var result = await RunAsync([.. command.Split(' ').Select(word => word.Contains('.') ? _folder.PathOf(word) : word)]);

        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
        Assert.Single(Directory.GetFiles(_folder.Root));
    }

    private Task<ProcessResult> RunAsync(params string[] arguments) =>
        SiruCommand.RunAsync([.. arguments, "--server", bench.Client.Address.ToString()]);
}
