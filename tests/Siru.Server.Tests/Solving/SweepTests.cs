using Siru.Client;
using Siru.V1;
using static Siru.Server.Tests.Examples;
using static Siru.Server.Tests.TestServer;

namespace Siru.Server.Tests.Solving;

public sealed class SweepTests
{
    [Fact]
    public async Task Sweep_Grid_GivesARowAMemberWithTheLastAxisFastest()
    {
        await using var server = await StartAsync();
        var messages = await server.SweepAsync(Sweep(Decay, 1, Axis("k", 0, 1, 2), Axis("x", 1, 2, 2)));

        Assert.Equal(["k", "x(0)", "x"], messages[0].Header.Columns);
        AssertNear([0, 1, 1, 0, 2, 2, 1, 1, 1 / Math.E, 1, 2, 2 / Math.E], messages.Values());
        Assert.Equal(new SweepSummary { MemberCount = 4 }, messages[^1].Summary);
    }

    [Fact]
    public async Task Sweep_DecimalEnds_GivesTheDecimalsBetween()
    {
        await using var server = await StartAsync();
        var values = (await server.SweepAsync(Sweep(Decay, 0, Axis("k", 0.1, 0.8, 8)))).Values();

        Assert.Equal([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8], values.Where((_, i) => i % 2 == 0));
    }

    [Theory]
    [InlineData(new[] { 0.001, 0.01, 0.1, 1, 10, 100 })]
    [InlineData(new[] { 48.0, 24, 12, 6, 3 })]
    [InlineData(new[] { -0.2, -0.6, -1.8 })]
    public async Task Sweep_ByRatio_GivesRoundValues(double[] expected)
    {
        await using var server = await StartAsync();
        var axis = Axis("k", expected[0], expected[^1], expected.Length);
        axis.Logarithmic = true;

        Assert.Equal(expected, (await server.SweepAsync(Sweep(Decay, 0, axis))).Values().Where((_, i) => i % 2 == 0));
    }

