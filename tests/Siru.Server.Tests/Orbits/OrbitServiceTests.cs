using Siru.Client;
using Siru.Server.Tests.Clients;
using Siru.V1;
using static Siru.Server.Tests.Examples;
using static Siru.Server.Tests.TestServer;

namespace Siru.Server.Tests.Orbits;

public sealed class OrbitServiceTests
{
    private const string Circle = "x' = -y\ny' = x\nx(0) = 1\ny(0) = 0";

    [Fact]
    public async Task Diagram_OfTheLogisticMap_DoublesAndOpensWhereItShould()
    {
        var (doubling, window) = (1 + Math.Sqrt(6), 1 + Math.Sqrt(8));
        var request = Diagram(
            "logistic-map", "r", 2.999, 3.001, doubling - 1e-3, doubling + 1e-3, window + 1e-5, window - 1e-5, 4.1);
        request.Sampling = new() { Transient = 50_000 };

        var columns = await ColumnsAsync(request);

        Assert.Equal([1, 2, 2, 4, 3], columns[..5].Select(Distinct));
        Assert.InRange(Distinct(columns[5]), 50, 300);
        Assert.Equal((OrbitFate.Escaped, 0), (columns[6].Fate, columns[6].Points.Count));
    }

    [Fact]
    public async Task Diagram_OfRossler_HasItsCascade() => Assert.Equal(
        [1, 2, 4, 8, 3], (await ColumnsAsync(Diagram("rossler", "c", 2.5, 3.5, 4, 4.15, 5.25))).Select(Distinct));

    [Theory]
    [InlineData("x' = a - x\nx(0) = 0", OrbitFate.AtRest, 2)]
    [InlineData("x' = 1\nx(0) = 0\nwhen x > a: x = 0", OrbitFate.Complete, 2)]
    [InlineData("x' = -x\nx(0) = 0\nevery 1: x = x + a", OrbitFate.Complete, 3.163953)]
    [InlineData("x' = a sign(sin(t))\nx(0) = 0", OrbitFate.Complete, 2 * Math.PI)]
    [InlineData("x' = -1e6 (x - a sin(t))\nx(0) = 0", OrbitFate.Complete, 2)]
    [InlineData("x' = -a sign(x(t - 1))\nx(0) = 1", OrbitFate.Complete, 2)]
    public async Task Diagram_WithNoSmoothMaximum_StillHasTheTop(string text, OrbitFate fate, double top)
    {
        var request = Diagram($"param a = 1\n{text}", "a", 2);
        request.Sampling = new() { PointCount = 5 };

        var column = Assert.Single(await ColumnsAsync(request));

        Assert.Equal(fate, column.Fate);
        AssertNear([.. Enumerable.Repeat(top, fate == OrbitFate.AtRest ? 1 : 5)], column.Points);
    }

    [Fact]
    public async Task Diagram_AsARasterOfANarrowWindow_CountsAllItsPoints()
    {
        var request = Diagram("logistic-map", "r", 3.9, 2.8);
        request.Window = new() { Low = 0.5, High = 0.55 };
        var points = (await ColumnsAsync(request))[0].Points;
        request.RowCount = 50;

        var columns = await ColumnsAsync(request);

        Assert.Equal(300, points.Count);
        Assert.Equal(
            points.CountBy(x => (int)((x - 0.5) * 1000)).Select(row => (row.Key, row.Value)).Order(),
            columns[0].Rows.Zip(columns[0].Counts));
        Assert.Equal((OrbitFate.Sparse, 0), (columns[1].Fate, columns[1].Rows.Count));
    }

    [Theory]
    [InlineData("logistic-map", "r", 600, 300)]
    [InlineData("rossler", "c", 70, 20)]
    public async Task Diagram_BrokenOrOnOtherThreads_IsTheSameToTheLastBit(string model, string name, int count, int points)
    {
        await using var server = await StartAsync(new ServerOptions { ComputeThreads = 1 });
        using var relay = new BreakingRelay(server.Server.Address, 400_000);
        using var client = new SiruClient(relay.Address);
        var request = new TraceOrbitDiagramRequest
        {
            Model = new() { Name = model },
            Vary = new() { Name = name, Count = count },
            Sampling = new() { Transient = 200, PointCount = points },
        };
        var whole = await ColumnsAsync(request);
        request.FirstColumn = 3;

        var broken = await client.TraceOrbitDiagramAsync(request, Cancellation).ToListAsync(Cancellation);

        Assert.Single(broken, message => message.Header is not null);
        Assert.Equal(whole[3..], broken.SelectMany(message => message.Chunk?.Orbits ?? []));
        Assert.Equal(model == "logistic-map", relay.Connections > 1);
    }

