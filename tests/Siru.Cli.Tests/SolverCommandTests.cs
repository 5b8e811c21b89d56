using System.Text;
using Siru.Testing;

namespace Siru.Cli.Tests;

public sealed class SolverCommandTests
{
    private const string Line = "param a = 1\nx' = a\nx(0) = 0\n";

    [Fact]
    public async Task Run_CommaLocaleAndAProxy_ChangeNothing()
    {
        using var folder = new TemporaryFolder();
        var proxy = $"http://127.0.0.1:{ServerProcess.FreePort()}";
        var flags = "--set a=-0.5 --from -1 --to -.5 --every 0.25 --method euler --step 0.25".Split(' ');
        using var run = SiruCommand.Start(["run", folder.Write("m.siru", Line), .. flags], new Dictionary<string, string?>
        {
            ["LC_ALL"] = "de_DE.UTF-8",
            ["http_proxy"] = proxy,
            ["ALL_PROXY"] = proxy,
            ["no_proxy"] = null,
        });

        Assert.Equal(new ProcessResult(0, "t,x\n-1,0\n-0.75,-0.125\n-0.5,-0.25\n", ""), await run.FinishAsync());
    }

    [Fact]
    public async Task Run_CatalogueNameThatIsAlsoAFile_TakesTheCataloguesModel()
    {
        using var folder = new TemporaryFolder();

        await ChildProcess.RunAsync(
            "sh", "-c", "cd \"$1\" && dotnet \"$0\" run lorenz --to 0 > lorenz", SiruCommand.Assembly, folder.Root);

        Assert.Equal(["t,x,y,z", "0,0,1,2"], File.ReadLines(folder.PathOf("lorenz")));
    }

    [Theory]
    [InlineData("warning: 'when", "run")]
    [InlineData("warning: first at a = 1: 'when", "sweep", "--vary", "a=1:2:3000")]
    public async Task Warning_ThatArisesInARun_IsPrintedOnce(string opening, string command, params string[] flags)
    {
        using var folder = new TemporaryFolder();
        using var run = SiruCommand.Start([command, folder.Write("m.siru", Line + "when mod(t, 12) == 0: x = 5"), .. flags]);

        var (code, _, errors) = await run.FinishAsync();

        Assert.Equal(0, code);
        Assert.StartsWith(opening, Assert.Single(errors.TrimEnd().Split('\n')), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Run_Utf16OnStandardInput_IsRead()
    {
        using var run = SiruCommand.Start(["run", "-", "--to", "0"]);
        run.Process.StandardInput.BaseStream.Write(Encoding.Unicode.GetBytes("\uFEFFθ' = 1\r\nθ(0) = 2\r\n"));

        Assert.Equal("t,θ\n0,2\n", (await run.FinishAsync()).Output);
    }

    [Fact]
    public async Task Run_EndlessIntoAClosedPipe_EndsQuietly()
    {
        var result = await ChildProcess.RunAsync(
            "bash", "-o", "pipefail", "-c", "dotnet \"$0\" run lorenz --to inf | head -n 2", SiruCommand.Assembly);

        Assert.Equal(new ProcessResult(0, "t,x,y,z\n0,0,1,2\n", ""), result);
    }

    [Fact]
    public async Task Run_Terminated_EndsOnAWholeRowHavingLoadedNoViewer()
    {
        using var run = SiruCommand.Start(["run", "lorenz", "--to", "inf"]);
        await run.ReadLineAsync();
        var loaded = await File.ReadAllTextAsync($"/proc/{run.Process.Id}/maps", TestContext.Current.CancellationToken);

        await run.SignalAsync("TERM");

        var result = await run.FinishAsync();
        Assert.Equal((143, ""), (result.ExitCode, result.Error));
        Assert.Matches(@"(^|\n)$", result.Output);
        Assert.Contains("Siru.Numerics.dll", loaded);
        Assert.DoesNotMatch("Avalonia|Skia|Spectre|OpenTelemetry", loaded);
    }

    [Theory]
    [InlineData("run", "Required argument")]
    [InlineData("run lorenz --evrey 1", "Did you mean --every?")]
    [InlineData("run lorenz --to 1,5", "--to: '1,5' is not a number")]
    [InlineData("run lorenz --set rho", "NAME=VALUE")]
    [InlineData("run lorenz --set rh=1", "--set: ")]
    [InlineData("run lorenz --every 0", "--every: ")]
    [InlineData("run lorenz --method rk5", "rk4")]
    [InlineData("run lorenz --server ftp://127.0.0.1", "--server")]
    [InlineData("run missing.siru", "no file missing.siru")]
    [InlineData("sweep lorenz --vary rho=0:1:0.1", "whole number")]
    [InlineData("sweep lorenz --vary rho=0:1", "LOW:HIGH:COUNT")]
    [InlineData("sweep lorenz --vary rho=0:1:5:log", "above zero")]
    [InlineData("sweep lorenz --vary rho=1,inf", "finite")]
    [InlineData("serve --listen nowhere", "--listen")]
    public async Task Command_BadInput_ExitsWith2AndNamesTheCause(string line, string words)
    {
        var result = await SiruCommand.RunAsync(line.Split(' '));

        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains(words, result.Error);
    }

    [Fact]
    public async Task Sweep_SomeMembersFail_WritesAllRowsAndExitsWith3()
    {
        using var folder = new TemporaryFolder();
        var model = folder.Write("m.siru", "param a = 1\nx' = sqrt(a)\nx(0) = 0");

        var result = await SiruCommand.RunAsync(
            "sweep", model, "--vary", "a=-4,4", "--to", "2", "--at", "1", "--peak", "x", "--method", "euler", "--step", "1");

        Assert.Equal(["a,x,x@1,x_peak,x_peak_time", "-4,NaN,NaN,NaN,NaN", "4,4,2,4,2"], result.Lines);
        Assert.Equal(3, result.ExitCode);
        Assert.Contains("a = -4: ", result.Error);
    }

    [Fact]
    public async Task Models_WithAndWithoutAName_PrintTheTextAndTheList()
    {
        var text = await File.ReadAllTextAsync(
            Path.Combine(Repository.Root, "services", "Siru.Modeling", "Models", "sir.siru"),
            TestContext.Current.CancellationToken);

        Assert.Equal(text, (await SiruCommand.RunAsync("models", "sir")).Output);
        Assert.Contains(
            (await SiruCommand.RunAsync("models")).Lines, line => line.StartsWith("lorenz ", StringComparison.Ordinal));
    }
}