    [Fact]
    public async Task Sweep_ListedAxisFromALaterMember_CombinesWithTheOthers()
    {
        await using var server = await StartAsync();
        var request = Sweep(Decay, 0, new GridAxis { Name = "k", Values = { 5, 1, 2 } }, Axis("x", 7, 8, 2));
        request.FirstMember = 3;

        var values = (await server.SweepAsync(request)).Values();

        Assert.Equal([1, 8, 8, 2, 7, 7, 2, 8, 8], values);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public async Task Sweep_SnapshotsAndPeaks_FollowTheFinalValues(double snapshot)
    {
        await using var server = await StartAsync();
        var request = Sweep("param a = 1\nx' = a cos(t)\nx(0) = 0", 3);
        request.List = new() { Names = { "a" }, Values = { 2 } };
        request.SnapshotTimes.Add([0, snapshot]);
        request.Peaks.Add("x");
        request.Solver = new() { RelativeTolerance = 1e-10 };

        var messages = await server.SweepAsync(request);

        Assert.Equal(["a", "x", "x@0", $"x@{snapshot}", "x_peak", "x_peak_time"], messages[0].Header.Columns);
        AssertNear([2, 2 * Math.Sin(3), 0, 2 * Math.Sin(snapshot), 2, Math.PI / 2], messages.Values());
    }

    [Fact]
    public async Task Sweep_OneMemberBlowsUp_SparesItsNeighbours()
    {
        await using var server = await StartAsync();
        var request = Sweep("x' = x^2\nx(0) = 0", 1);
        request.List = new() { Names = { "x" }, Values = { -1, 5, 0.5 } };

        var messages = await server.SweepAsync(request);

        var values = messages.Values();
        AssertNear([-0.5, 1], [values[1], values[5]]);
        Assert.Equal(double.NaN, values[3]);
        Assert.Equal(1, Assert.Single(messages[1].Chunk.Failures).Member);
        Assert.Equal(1, messages[^1].Summary.FailureCount);
    }

    [Fact]
    public async Task Sweep_SplitRangedOrOnMoreThreads_GivesTheSameNumbers()
    {
        await using var server = await StartAsync(new() { ComputeThreads = 3 });
        await using var single = await StartAsync(new() { ComputeThreads = 1 });
        using var unsplit = new SiruClient(single.Server.Address, new() { SweepCalls = 1 });
        var request = new SweepRequest
        {
            Model = new() { Name = "lorenz" },
            EndTime = 2,
            Grid = new() { Axes = { Axis("rho", 0, 30, 101), Axis("x", -1, 1, 67) } },
        };
        var whole = await unsplit.SweepAsync(request, Cancellation).ToListAsync(Cancellation);

        var split = await server.SweepAsync(request);
        (request.FirstMember, request.MemberCount) = (77, 3001);
        var range = await server.SweepAsync(request);

        Assert.Equal(whole.Values(), split.Values());
        Assert.Equal([whole[0], whole[^1]], split.Where(message => message.Chunk is null));
        Assert.Equal(whole.Values()[(5 * 77)..(5 * 3078)], range.Values());
        Assert.Equal(3001, range[^1].Summary.MemberCount);
    }

    [Fact]
    public async Task Sweep_Running_LetsOtherCallsThroughAndStopsWhenCancelled()
    {
        await using var server = await StartAsync(new() { ComputeThreads = 1 });
        var endless = Sweep("param k = 1\nx' = cos(k t)\nx(0) = 0", 100, Axis("k", 1, 2, (int)Limits.SweepMembers));
        using (var sweep = server.Stub.Sweep(endless, cancellationToken: Cancellation))
        {
            await sweep.ResponseStream.MoveNext(Cancellation);

            AssertNear([0, 1, 1, 1 / Math.E], (await server.SimulateAsync(Run(Decay, 1, 1))).Values());
            AssertNear([1, 1 / Math.E], (await server.SweepAsync(Sweep(Decay, 1, Axis("k", 1, 1, 1)))).Values());
        }

        await Task.WhenAll(server.CallEndedAsync(), server.CallEndedAsync(), server.CallEndedAsync());
    }

    [Theory]
    [InlineData("'end_time': 1", "members", "at least one")]
    [InlineData("'grid': { 'axes': [{ 'name': 'rh', 'count': 2 }] }", "members", "'rho'")]
    [InlineData("'grid': { 'axes': [{ 'name': 'rho' }] }", "grid.axes[0].count", "at least 1")]
    [InlineData("'grid': { 'axes': [{ 'name': 'rho', 'high': 'NaN', 'count': 2 }] }", "grid.axes[0]", "finite")]
    [InlineData("'grid': { 'axes': [{ 'name': 'x', 'count': 2 }, { 'name': 'x', 'count': 2 }] }", "members", "twice")]
    [InlineData("'grid': { 'axes': [{ 'name': 'x', 'count': 2e9 }, { 'name': 'y', 'count': 2e9 }] }", "grid.axes", "limit")]
    [InlineData("'list': { 'names': ['x', 'y'], 'values': [1, 2, 3] }", "list.values", "2 values")]
    [InlineData("ONE, 'end_time': 'Infinity'", "end_time", "finite")]
    [InlineData("ONE, 'first_member': 2", "first_member", "0 to 1")]
    [InlineData("ONE, 'member_count': -1", "member_count", "negative")]
    [InlineData("ONE, 'peaks': ['w']", "peaks", "'w'")]
    [InlineData("ONE, 'outputs': ['w']", "outputs", "'w'")]
    [InlineData("ONE, 'end_time': 1, 'snapshot_times': [2]", "snapshot_times", "")]
    [InlineData("ONE, 'snapshot_times': [2, 1]", "snapshot_times", "")]
    public async Task Sweep_BadRequest_NamesTheField(string fields, string field, string words)
    {
        await using var server = await StartAsync();
        var json = $"{{ 'model': {{ 'name': 'lorenz' }}, {fields.Replace("ONE", "'list': { 'names': ['x'], 'values': [1] }")} }}";

        var error = await Assert.ThrowsAsync<InvalidRequestException>(
            () => server.SweepAsync(SweepRequest.Parser.ParseJson(json.Replace('\'', '"'))));

        Assert.Equal(field, Assert.Single(error.Violations).Field);
        Assert.Contains(words, error.Message);
    }
}
