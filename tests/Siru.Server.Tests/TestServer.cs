using System.Diagnostics.Metrics;
using Grpc.Net.Client;
using Microsoft.Extensions.DependencyInjection;
using Siru.Client;
using Siru.Testing;
using Siru.V1;

namespace Siru.Server.Tests;

/// <summary>A server on a real loopback socket, with Siru's own client and a plain gRPC one.</summary>
internal sealed class TestServer : IAsyncDisposable
{
    private readonly MeterListener _listener = new();
    private readonly SemaphoreSlim _endedCalls = new(0);
    private long _samplesSent;

    private TestServer(SiruServer server)
    {
        Server = server;
        Client = new SiruClient(server.Address);
        Channel = GrpcChannel.ForAddress(server.Address, new() { HttpHandler = new SocketsHttpHandler { UseProxy = false } });
        var meters = server.Services.GetRequiredService<IMeterFactory>();
        _listener.InstrumentPublished = (instrument, listener) =>
        {
            if (instrument.Meter.Scope == meters && instrument.Name is ("siru.samples" or "siru.call.duration"))
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        _listener.SetMeasurementEventCallback<long>((_, count, _, _) => Interlocked.Add(ref _samplesSent, count));
        _listener.SetMeasurementEventCallback<double>((_, _, _, _) => _endedCalls.Release());
        _listener.Start();
    }

    public static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public SiruServer Server { get; }

    public SiruClient Client { get; }

    public GrpcChannel Channel { get; }

    /// <summary>The generated stub, which retries nothing and shows statuses as they are.</summary>
    public SolverService.SolverServiceClient Stub => new(Channel);

    public long SamplesSent => Interlocked.Read(ref _samplesSent);

    public static async Task<TestServer> StartAsync(ServerOptions? options = null) =>
        new(await SiruServer.StartAsync(options ?? new ServerOptions()));

    /// <summary>Waits until one more call has ended on the server's side.</summary>
    public async Task CallEndedAsync() => Assert.True(await _endedCalls.WaitAsync(ChildProcess.Patience, Cancellation));

    public async Task<List<SimulateResponse>> SimulateAsync(SimulateRequest request) =>
        await Client.SimulateAsync(request, Cancellation).ToListAsync(Cancellation);

    public async Task<List<SweepResponse>> SweepAsync(SweepRequest request) =>
        await Client.SweepAsync(request, Cancellation).ToListAsync(Cancellation);

    public async ValueTask DisposeAsync()
    {
        Client.Dispose();
        Channel.Dispose();
        _listener.Dispose();
        await Server.DisposeAsync();
        _endedCalls.Dispose();
    }
}
