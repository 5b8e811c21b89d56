using Siru.Client;
using Siru.Server.Tests.Clients;
using Siru.V1;
using static Siru.Server.Tests.Examples;
using static Siru.Server.Tests.TestServer;

namespace Siru.Server.Tests.Solving;

public sealed class ChanceTests
{
    private const string Noisy = "param k = 1\nnoise xi\nx' = -k x + xi\nx(0) = 1";
    private const string Deaths = "param k = 1\nx -> : k x\nx(0) = 20";

    [Fact]
    public async Task Run_WithADrawnSeedAndBrokenAgainAndAgain_ArrivesAsIfUnbroken()
    {
        await using var server = await StartAsync();
        using var relay = new BreakingRelay(server.Server.Address, 300_000);
        using var client = new SiruClient(relay.Address);
        var request = Run(Noisy, 800, 0.01);

        var broken = await client.SimulateAsync(request, Cancellation).ToListAsync(Cancellation);

        request.Chance = new() { Seed = broken[0].Header.Draws.Seed };
        Assert.True(relay.Connections > 3);
        Assert.Equal((await server.SimulateAsync(request)).Values(), broken.Values());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public async Task Runs_WithADrawnSeedSplitAndBroken_ArriveAsIfUnbroken(int calls)
    {
        await using var server = await StartAsync();
        using var relay = new BreakingRelay(server.Server.Address, 400_000);
        using var client = new SiruClient(relay.Address, new() { SweepCalls = calls });
        var request = Sweep(Deaths, 1, Axis("k", 1, 2, 2));
        (request.Chance, request.RunCount) = (new() { Stochastic = true }, 30_000);

        var broken = await client.SweepAsync(request, Cancellation).ToListAsync(Cancellation);

        request.Chance.Seed = broken[0].Header.Draws.Seed;
        Assert.True(relay.Connections > 2);
        Assert.Equal(["k", "run", "x"], broken[0].Header.Columns);
        Assert.Equal((await server.SweepAsync(request)).Values(), broken.Values());
    }

    [Fact]
    public async Task Quantiles_OfEachMember_AreThoseOfItsRows()
    {
        await using var server = await StartAsync();
        var request = new SweepRequest(Sweep(Noisy, 1, Axis("k", 1, 3, 3))) { Chance = new() { Seed = 9 }, RunCount = 1001 };
        var rows = (await server.SweepAsync(request)).Values().Chunk(3).ToList();

        var summed = await server.SweepAsync(new(request) { Quantiles = { 0.1, 0.5 }, FirstMember = 1 });

        Assert.Equal(["k", "x_mean", "x_q0.1", "x_q0.5"], summed[0].Header.Columns);
        Assert.Equal((3, 2), (summed[0].Header.TotalMemberCount, summed[^1].Summary.MemberCount));
        foreach (var row in summed.Values().Chunk(4))
        {
            var values = rows.Where(run => run[0] == row[0]).Select(run => run[2]).Order().ToList();
            Assert.Equal(values.Average(), row[1], 1e-12);
            Assert.Equal([values[100], values[500]], row[2..]);
        }

        var single = await server.SimulateAsync(new(Run(Noisy, 1, 1)) { Chance = request.Chance, Run = 7 });
        Assert.Equal(rows[6][2], single.Values().Last());
    }

    [Fact]
    public async Task Quantiles_WithFailedRuns_AreNotThoseOfTheSurvivors()
    {
        await using var server = await StartAsync();

        var summed = await server.SweepAsync(new()
        {
            Model = new() { Text = "noise xi\nx' = xi + 0.01 sqrt(x)\nx(0) = 3" },
            Chance = new() { Seed = 1 },
            RunCount = 100,
            Quantiles = { 0.5 },
        });

        Assert.Equal([double.NaN, double.NaN], summed.Values());
        Assert.Matches(@"^\d+ of 100 runs failed\. In run", Assert.Single(summed[1].Chunk.Failures).Message);
    }

    [Fact]
    public async Task Model_WithNoise_IsDescribedAndAnalysedByItsDrift()
    {
        await using var server = await StartAsync();
        var model = new ModelReference { Text = Noisy };

        var description = (await server.Client.CheckModelAsync(new() { Model = model }, Cancellation)).Description;
        var found = await server.Client.FindEquilibriaAsync(new() { Model = model }, Cancellation);
        var drift = await server.SimulateAsync(new(Run(Noisy, 1, 1)) { Chance = new() { DriftOnly = true } });

        Assert.True(description is { HasNoise: true, StochasticObstacle.Length: > 0 });
        Assert.Contains(found.Notes, note => note.Contains("drift", StringComparison.Ordinal));
        Assert.Null(drift[0].Header.Draws);
        Assert.Equal(Math.Exp(-1), drift.Values().Last(), 1e-7);
    }

    [Fact]
    public async Task Sweep_OfEndlessJumps_EndsWhenCancelled()
    {
        await using var server = await StartAsync();
        using var call = server.Stub.Sweep(
            new()
            {
                Model = new() { Text = "x -> : x\n-> x: 9\nx(0) = 9" },
                EndTime = 1e12,
                Chance = new() { Stochastic = true },
                RunCount = 1000,
            },
            cancellationToken: Cancellation);
        Assert.True(await call.ResponseStream.MoveNext(Cancellation));

        call.Dispose();

        await server.CallEndedAsync();
    }
}
