using Siru.Client;
using Siru.V1;
using static Siru.Server.Tests.Examples;
using static Siru.Server.Tests.TestServer;

namespace Siru.Server.Tests.Solving;

public sealed class FamilyTests
{
    private const string Ramps = "index i = 1..3\nparam k[i] = i\nx[i]' = k[i]\nx[i](0) = 0\ntwice[i] = 2 x[i]";
    private const string FromFile = "index i = 1..2\nparam k[i] from \"k.csv\"\nx[i]' = k[i]\nx[i](0) = 0";

    [Fact]
    public async Task Simulate_FamilyNames_StandForAllElementsUnlessOneIsNamed()
    {
        await using var server = await StartAsync();
        var request = Run(Ramps, 1, 1);
        request.Values.Add(new Dictionary<string, double> { ["k[2]"] = 7, ["k"] = 5, ["x(0)"] = 1 });
        request.Outputs.AddRange(["twice", "x[3]"]);

        var messages = await server.SimulateAsync(request);

        Assert.Equal(["t", "twice[1]", "twice[2]", "twice[3]", "x[3]"], messages[0].Header.Columns);
        AssertNear([1, 12, 16, 12, 6], messages.Values()[5..]);
    }

    [Fact]
    public async Task Sweep_AFamily_MovesItsElementsTogether()
    {
        await using var server = await StartAsync();

        var messages = await server.SweepAsync(Sweep(Ramps, 1, Axis("x", 10, 20, 2), Axis("k[3]", 0, 0, 1)));

        Assert.Equal(["x(0)", "k[3]", "x[1]", "x[2]", "x[3]"], messages[0].Header.Columns);
        AssertNear([10, 0, 11, 12, 10, 20, 0, 21, 22, 20], messages.Values());
    }

    [Fact]
    public async Task Fit_AFamily_FreesEachElementThatIsNotSet()
    {
        await using var server = await StartAsync();
        var request = new FitRequest
        {
            Model = new() { Text = Ramps },
            Values = { ["k[1]"] = 4 },
            Times = { 1, 2 },
            Free = { new FreeValue { Name = "k", Range = new() { High = 10 } } },
            Observations =
            {
                new Observation { Expression = "sum(i, x[i])", Values = { 15, 30 } },
                new Observation { Expression = "x[3]", Values = { 6, 12 } },
            },
        };

        var best = (await server.Client.FitAsync(request, Cancellation).LastAsync(Cancellation)).Best;

        Assert.Equal(["k[2]", "k[3]"], best.Values.Select(value => value.Name));
        AssertNear([5, 6], best.Values.Select(value => value.Value));
    }

    [Theory]
    [InlineData("x[4]", "k", "go from x[1] to x[3]")]
    [InlineData("twise", "k", "Did you mean 'twice'?")]
    [InlineData("x", "k[0]", "go from k[1] to k[3]")]
    [InlineData("x", "twice", "param twice[i] = ...")]
    public async Task Simulate_UnknownElement_IsRefusedWithWhatThereIs(string output, string input, string expected)
    {
        await using var server = await StartAsync();
        var request = Run(Ramps, 1, 1);
        request.Values[input] = 1;
        request.Outputs.Add(output);

        var refusal = await Assert.ThrowsAsync<InvalidRequestException>(() => server.SimulateAsync(request));

        Assert.Contains(expected, refusal.Message);
    }

    [Fact]
    public async Task CheckModel_IndexedFlows_AreDescribedOnceByFamily()
    {
        await using var server = await StartAsync();
        var text = "r = 2\nindex a = young, old\nparam k[a] = [1, 2]\nS[a] + I[a] -> 2 I[a]: r k[a] S[a] I[a]\n"
            + "S[a](0) = 1\nI[a](0) = 1";
        var request = new CheckModelRequest { Model = new() { Text = text }, Values = { ["r"] = 3 } };

        var model = (await server.Client.CheckModelAsync(request, Cancellation)).Description;

        var flow = Assert.Single(model.Flows);
        Assert.Equal([("S", 1), ("I", 1), ("I", 2.0)], flow.Sources.Concat(flow.Targets).Select(end => (end.Name, end.Count)));
        var k = model.Families.Single(family => family.Name == "k");
        Assert.Equal(["young", "old"], k.Indices.Single().Names);
        Assert.Equal("k[young]", model.Parameters[k.FirstElement].Name);
    }

    [Fact]
    public async Task Simulate_SameTextWithOtherFiles_UsesTheirNumbers()
    {
        await using var server = await StartAsync();
        var check = await server.Client.CheckModelAsync(new() { Model = new() { Text = FromFile } }, Cancellation);
        Assert.Equal(["k.csv"], check.Files);

        foreach (var second in new double[] { 2, 3 })
        {
            var request = Run(FromFile, 1, 1);
            request.Model.Files.Add(new DataFile { Name = "k.csv", Values = { 1, second }, ColumnCount = 1 });
            AssertNear([1, 1, second], (await server.SimulateAsync(request)).Values()[3..]);
        }
    }

    [Theory]
    [InlineData(0, 2, "column_count")]
    [InlineData(3, 2, "column_count")]
    [InlineData(1, double.NaN, "values")]
    public async Task Simulate_MisshapenFile_IsRefusedByItsField(int width, double second, string field)
    {
        await using var server = await StartAsync();
        var request = Run(FromFile, 1, 1);
        request.Model.Files.Add(new DataFile { Name = "k.csv", Values = { 1, second }, ColumnCount = width });

        var refusal = await Assert.ThrowsAsync<InvalidRequestException>(() => server.SimulateAsync(request));

        Assert.Equal($"model.files[0].{field}", refusal.Violations.Single().Field);
    }

    [Fact]
    public async Task Analysis_OfTooManyStates_IsRefusedWithTheLimit()
    {
        await using var server = await StartAsync();
        var model = new ModelReference { Text = "index i = 1..6000\nI[i]' = -I[i]\nI[i](0) = 1\ninfected I" };
        var axis = new V1.PlaneAxis { Name = "I[1]", Range = new() { High = 1 } };
        Task[] calls =
        [
            server.Client.FindEquilibriaAsync(new() { Model = model }, Cancellation),
            server.Client.ComputeR0Async(new() { Model = model }, Cancellation),
            server.Client.AnalyzePlaneAsync(new() { Model = model, X = axis, Y = axis }, Cancellation),
        ];

        foreach (var (call, limit) in calls.Zip(["100 states", "500 infected states", "5000 states"]))
        {
            Assert.Contains($"at most {limit}", (await Assert.ThrowsAsync<InvalidRequestException>(() => call)).Message);
        }
    }
}
