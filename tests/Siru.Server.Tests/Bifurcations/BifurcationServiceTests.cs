using Siru.Client;
using Siru.Server.Tests.Clients;
using Siru.V1;
using static Siru.Server.Tests.TestServer;

namespace Siru.Server.Tests.Bifurcations;

public sealed class BifurcationServiceTests
{
    private const string Brusselator = "b = 1\nx' = 1 - (b + 1) x + x^2 y\ny' = b x - x^2 y\nC' = x";

    [Fact]
    public async Task TraceDiagram_OfAPlainNumber_StreamsEquilibriaThenCycles()
    {
        await using var server = await StartAsync();

        var parts = await server.Client.TraceDiagramAsync(Request(Brusselator, "b"), Cancellation).ToListAsync(Cancellation);

        Assert.Equal(["C"], parts[0].Header.Counters);
        var branches = parts.Select(part => part.Branch).OfType<DiagramBranch>().ToList();
        Assert.Equal([BranchKind.Equilibria, BranchKind.Cycles], branches.Select(branch => branch.Kind));
        var hopf = Assert.Single(branches[0].Bifurcations);
        Assert.Equal((BifurcationKind.Hopf, Criticality.Supercritical), (hopf.Kind, hopf.Criticality));
        Assert.Equal(2, hopf.Values[0], 1e-9);

        // A run from a point of a branch is back there after one period.
        var cycle = branches[1].Points[^1];
        var run = await server.SimulateAsync(new()
        {
            Model = new() { Text = $"{Brusselator}\nx(0) = 1\ny(0) = 1\nC(0) = 0" },
            Values = { ["b"] = cycle.Values[0], ["x"] = cycle.State[0], ["y"] = cycle.State[1] },
            EndTime = cycle.Period,
        });
        Assert.Equal(cycle.State[0], run.Last(message => message.Chunk is not null).Chunk.Values[^3], 1e-3);
    }

    [Fact]
    public async Task TraceDiagram_BrokenAgainAndAgain_ArrivesAsIfUnbroken()
    {
        await using var server = await StartAsync();
        using var relay = new BreakingRelay(server.Server.Address, 5_000);
        using var client = new SiruClient(relay.Address);
        var request = Request("param b = 1\nx' = (x - b) (x - b - 1) (x - b - 2) (x - b - 3) (x - b - 4) (x - b - 5)", "b");

        var broken = await client.TraceDiagramAsync(request, Cancellation).ToListAsync(Cancellation);

        Assert.True(relay.Connections > 1);
        Assert.Equal(await server.Client.TraceDiagramAsync(request, Cancellation).ToListAsync(Cancellation), broken);
    }

    [Theory]
    [InlineData(Brusselator, "", "vary", "one parameter")]
    [InlineData(Brusselator, "b b", "vary", "two different")]
    [InlineData(Brusselator, "bb", "vary", "no parameter or state 'bb'")]
    [InlineData("r = 1\nx' = r - x", "R", "vary", "Did you mean 'r'?")]
    [InlineData("r = 1\nx' = r - x", "speed", "vary", "It has r, x.")]
    [InlineData("param b = 1\nS' = I - b S I\nI' = b S I - I\nS(0) = 9", "b", "model", "does not give. Set I(0),")]
    [InlineData(Brusselator, "x", "model", "do not depend on 'x(0)'")]
    [InlineData("param b = 1\nx' = b", "b", "model", "No rate depends on a state")]
    [InlineData("param b = 1\nx' = y - x\ny' = b (x - y)", "b", "model", "weights of a conserved total")]
    [InlineData("index i = 1..3\nparam b[i] = 1\nx[i]' = b[i] - x[i]", "b", "vary", "such as 'b[1]'")]
    [InlineData("index i = 1..65\nparam b = 1\nx[i]' = b - x[i]", "b", "model", "at most 64 states")]
    public async Task TraceDiagram_BadRequest_NamesTheFieldAndTheCause(string text, string names, string field, string cause)
    {
        await using var server = await StartAsync();

        var refusal = await Assert.ThrowsAsync<InvalidRequestException>(
            async () => await server.Client.TraceDiagramAsync(Request(text, names), Cancellation).ToListAsync(Cancellation));

        Assert.Equal(field, Assert.Single(refusal.Violations).Field);
        Assert.Contains(cause, refusal.Violations[0].Description, StringComparison.Ordinal);
    }

    [Fact]
    public async Task FindCycles_OfVanDerPol_GivesAClosedCurve()
    {
        await using var server = await StartAsync();

        var found = await server.Client.FindCyclesAsync(new() { Model = new() { Name = "van-der-pol" } }, Cancellation);

        var cycle = Assert.Single(found.Cycles);
        Assert.Equal((Stability.Stable, 2 * cycle.Times.Count), (cycle.Stability, cycle.States.Count));
        Assert.Equal(6.6632868593, cycle.Period, 1e-7);
        Assert.Equal(cycle.States[0], cycle.States[^2], 1e-9);
    }

    [Fact]
    public void Kinds_OfTheSolverAndTheContract_AreInTheSameOrder()
    {
        Assert.Equal(Enum.GetNames<Numerics.Bifurcations.BifurcationKind>(), Enum.GetNames<BifurcationKind>()[1..]);
        Assert.Equal(Enum.GetNames<Numerics.Bifurcations.BranchKind>(), Enum.GetNames<BranchKind>()[1..]);
        Assert.Equal(Enum.GetNames<Numerics.Bifurcations.Criticality>()[1..], Enum.GetNames<Criticality>()[1..]);
    }

    private static TraceDiagramRequest Request(string text, string names) => new()
    {
        Model = new() { Text = text },
        Vary =
        {
            names.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(name => new VariedParameter { Name = name, Range = new() { Low = 0.5, High = 3 } }),
        },
    };
}