    [Theory]
    [InlineData("y = 0.5", CrossingDirection.Up, 1.0, 13.0)]
    [InlineData("y - 0.5", CrossingDirection.Down, 5.0, 17.0)]
    [InlineData("0.5 == y", CrossingDirection.Both, 1.0, 5.0)]
    [InlineData("atan2(y, x)", CrossingDirection.Both, 12.0, 24.0)]
    public async Task Section_OfACircle_IsAtTheExactTimes(
        string surface, CrossingDirection direction, double first, double second)
    {
        var points = await SectionAsync(
            new() { Text = Circle }, new() { Surface = surface, Direction = direction, Transient = 0, PointCount = 2 });

        Assert.Equal([first * Math.PI / 6, second * Math.PI / 6], [points[0], points[3]], (a, b) => Math.Abs(a - b) < 1e-7);
        Assert.Equal(surface[0] == 'a' ? 0 : 0.5, points[2], 1e-11);
    }

    // SciPy's DOP853 at a tolerance of 1e-13.
    [Fact]
    public async Task Section_OfForcedDuffing_AgreesWithSciPy()
    {
        var points = await SectionAsync(
            new() { Name = "duffing" }, new() { Period = "2 pi/omega", Transient = 0, PointCount = 5 });

        AssertNear([10 * Math.PI / 1.2, -0.520696344, -0.240299765], points[^3..]);
    }

    [Fact]
    public async Task Section_WithAKickOfTheSamePeriod_IsAlwaysJustBeforeIt()
    {
        var points = await SectionAsync(
            new() { Text = "x' = 1\nx(0) = 0\nevery 0.1 from 0.1: x = 0" }, new() { Period = "0.1", PointCount = 500 });

        Assert.All(points.Chunk(2), point => Assert.Equal(0.1, point[1], 1e-9));
        Assert.Equal(1000, points.Length);
    }

    [Theory]
    [InlineData("lorenz", null, null, "sampling")]
    [InlineData("lorenz", "z > 1", null, "sampling.surface")]
    [InlineData("lorenz", "w = 1", null, "sampling.surface")]
    [InlineData("lorenz", null, "x", "sampling.period")]
    [InlineData("lorenz", null, "-rho", "sampling.period")]
    [InlineData("henon", "x = 0", null, "sampling.surface")]
    [InlineData("henon", null, "1.5", "sampling.period")]
    public async Task Section_ThatMeansNothing_IsRefused(string model, string? surface, string? period, string field)
    {
        OrbitSampling sampling = surface is not null ? new() { Surface = surface }
            : period is null ? new() : new() { Period = period };

        var refusal = await Assert.ThrowsAsync<InvalidRequestException>(() => SectionAsync(new() { Name = model }, sampling));

        Assert.Equal(field, Assert.Single(refusal.Violations).Field);
    }

    [Fact]
    public async Task Map_IsDescribedAndGraphed_AndRefusedWhereRatesAreNeeded()
    {
        await using var server = await StartAsync();
        var client = server.Client;
        var (logistic, henon) = (new ModelReference { Name = "logistic-map" }, new ModelReference { Name = "henon" });
        var side = new Interval { Low = -1, High = 1 };

        var graph = await client.SampleMapAsync(
            new() { Model = logistic, Values = { ["r"] = 4 }, X = Axis("x", 0, 1, 5), Iterate = 2 }, Cancellation);

        Assert.Equal([0, 0.75, 0, 0.75, 0], graph.Next);
        Assert.True((await client.CheckModelAsync(new() { Model = henon }, Cancellation))
            .Description is { IsMap: true, SampleInterval: 1 });
        Task[] calls =
        [
            client.SampleFieldAsync(new() { Model = henon, X = Axis("x", 0, 1, 2), Y = Axis("y", 0, 1, 2) }, Cancellation),
            client.AnalyzePlaneAsync(
                new() { Model = henon, X = new() { Name = "x", Range = side }, Y = new() { Name = "y", Range = side } },
                Cancellation),
            client.FindCyclesAsync(new() { Model = henon }, Cancellation),
            client.TraceDiagramAsync(new() { Model = henon, Vary = { new VariedParameter { Name = "a" } } }, Cancellation)
                .ToListAsync(Cancellation).AsTask(),
        ];
        foreach (var call in calls)
        {
            var refusal = await Assert.ThrowsAsync<InvalidRequestException>(() => call);
            Assert.Contains("is a map", refusal.Message, StringComparison.Ordinal);
        }
    }

    private static TraceOrbitDiagramRequest Diagram(string model, string name, params double[] values) => new()
    {
        Model = model.Contains('=') ? new() { Text = model } : new() { Name = model },
        Vary = new() { Name = name, Values = { values } },
    };

    private static int Distinct(Orbit column) =>
        1 + column.Points.Order().Zip(column.Points.Order().Skip(1)).Count(pair => pair.Second - pair.First > 1e-4);

    private static async Task<List<Orbit>> ColumnsAsync(TraceOrbitDiagramRequest request)
    {
        await using var server = await StartAsync();
        return await server.Client.TraceOrbitDiagramAsync(request, Cancellation)
            .SelectMany(message => message.Chunk?.Orbits ?? []).ToListAsync(Cancellation);
    }

    private static async Task<double[]> SectionAsync(ModelReference model, OrbitSampling sampling)
    {
        await using var server = await StartAsync();
        var messages = server.Client.TraceSectionAsync(new() { Model = model, Sampling = sampling }, Cancellation);
        return [.. (await messages.LastAsync(Cancellation)).Chunk.Orbits.Single().Points];
    }
}
