using System.Text.Json.Nodes;
using Siru.Testing;

namespace Siru.Cli.Tests;

public sealed class OrbitCommandTests
{
    [Fact]
    public async Task Orbits_WithAnEscapingColumn_WritesTheOthersAndSaysSo()
    {
        var result = await SiruCommand.RunAsync("orbits", "logistic-map", "--vary", "r=2:5:2", "--set", "x=0.5", "--points", "2");

        Assert.Equal(["r,x", "2,0.5", "2,0.5"], result.Lines);
        Assert.Contains("1 of 2 orbits ran off to infinity: r = 5.", result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Section_FromSeveralStarts_HasEachOnesPointsOnTheSurface()
    {
        var result = await SiruCommand.RunAsync(
            "section", "lorenz", "--surface", "z = rho - 1", "--vary", "x=1,2", "--points", "3", "--json");

        var orbits = JsonNode.Parse(result.Output)!["orbits"]!.AsArray();
        Assert.Equal([1, 2], orbits.Select(orbit => (double)orbit!["values"]!["x(0)"]!));
        Assert.Equal([27, 27, 27], orbits[1]!["points"]!["z"]!.AsArray().Select(z => Math.Round((double)z!, 9)));
    }

    [Fact]
    public async Task Fit_OfAMap_RecoversItsParameter()
    {
        using var folder = new TemporaryFolder();
        folder.Write("data.csv", (await SiruCommand.RunAsync("run", "logistic-map", "--set", "r=2.9", "--to", "20")).Output);

        var result = await SiruCommand.RunAsync(
            "fit", "logistic-map", folder.PathOf("data.csv"), "--observe", "x=x", "--free", "r");

        Assert.Matches(@"^r +2\.9 ", result.Lines[0]);
    }

    [Fact]
    public async Task Analyze_OfAMap_HasMultipliersAndCyclesButNoEigenvalues()
    {
        var json = JsonNode.Parse((await SiruCommand.RunAsync("analyze", "logistic-map", "--set", "r=3.2", "--json")).Output)!;

        Assert.Empty(json["equilibria"]![1]!["eigenvalues"]!.AsArray());
        Assert.Equal(-1.2, (double)json["equilibria"]![1]!["multipliers"]![0]!["re"]!, 1e-12);
        Assert.Equal(0.16, (double)Assert.Single(json["cycles"]!.AsArray())!["multipliers"]![0]!["re"]!, 1e-10);
    }
}
