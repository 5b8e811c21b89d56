using System.Globalization;
using Siru.Testing;

namespace Siru.Cli.Tests.Service;

/// <summary>The clients under proto/examples, against a real server. tests/prepare installs what they need.</summary>
public sealed class ExampleTests
{
    private static readonly string Proto = Path.Combine(Repository.Root, "proto");

    [Theory]
    [InlineData("/usr/bin/python3", "python/client.py")]
    [InlineData("node", "node/client.js")]
    public async Task Client_InAnotherLanguage_StreamsCancelsAndForecasts(string interpreter, string script)
    {
        using var folder = new TemporaryFolder();
        using var server = await ServerProcess.StartAsync();
        var cases = folder.Write("cases.csv", (await SiruCommand.RunAsync("data", "sample:south-korea")).Output);
        var stubs = await ChildProcess.RunAsync(
            "protoc",
            [
                $"-I{Proto}", $"--python_out={folder.Root}", $"--grpc_out={folder.Root}",
                "--plugin=protoc-gen-grpc=/usr/bin/grpc_python_plugin", .. Directory.GetFiles(Path.Combine(Proto, "siru", "v1")),
            ]);
        Assert.Equal("", stubs.Error);

        using var client = new ChildProcess(
            interpreter,
            [Path.Combine(Proto, "examples", script), server.Address.Authority, cases, "51.47e6"],
            new Dictionary<string, string?> { ["PYTHONPATH"] = folder.Root });
        var result = await client.FinishAsync();

        Assert.Equal((0, ""), (result.ExitCode, result.Error));
        Assert.Equal(
            new[] { 0, 0.5, 1, 1.5, 2 }.Select(
                t => string.Create(CultureInfo.InvariantCulture, $"t = {t:F1}, x = {Math.Cos(2 * t):F4}")),
            result.Lines[..^1]);
        Assert.Matches(@"^2020-\d\d-\d\d: 1\d{4} cases \(\d+ to \d+\)$", result.Lines[^1]);
        Assert.Contains("Cancelled", await server.Child.WaitForErrorAsync("Simulate"));
    }

    [Fact]
    public async Task WebClient_OverHttp1OnTheSamePort_StreamsAndSeesErrors()
    {
        using var server = await ServerProcess.StartAsync();

        await AssertWebClientWorksAsync(server.Url);
    }

    internal static async Task AssertWebClientWorksAsync(string url)
    {
        var result = await ChildProcess.RunAsync("node", Path.Combine(Proto, "examples", "web", "client.js"), url);

        Assert.Equal((0, ""), (result.ExitCode, result.Error));
        Assert.Equal(["t = 0, x = 1.0000", "t = 1, x = 0.3679", "t = 2, x = 0.1353"], result.Lines[..^1]);
        Assert.Matches("^InvalidArgument: .*'lorenz'", result.Lines[^1]);
    }
}
