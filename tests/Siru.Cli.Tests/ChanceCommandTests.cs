using System.Text.RegularExpressions;
using Siru.Testing;

namespace Siru.Cli.Tests;

public sealed class ChanceCommandTests
{
    [Fact]
    public async Task Sweep_WithNoSeed_ReportsOneThatGivesEachRunAgain()
    {
        var sweep = await SiruCommand.RunAsync("sweep", "sir", "--stochastic", "--runs", "3", "--set", "I=20");

        var seed = Regex.Match(sweep.Error, @"--seed (\d+)").Groups[1].Value;
        var run = await SiruCommand.RunAsync("run", "sir", "--stochastic", "--seed", seed, "--run", "3", "--set", "I=20");
        Assert.Equal("run,S,I,R", sweep.Lines[0]);
        Assert.Equal(sweep.Lines[3].Split(',')[1..], run.Lines[^1].Split(',')[1..]);
        Assert.StartsWith("Exact jumps", run.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("sweep sir --runs 5", "--runs: Nothing is left to chance")]
    [InlineData("run lorenz --stochastic", "--stochastic: The model has no flows")]
    public async Task Flag_ThatCannotApply_IsRefusedByName(string line, string words)
    {
        var result = await SiruCommand.RunAsync(line.Split(' '));

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(words, result.Error, StringComparison.Ordinal);
    }
}
