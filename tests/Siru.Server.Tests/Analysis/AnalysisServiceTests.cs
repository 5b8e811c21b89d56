using Siru.Client;
using Siru.V1;
using static Siru.Server.Tests.TestServer;

namespace Siru.Server.Tests.Analysis;

public sealed class AnalysisServiceTests
{
    [Fact]
    public async Task FindEquilibria_RegionAndValues_AreHeeded()
    {
        await using var server = await StartAsync();
        var request = new FindEquilibriaRequest
        {
            Model = new() { Name = "lorenz" },
            Values = { ["rho"] = 7 },
            Region = { ["x"] = new Interval { Low = 1, High = 9 } },
        };

        var found = Assert.Single((await server.Client.FindEquilibriaAsync(request, Cancellation)).Equilibria);

        Assert.Equal([4, 4, 6], found.State);
        Assert.Equal((EquilibriumKind.StableFocus, Stability.Stable), (found.Kind, found.Stability));
    }

    [Fact]
    public async Task FindEquilibria_ForcedModel_HasOneOnlyAtAFrozenTime()
    {
        await using var server = await StartAsync();
        var request = new FindEquilibriaRequest { Model = new() { Text = "x' = t - x\nx(0) = 0" } };

        var moving = await server.Client.FindEquilibriaAsync(request, Cancellation);
        request.Time = 2;
        var frozen = await server.Client.FindEquilibriaAsync(request, Cancellation);

        Assert.Empty(moving.Equilibria);
        Assert.Equal([2], Assert.Single(frozen.Equilibria).State);
        Assert.Contains("frozen at t = 2", Assert.Single(frozen.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public async Task AnalyzePlane_Epidemic_GivesItsLineOnceInTwoStretches()
    {
        await using var server = await StartAsync();

        var line = Assert.Single((await server.Client.AnalyzePlaneAsync(Plane("S", "I", 1000), Cancellation)).Equilibria);

        Assert.Equal((EquilibriumKind.Line, 1), (line.Kind, line.Dimension));
        Assert.Equal([Stability.Stable, Stability.Unstable], line.Branches.Select(branch => branch.Stability).Order());
    }

    [Theory]
    [InlineData("S", "Q", 1, 0, "y.name")]
    [InlineData("S", "S", 1, 0, "y.name")]
    [InlineData("S", "I", 0, 0, "x.range")]
    [InlineData("S", "I", double.NaN, 0, "x.range")]
    [InlineData("S", "I", 1, 5000, "resolution")]
    public async Task AnalyzePlane_BadWindow_NamesTheField(string x, string y, double high, int resolution, string field)
    {
        await using var server = await StartAsync();
        var request = Plane(x, y, high);
        request.Resolution = resolution;

        var refusal = await Assert.ThrowsAsync<InvalidRequestException>(
            () => server.Client.AnalyzePlaneAsync(request, Cancellation));

        Assert.Equal(field, Assert.Single(refusal.Violations).Field);
    }

    [Fact]
    public async Task EstimateLyapunov_TooManyStates_StatesTheLimit()
    {
        await using var server = await StartAsync();
        var text = string.Concat(Enumerable.Range(0, 17).Select(i => $"x{i}' = -x{i}\nx{i}(0) = 1\n"));

        var refusal = await Assert.ThrowsAsync<InvalidRequestException>(async () =>
            await server.Client.EstimateLyapunovAsync(new() { Model = new() { Text = text } }, Cancellation)
                .ToListAsync(Cancellation));

        Assert.Contains("at most 16", refusal.Message, StringComparison.Ordinal);
    }

    private static AnalyzePlaneRequest Plane(string x, string y, double high) => new()
    {
        Model = new() { Name = "sir" },
        X = new() { Name = x, Range = new() { High = high } },
        Y = new() { Name = y, Range = new() { High = 200 } },
    };
}
