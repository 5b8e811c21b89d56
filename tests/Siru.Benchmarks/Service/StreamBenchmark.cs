using System.CommandLine;
using System.Diagnostics;
using System.Net;
using Grpc.Core;
using Grpc.Net.Client;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Siru.Client;
using Siru.Server;
using Siru.V1;

namespace Siru.Benchmarks.Service;

internal static class StreamBenchmark
{
    private const int Rows = 10_000_000;
    private const int Rounds = 7;

    public static Command Create()
    {
        var command = new Command("stream", "One stream of Lorenz on loopback, against a bare gRPC stream of as many doubles.");
        command.SetAction(_ => RunAsync());
        return command;
    }

    private static async Task RunAsync()
    {
        await using var siru = await SiruServer.StartAsync(new ServerOptions());
        await using var bare = await StartBareServerAsync();
        using var client = new SiruClient(siru.Address);
        using var channel = GrpcChannel.ForAddress(
            bare.Urls.First(), new() { HttpHandler = new SocketsHttpHandler { UseProxy = false } });
        foreach (var interval in new[] { 1e-4, 0.005 })
        {
            var request = new SimulateRequest
            {
                Model = new() { Name = "lorenz" },
                EndTime = Rows * interval,
                SampleInterval = interval,
            };
            var (ours, theirs) = (new List<double>(), new List<double>());
            for (var round = 0; round < Rounds; round++)
            {
                using var call = new SolverService.SolverServiceClient(channel).Simulate(request);
                theirs.Add(await RateAsync(call.ResponseStream.ReadAllAsync()));
                ours.Add(await RateAsync(client.SimulateAsync(request)));
            }

            var (own, peer) = (ours.Percentile(50), theirs.Percentile(50));
            Console.WriteLine($"a sample every {interval}: Siru {own:F0} MB/s, bare {peer:F0} MB/s, ratio {own / peer:F2}");
        }
    }

    private static async Task<double> RateAsync(IAsyncEnumerable<SimulateResponse> messages)
    {
        var (values, began) = (0L, Stopwatch.GetTimestamp());
        await foreach (var message in messages)
        {
            values += message.Chunk?.Values.Count ?? 0;
        }

        return values >= 4L * Rows
            ? values * sizeof(double) / 1e6 / Stopwatch.GetElapsedTime(began).TotalSeconds
            : throw new InvalidOperationException("The stream ended early.");
    }

    private static async Task<WebApplication> StartBareServerAsync()
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(
            kestrel => kestrel.Listen(IPAddress.Loopback, 0, endpoint => endpoint.Protocols = HttpProtocols.Http2));
        builder.Services.AddGrpc();
        var application = builder.Build();
        application.MapGrpcService<BareService>();
        await application.StartAsync();
        return application;
    }

    /// <summary>Computes nothing, and sends one chunk of Siru's size again and again.</summary>
    private sealed class BareService : SolverService.SolverServiceBase
    {
        public override async Task Simulate(
            SimulateRequest request, IServerStreamWriter<SimulateResponse> stream, ServerCallContext context)
        {
            var message = new SimulateResponse { Chunk = new() { Values = { Enumerable.Repeat(Math.PI, 8000) } } };
            for (var rows = 0; rows < Rows; rows += 2000)
            {
                await stream.WriteAsync(message);
            }
        }
    }
}
