using System.Xml.Linq;
using Siru.Testing;

namespace Siru.Viewer.Tests.Export;

/// <summary>The figures of the commands that compute diagrams.</summary>
public sealed class DiagramOutTests(Bench bench) : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("fold, r = 0", "bifurcate", "--vary", "r=-1:1")]
    [InlineData("iterates of x", "orbits", "--vary", "r=3:4:50")]
    public async Task Figure_OfAModelFile_NamesWhatWasFound(string words, string command, params string[] flags)
    {
        // A diagram of equilibria needs no initial values.
        string model = _folder.Write(
            "m.siru", command == "bifurcate" ? "param r = 1\nx' = r - x^2" : "param r = 3\nx(t + 1) = r x (1 - x)\nx(0) = 0.3");

        var result = await RunAsync([command, model, .. flags, "--out", _folder.PathOf("a.svg")]);

        Assert.True(result.ExitCode == 0, result.Error);
        Assert.Contains(words, XDocument.Load(_folder.PathOf("a.svg")).Descendants().Select(element => element.Value));
        Assert.Equal(command == "bifurcate", result.Output.Length > 0);
    }

    [Fact]
    public async Task Figure_OfAnUnknownState_IsRefused()
    {
        var result = await RunAsync(["bifurcate", "lorenz", "--vary", "rho", "--output", "w", "--out", _folder.PathOf("a.png")]);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains("w is neither", result.Error, StringComparison.Ordinal);
        Assert.False(File.Exists(_folder.PathOf("a.png")));
    }

    private Task<ProcessResult> RunAsync(params string[] arguments) =>
        SiruCommand.RunAsync([.. arguments, "--server", bench.Client.Address.ToString()]);
}
