using System.Text.Json.Nodes;
using Siru.Testing;

namespace Siru.Cli.Tests;

public sealed class AnalyzeCommandTests
{
    [Fact]
    public async Task Analyze_LorenzAsJson_HasEquilibriaAndExponents()
    {
        var json = JsonNode.Parse(
            (await SiruCommand.RunAsync("analyze", "lorenz", "--json", "--lyapunov", "--duration", "1000")).Output)!;

        var equilibria = json["equilibria"]!.AsArray();
        Assert.Equal(["saddle-focus", "saddle", "saddle-focus"], equilibria.Select(e => (string)e!["kind"]!));
        Assert.Equal(Math.Sqrt(72), (double)equilibria[2]!["state"]!["x"]!, 1e-9);
        Assert.Equal(10.1945, (double)equilibria[2]!["eigenvalues"]![0]!["im"]!, 1e-4);
        Assert.Equal([28, -1, 0], equilibria[1]!["jacobian"]![1]!.AsArray().Select(entry => (double)entry!));
        Assert.Equal((9 + Math.Sqrt(1201)) / 20, (double)equilibria[1]!["eigenvectors"]![0]!["re"]!["y"]!, 1e-9);
        Assert.Equal(0.906, (double)json["lyapunov"]![0]!, 0.03);
        Assert.Null(json["r0"]);
    }

    [Fact]
    public async Task Analyze_Epidemic_NamesItsSetOnceAndGivesR0()
    {
        var result = await SiruCommand.RunAsync("analyze", "sir", "--set", "beta=0.5");

        Assert.Single(result.Lines, line => line.Contains("of equilibria", StringComparison.Ordinal));
        Assert.Contains("R0 = 5, with S = 1000", result.Lines);
    }
}
