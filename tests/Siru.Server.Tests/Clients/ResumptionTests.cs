using System.Net;
using System.Net.Sockets;
using Siru.Client;
using Siru.V1;
using static Siru.Server.Tests.Examples;
using static Siru.Server.Tests.TestServer;

namespace Siru.Server.Tests.Clients;

public sealed class ResumptionTests
{
    private static readonly SiruClientOptions Impatient = new()
    {
        RetryFor = TimeSpan.FromMilliseconds(300),
        FirstContactRetryFor = TimeSpan.FromMilliseconds(300),
    };

    [Fact]
    public async Task Run_BrokenAgainAndAgain_ArrivesAsIfUnbroken()
    {
        await using var server = await StartAsync();
        using var relay = new BreakingRelay(server.Server.Address, 500_000);
        using var client = new SiruClient(relay.Address);
        var reachability = new List<bool>();
        client.ReachabilityChanged += (_, isReachable) => reachability.Add(isReachable);
        var request = Run("x' = 1\nx(0) = 0\nwhen x > 1: x = 0\nwhen t >= 0: x = 5", 200.5, 0.001);

        var broken = await client.SimulateAsync(request, Cancellation).ToListAsync(Cancellation);

        var whole = await server.SimulateAsync(request);
        Assert.True(relay.Connections > 5);
        Assert.Equal(whole.Values(), broken.Values());
        Assert.Equal(whole.Events(), broken.Events());
        Assert.Equal(
            [whole[0], whole.Single(message => message.Warning is not null), whole[^1]],
            broken.Where(message => message is { Chunk: null, Events: null }));
        Assert.Equal((false, true), (reachability[0], reachability[^1]));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public async Task Sweep_BrokenAgainAndAgain_ArrivesAsIfUnbroken(int calls)
    {
        await using var server = await StartAsync();
        using var relay = new BreakingRelay(server.Server.Address, 400_000);
        using var client = new SiruClient(relay.Address, new() { SweepCalls = calls });
        var request = Sweep("x' = sqrt(x)\nx(0) = 0", 1, Axis("x", -0.01, 1, 100_000));

        var broken = await client.SweepAsync(request, Cancellation).ToListAsync(Cancellation);

        var whole = await server.SweepAsync(request);
        Assert.True(relay.Connections > 3);
        Assert.Equal(whole.Values(), broken.Values());
        Assert.Equal(new SweepSummary { MemberCount = 100_000, FailureCount = 991 }, broken[^1].Summary);
    }

    [Fact]
    public async Task Run_ThatAlwaysBreaksBeforeAnythingNew_GivesUp()
    {
        await using var server = await StartAsync();
        using var relay = new BreakingRelay(server.Server.Address, 3_000);
        using var client = new SiruClient(relay.Address, Impatient);
        var request = Run(Decay, 1, 1e-6);

        await Assert.ThrowsAsync<ServerUnreachableException>(
            async () => await client.SimulateAsync(request, Cancellation).CountAsync(Cancellation));
    }

    [Fact]
    public async Task Call_ToAListenerThatNeverAnswers_TimesOutAndNamesTheAddress()
    {
        using var mute = new TcpListener(IPAddress.Loopback, 0);
        mute.Start();
        var address = new Uri($"http://{mute.LocalEndpoint}");
        using var client = new SiruClient(address, Impatient with { AnswerTimeout = TimeSpan.FromMilliseconds(100) });

        var error = await Assert.ThrowsAsync<ServerUnreachableException>(() => client.ListModelsAsync(Cancellation));

        Assert.Contains($"{mute.LocalEndpoint}: it does not answer", error.Message);
    }

    [Fact]
    public async Task Call_CancelledWhileWaitingForTheServer_EndsAsCancelled()
    {
        await using var server = await StartAsync();
        await server.Server.DrainAsync(TimeSpan.Zero);
        using var cancel = new CancellationTokenSource();
        server.Client.ReachabilityChanged += (_, _) => cancel.Cancel();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => server.Client.ListModelsAsync(cancel.Token));
    }
}
