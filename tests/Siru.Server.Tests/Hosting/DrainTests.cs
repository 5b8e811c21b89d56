using Grpc.Core;
using Grpc.Health.V1;
using Siru.Testing;
using Siru.V1;
using static Siru.Server.Tests.Examples;
using static Siru.Server.Tests.TestServer;

namespace Siru.Server.Tests.Hosting;

public sealed class DrainTests
{
    [Fact]
    public async Task Drain_WithARunningCall_TurnsHealthRefusesNewCallsAndLetsItFinish()
    {
        await using var server = await StartAsync();
        using var running = server.Stub.Simulate(Run(Decay, 1, 1e-6), cancellationToken: Cancellation);
        await running.ResponseHeadersAsync;

        var drained = server.Server.DrainAsync(TimeSpan.FromHours(1));

        var health = await new Health.HealthClient(server.Channel).CheckAsync(new(), cancellationToken: Cancellation);
        var refusal = await Assert.ThrowsAsync<RpcException>(
            async () => await server.Stub.ListModelsAsync(new(), cancellationToken: Cancellation));
        Assert.Equal(HealthCheckResponse.Types.ServingStatus.NotServing, health.Status);
        Assert.Equal(StatusCode.Unavailable, refusal.StatusCode);
        Assert.False(drained.IsCompleted);
        var last = await running.ResponseStream.ReadAllAsync(Cancellation).LastAsync(Cancellation);
        Assert.Equal(RunOutcome.Completed, last.Summary.Outcome);
        await drained.WaitAsync(ChildProcess.Patience, Cancellation);
    }

    [Fact]
    public async Task Stop_WithAnEndlessRun_EndsItAsUnavailable()
    {
        var server = await SiruServer.StartAsync(new ServerOptions());
        using var channel = Grpc.Net.Client.GrpcChannel.ForAddress(
            server.Address, new() { HttpHandler = new SocketsHttpHandler { UseProxy = false } });
        var request = EndlessRun();
        request.Pace = 1;
        using var running = new SolverService.SolverServiceClient(channel).Simulate(request, cancellationToken: Cancellation);
        await running.ResponseStream.MoveNext(Cancellation);

        await server.DisposeAsync();

        var error = await Assert.ThrowsAsync<RpcException>(
            async () => await running.ResponseStream.ReadAllAsync(Cancellation).CountAsync(Cancellation));
        Assert.Equal((StatusCode.Unavailable, "The server is shutting down."), (error.StatusCode, error.Status.Detail));
    }
}
