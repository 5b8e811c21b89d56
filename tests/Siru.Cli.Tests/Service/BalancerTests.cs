using Siru.Testing;

namespace Siru.Cli.Tests.Service;

/// <summary>The deployment's own nginx configuration, with only its addresses changed, in front of two real servers.</summary>
public sealed class BalancerTests
{
    [Fact]
    public async Task Sweep_OneOfTwoReplicasKilledMidway_WritesTheSameBytes()
    {
        string[] command = ["sweep", "lorenz", "--vary", "rho=0:30:600", "--vary", "x=-1:1:500", "--to", "0.2"];
        using var folder = new TemporaryFolder();
        using var doomed = await ServerProcess.StartAsync();
        using var survivor = await ServerProcess.StartAsync();
        var (port, webPort) = (ServerProcess.FreePort(), ServerProcess.FreePort());
        using var nginx = StartNginx(folder, port, webPort, doomed, survivor);
        await nginx.WaitForErrorAsync("start worker process");

        // With nobody reading its output, the sweep waits part of the way through.
        using var sweep = SiruCommand.Start([.. command, "--server", $"http://127.0.0.1:{port}"]);
        var begun = $"{await sweep.ReadLineAsync()}\n{await sweep.ReadLineAsync()}\n";
        await Task.WhenAll(doomed.Child.WaitForErrorAsync("Sweep"), survivor.Child.WaitForErrorAsync("Sweep"));
        doomed.Child.Kill();

        var broken = await sweep.FinishAsync();
        Assert.Equal(await SiruCommand.RunAsync(command), broken with { Output = begun + broken.Output });
        await nginx.WaitForErrorAsync($"127.0.0.1:{doomed.Address.Port}");
        await ExampleTests.AssertWebClientWorksAsync($"http://127.0.0.1:{webPort}");
    }

    [Fact]
    public async Task Run_ItsReplicaKilledMidStream_GoesOnAtTheOther()
    {
        string[] command = ["run", "lorenz", "--to", "4000", "--every", "0.01"];
        using var folder = new TemporaryFolder();
        using var doomed = await ServerProcess.StartAsync();
        using var survivor = await ServerProcess.StartAsync();
        var port = ServerProcess.FreePort();
        using var nginx = StartNginx(folder, port, ServerProcess.FreePort(), doomed, survivor);
        await nginx.WaitForErrorAsync("start worker process");
        using var run = SiruCommand.Start([.. command, "--server", $"http://127.0.0.1:{port}"]);
        await run.ReadLineAsync();

        doomed.Child.Kill();

        var result = await run.FinishAsync();
        Assert.Equal((0, "", 400_001), (result.ExitCode, result.Error, result.Lines.Length));
        await nginx.WaitForErrorAsync($"127.0.0.1:{doomed.Address.Port}");
    }

    private static ChildProcess StartNginx(TemporaryFolder folder, int port, int webPort, params ServerProcess[] replicas)
    {
        var lines = File.ReadLines(Path.Combine(Repository.Root, "services", "deploy", "nginx.conf"))
            .SelectMany(line => line.Contains("siru:5080")
                ? replicas.Select(replica => line.Replace("siru:5080", replica.Address.Authority))
                : [line.Replace(" 5080", $" 127.0.0.1:{port}").Replace(" 5081", $" 127.0.0.1:{webPort}")]);
        var temporaries = new[] { "client_body", "proxy", "fastcgi", "uwsgi", "scgi" }.Select(
            kind => $"{kind}_temp_path {kind};");
        var configuration = folder.Write("nginx.conf", $$"""
            daemon off;
            pid nginx.pid;
            error_log stderr notice;
            events {}
            http {
            access_log off;
            {{string.Join('\n', temporaries.Concat(lines))}}
            }
            """);
        return new ChildProcess("/usr/sbin/nginx", ["-p", folder.Root, "-e", "stderr", "-c", configuration]);
    }
}
