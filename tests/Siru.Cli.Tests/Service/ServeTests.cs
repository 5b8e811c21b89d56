using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json;
using Siru.Testing;

namespace Siru.Cli.Tests.Service;

public sealed class ServeTests
{
    [Fact]
    public async Task Run_ServerKilledAndStartedAgain_WritesTheSameBytes()
    {
        // Far more than the pipe and the sockets hold, so the run cannot finish while nobody reads it.
        string[] command = ["run", "lorenz", "--to", "4000", "--every", "0.01"];
        using var first = await ServerProcess.StartAsync();
        using var run = SiruCommand.Start([.. command, "--server", first.Url]);
        var begun = $"{await run.ReadLineAsync()}\n{await run.ReadLineAsync()}\n";

        first.Child.Kill();
        var rest = run.FinishAsync();
        using var second = await ServerProcess.StartAsync(first.Address.Port);

        var (broken, unbroken) = (await rest, await SiruCommand.RunAsync(command));
        await second.Child.WaitForErrorAsync("Simulate");
        Assert.Equal(unbroken, broken with { Output = begun + broken.Output });
    }

    [Fact]
    public async Task Run_ServerStaysAway_ExitsWith4AndNamesTheAddress()
    {
        var address = $"127.0.0.1:{ServerProcess.FreePort()}";

        var result = await SiruCommand.RunAsync("run", "lorenz", "--server", address);

        Assert.Equal((4, ""), (result.ExitCode, result.Output));
        Assert.Contains(address, result.Error);
    }

    [Fact]
    public async Task Serve_PortTaken_ExitsWith2()
    {
        using var taken = new System.Net.Sockets.TcpListener(IPAddress.Loopback, 0);
        taken.Start();

        var result = await SiruCommand.RunAsync("serve", "--listen", $"{taken.LocalEndpoint}");

        Assert.Equal(2, result.ExitCode);
        Assert.StartsWith($"error: Cannot listen on {taken.LocalEndpoint}", result.Error);
    }

    [Fact]
    public async Task Serve_WithTlsAndAToken_AdmitsOnlyAClientWithBoth()
    {
        using var folder = new TemporaryFolder();
        var (certificate, key) = WriteCertificate(folder);
        using var server = await ServerProcess.StartAsync(
            arguments: ["--tls-certificate", certificate, "--tls-key", key],
            environment: new Dictionary<string, string?> { ["SIRU_TOKEN"] = "open-sesame" });
        string[] models = ["models", "--server", server.Url];

        var untrusting = await SiruCommand.RunAsync([.. models, "--token", "open-sesame"]);
        var tokenless = await SiruCommand.RunAsync([.. models, "--ca-certificate", certificate]);
        var admitted = await SiruCommand.RunAsync([.. models, "--ca-certificate", certificate, "--token", "open-sesame"]);

        Assert.Equal((4, 4, 0), (untrusting.ExitCode, tokenless.ExitCode, admitted.ExitCode));
        Assert.Contains("certificate", untrusting.Error);
        Assert.Contains("token", tokenless.Error);
    }

    [Fact]
    public async Task Serve_Terminated_LogsJsonExportsTelemetryAndExitsWith0()
    {
        var endpoint = $"http://127.0.0.1:{ServerProcess.FreePort()}/";
        using var collector = new HttpListener { Prefixes = { endpoint } };
        collector.Start();
        var exported = CollectAsync(collector, "siru.call.duration", "siru.v1.SolverService/Simulate", "ended {Status}");
        using var server = await ServerProcess.StartAsync(environment: new Dictionary<string, string?>
        {
            ["OTEL_EXPORTER_OTLP_ENDPOINT"] = endpoint,
            ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf",
            ["no_proxy"] = "127.0.0.1",
        });
        await SiruCommand.RunAsync("run", "lorenz", "--to", "1", "--server", server.Url);

        await server.Child.SignalAsync("TERM");

        var result = await server.Child.FinishAsync();
        var states = result.Error.TrimEnd().Split('\n').Select(line => JsonElement.Parse(line).GetProperty("State")).ToList();
        Assert.Equal(0, result.ExitCode);
        Assert.Contains(states, state => state.TryGetProperty("Status", out var status) && status.GetString() == "OK");
        await exported.WaitAsync(ChildProcess.Patience, TestContext.Current.CancellationToken);
    }

    // Plays an OpenTelemetry collector until each signal has brought its text. Protocol buffers hold strings as they are.
    private static async Task CollectAsync(HttpListener collector, string metric, string span, string log)
    {
        var awaited = new Dictionary<string, string> { ["/v1/metrics"] = metric, ["/v1/traces"] = span, ["/v1/logs"] = log };
        while (awaited.Count > 0)
        {
            var export = await collector.GetContextAsync();
            using var reader = new StreamReader(export.Request.InputStream, Encoding.Latin1);
            var (path, body) = (export.Request.Url!.AbsolutePath, await reader.ReadToEndAsync());
            export.Response.Close();
            if (awaited.TryGetValue(path, out var text) && body.Contains(text, StringComparison.Ordinal))
            {
                awaited.Remove(path);
            }
        }
    }

    private static (string Certificate, string Key) WriteCertificate(TemporaryFolder folder)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=Siru test", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        using var certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        return (
            folder.Write("server.pem", certificate.ExportCertificatePem()),
            folder.Write("server.key", key.ExportPkcs8PrivateKeyPem()));
    }
}
