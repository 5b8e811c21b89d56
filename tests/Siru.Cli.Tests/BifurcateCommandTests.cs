using System.Text.Json.Nodes;
using Siru.Testing;

namespace Siru.Cli.Tests;

public sealed class BifurcateCommandTests
{
    [Fact]
    public async Task Bifurcate_LorenzAsJson_HasItsPointsAndBranches()
    {
        var json = JsonNode.Parse((await SiruCommand.RunAsync("bifurcate", "lorenz", "--vary", "rho=0:25", "--json")).Output)!;

        var points = json["points"]!.AsArray();
        Assert.Equal(
            ["branch point", "homoclinic", "homoclinic", "hopf", "hopf"], points.Select(point => (string)point!["kind"]!));
        Assert.Equal(470.0 / 19, (double)points[3]!["values"]!["rho"]!, 1e-8);
        Assert.Equal(451.0 / 19, (double)points[3]!["state"]!["z"]!, 1e-8);
        Assert.Equal(0.6528303476, (double)points[3]!["period"]!, 1e-8);
        Assert.Equal("subcritical", (string)points[3]!["criticality"]!);
        Assert.Equal(
            ["equilibria", "equilibria", "cycles", "cycles"], json["branches"]!.AsArray().Select(b => (string)b!["kind"]!));
    }

    [Fact]
    public async Task Bifurcate_AsText_GivesEachCyclesRangesWithoutRoundingNoise()
    {
        using var folder = new TemporaryFolder();
        var model = folder.Write("m.siru", "a = 1\nx'' + 0.1 x' + (a + 0.4 cos(2 t)) sin(x) = 0");

        var result = await SiruCommand.RunAsync("bifurcate", model, "--vary", "a=0:0.1");

        Assert.Contains("  at a = 0.1 (period 3.14159, x = 0, x' = 0) it leaves the range", result.Lines);
        Assert.Contains("cycles, unstable for a from 0 to 0.019864", result.Output, StringComparison.Ordinal);
        Assert.DoesNotContain("e-", result.Output, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Bifurcate_AnElementAsCsv_MarksItsFoldAndWarnsOfAnUnfinishedBranch()
    {
        using var folder = new TemporaryFolder();
        var model = folder.Write("m.siru", "index i, j = 1..2\nparam C[i, j] = 1\nx' = C[1, 2] - x^2 + if(x > 1, 9, 0)");

        var result = await SiruCommand.RunAsync("bifurcate", model, "--vary", "C[1,2]=-1:2", "--csv");

        Assert.Equal("branch,kind,\"C[1,2]\",x,stability,bifurcation,period,min(x),max(x)", result.Lines[0]);
        Assert.EndsWith(",equilibria,0,0,neutral,fold,,0,0", Assert.Single(result.Lines, line => line.Contains("fold")));
        Assert.Contains("is unfinished at C[1,2] = ", result.Error, StringComparison.Ordinal);
    }
}
