using static Siru.Numerics.Tests.Solver.Trajectory;

namespace Siru.Numerics.Tests.Solver;

public sealed class DelayTests
{
    [Theory]
    [InlineData("y' = y(t - 1) + y(t - 1.5) | y(0) = 1", 2, 5 + 1 + 0.25)]
    [InlineData("y' = y(t - 1) | y(0) = 1 | history y = 0", 3, 3.5)]
    [InlineData("y' = y(t - 1) | y(0) = 0 | history y = if(abs(t + 0.5) < 0.0005, 1000, 0)", 2, 1.5)]
    [InlineData("q = 2*x*t | x' = 1 | y' = q(t - 1) | x(0) = 0 | y(0) = 0 | history x = 0", 4, 18)]
    [InlineData("x' = 0 | y' = x(t - 1) | x(0) = 0 | y(0) = 0 | when t > 0.3: x = 1 | when t > 0.3001: x = 0", 5, 0.0001)]
    [InlineData("x' = 1 | y' = if(x(t - 1) > 1, 1, 0) | x(0) = 0 | y(0) = 0", 5, 3)]
    [InlineData("y' = y(t/2) | y(0) = 1", 1, 2.2714925555010614)]
    [InlineData("x' = 1 | y' = x(t - x/2) | x(0) = 0 | y(0) = 0", 4, 4)]
    [InlineData("x' = 1 | y' = x(t - 1 - x/2) | x(0) = 0 | y(0) = 0", 4, 1)]
    public void Delay_OfEachKind_GivesTheExactSolution(string model, double to, double expected) =>
        Near(expected, Of(model, to, options: Tight).Completed()["y"], 1e-9);

    [Fact]
    public void StiffEquation_WithADelay_TakesLongSteps()
    {
        var run = Of(
            "y' = -1e6*(y - sin(t)) + cos(t) + y(t - 1) - sin(t - 1) | y(0) = 0 | history y = sin(t)", to: 20, every: 0.1);
        Assert.All(run.Completed().Rows, row => Assert.Equal(Math.Sin(row[0]), row[1], 1e-7));
        Assert.InRange(run.Summary.Steps, 1, 3000);
    }

    [Fact]
    public void ShortLag_DoesNotLimitTheStep() =>
        Assert.InRange(Of("y' = -y(t - 1e-6) | y(0) = 1", to: 10).Completed().Summary.Steps, 1, 200);

    [Fact]
    public void DelayedOutput_OfAPlainEquation_ReadsThePast()
    {
        var model = Compile("y' = y | y(0) = 1 | before = y(t - 1)");
        var run = Of(model, Settings(model, to: 3) with { Outputs = ["before"] }, every: 0.5);
        Assert.All(run.Rows, row => Near(Math.Exp(Math.Max(0, row[0] - 1)), row[1], 1e-7));
    }

    [Fact]
    public void History_OfALongRun_NeedsRoomForOneLagOnly() =>
        Assert.InRange(
            Of("mackey-glass", to: 20_000, options: new() { MaxHistoryValues = 4096 }).Completed().Summary.Steps, 10_000, 1e6);

    [Fact]
    public void History_ThatOutgrowsItsLimit_EndsTheRunAndNamesIt()
    {
        var run = Of("y' = cos(50*t) - y(t - 100) | y(0) = 1", to: 200, options: new() { MaxHistoryValues = 4096 });
        Assert.Equal(Outcome.LimitReached, run.Summary.Outcome);
        Assert.Contains("history", run.Summary.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Lag_ThatTurnsNegative_EndsTheRunThere()
    {
        var run = Of("y' = -y(t - (2 - t)) | y(0) = 1", to: 5);
        Assert.Equal(2, run.Summary.EndTime, 1e-9);
        Assert.Contains("lag", run.Summary.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Lag_SetBelowZero_IsRefused()
    {
        var model = Compile("param d = 1 | y' = -y(t - d) | y(0) = 1");
        var settings = Settings(model, to: 1);
        settings.Inputs.Set("d", -1);
        Assert.Contains(
            "lag of y is -1", Assert.Throws<InvalidRunException>(() => Of(model, settings)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Delay_BackwardInTime_IsRefused() =>
        Assert.Equal("End", Assert.Throws<InvalidRunException>(() => Of("y' = -y(t - 1) | y(0) = 1", to: -1)).Setting);
}
