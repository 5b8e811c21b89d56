using Siru.Client;
using Siru.V1;
using static Siru.Server.Tests.TestServer;

namespace Siru.Server.Tests.Fitting;

public sealed class FitServiceTests
{
    public static TheoryData<string, Action<FitRequest>> Faults => new()
    {
        { "times", request => request.Times[2] = 0.5 },
        { "times", request => request.StartTime = 0.5 },
        { "start_time", request => request.StartTime = double.NaN },
        { "origin.date", request => request.Origin = new() { Date = "March" } },
        { "observations", request => request.Observations[0].Expression = "2 y" },
        { "observations", request => request.Observations[0].DataExpression = "a/(b - b)" },
        { "columns", request => request.Columns[0].Values.Add(1) },
        { "free", request => request.Free[0].Name = "q" },
        { "free", request => request.Free[0].Range.High = -1 },
        { "free", request => request.Values["k"] = 1 },
        { "trials", request => request.Trials = int.MaxValue },
        { "reports", request => request.Reports["r"] = "mean(q)" },
    };

    [Fact]
    public async Task Fit_ExpressionsOnBothSides_StreamsCurvesAndThenTheResult()
    {
        await using var server = await StartAsync();
        var request = Halving();
        request.Reports["r"] = "k/ln(2)*mean(8*(x))";

        var messages = await server.Client.FitAsync(request, Cancellation).ToListAsync(Cancellation);

        var (first, best) = (messages[0], messages[^1].Best);
        Assert.Equal((false, true), (first.Done, messages[^1].Done));
        Assert.Equal(first.Best.CurveTimes.Count, first.Best.Curves[0].Curve.Count);
        Assert.Equal([8, 4, double.NaN, 1], best.Curves[0].Observed);
        Assert.Equal(Math.Log(2), best.Values[0].Value, 1e-5);
        Assert.Equal(15.0 / 4, best.Reports["r"], 1e-4);
        Assert.Equal(1, Assert.Single(best.Quantities).Mean, 1e-4);
    }

    [Fact]
    public async Task Fit_Cancelled_EndsOnTheServer()
    {
        await using var server = await StartAsync();
        var request = Halving();

        // Each trial takes thousands of steps, so that all of them would take far longer than the test waits.
        request.Model.Text += "\nu' = 300 v\nv' = -300 u\nu(0) = 1\nv(0) = 0";
        (request.Method, request.Trials) = (FitMethod.MonteCarlo, 2_000_000);

        var first = await server.Client.FitAsync(request, Cancellation).FirstAsync(Cancellation);

        Assert.False(first.Done);
        await server.CallEndedAsync();
    }

    [Theory]
    [MemberData(nameof(Faults), DisableDiscoveryEnumeration = true)]
    public async Task Fit_BadRequest_NamesTheField(string field, Action<FitRequest> spoil)
    {
        await using var server = await StartAsync();
        var request = Halving();
        spoil(request);

        var refusal = await Assert.ThrowsAsync<InvalidRequestException>(async () =>
            await server.Client.FitAsync(request, Cancellation).ToListAsync(Cancellation));

        Assert.Equal(field, Assert.Single(refusal.Violations).Field);
    }

    private static FitRequest Halving() => new()
    {
        Model = new() { Text = "param k = 1\nx' = -k x\nx(0) = 1\nhalf_life = ln(2)/k" },
        Times = { 0, 1, 2, 3 },
        Columns = { new DataColumn { Name = "a", Values = { 9, 6, 5, 5 } },
            new DataColumn { Name = "b", Values = { 1, 2, double.NaN, 4 } } },
        Observations = { new Observation { Expression = "8 x", DataExpression = "a - b" } },
        Free = { new FreeValue { Name = "k", Range = new() { High = 3 } } },
    };
}
