using Siru.Client;
using Siru.V1;
using static Siru.Server.Tests.Examples;
using static Siru.Server.Tests.TestServer;

namespace Siru.Server.Tests.Solving;

/// <summary>Plain numbers, such as r = 1, which a request may set.</summary>
public sealed class ConstantTests
{
    private const string Drift = "ρ = 1/2\nT = 2\nend = 2 T\ndouble = 2 ρ\nx' = double\nx(0) = 0\ntime 0 to end";

    [Fact]
    public async Task Constant_SetOrSweptUnderAnySpelling_ChangesWhatRestsOnIt()
    {
        await using var server = await StartAsync();
        var request = Run(Drift, 1, 1);
        request.Values["rho"] = 3;
        var swept = await server.Client.SweepAsync(Sweep(Drift, 1, Axis("rho", 1, 2, 2)), Cancellation).ToListAsync(Cancellation);

        AssertNear([0, 0, 1, 6], (await server.SimulateAsync(request)).Values());
        AssertNear([0, 0, 1, 1], (await server.SimulateAsync(Run(Drift, 1, 1))).Values());
        AssertNear([1, 2, 2, 4], swept.Values());
    }

    [Fact]
    public async Task Constant_ThatTheTimeSpanRestsOn_IsNotOfferedAndCannotBeSet()
    {
        await using var server = await StartAsync();
        var request = new CheckModelRequest { Model = new() { Text = Drift }, Values = { ["ρ"] = 3 } };

        var model = (await server.Client.CheckModelAsync(request, Cancellation)).Description;

        Assert.Equal([("ρ", 3.0)], model.Constants.Select(constant => (constant.Name, constant.Value)));
        Assert.Empty(model.Parameters);
        request.Values["T"] = 5;
        await Assert.ThrowsAsync<InvalidRequestException>(() => server.Client.CheckModelAsync(request, Cancellation));
    }

    [Fact]
    public async Task Constant_OfZeroThatIsNotSet_StillTakesItsTermsWithIt()
    {
        await using var server = await StartAsync();

        var backward = await server.SimulateAsync(Run("a = 0\nx' = 1 + a*ln(x) + a*x(t - 1)\nx(0) = -1", -1, 1));

        AssertNear([0, -1, -1, -2], backward.Values());
    }

    [Theory]
    [InlineData("x' = k x\nx(0) = 1", "param k = 1")]
    [InlineData("x' = r(1 - x)\nx(0) = 1", "param r = 1")]
    [InlineData("x' = -x", "x(0) = 1")]
    [InlineData("x' = xy\ny' = 1\nx(0) = 1\ny(0) = 1", "")]
    [InlineData("x' = sinn(1 + x)\nx(0) = 1", "")]
    public async Task Error_ThatALineWouldMend_NamesIt(string text, string line)
    {
        await using var server = await StartAsync();

        var check = await server.Client.CheckModelAsync(new() { Model = new() { Text = text } }, Cancellation);
        var mended = await server.Client.CheckModelAsync(new() { Model = new() { Text = $"{text}\n{line}" } }, Cancellation);

        Assert.Equal(line, check.Diagnostics.Single().MissingLine);
        Assert.Equal(line.Length > 0, mended.Description is not null);
    }
}
