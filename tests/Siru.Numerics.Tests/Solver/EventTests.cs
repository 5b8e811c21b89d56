using static Siru.Numerics.Tests.Solver.Trajectory;

namespace Siru.Numerics.Tests.Solver;

public sealed class EventTests
{
    private const string Clock = "x' = 1 | n' = 0 | x(0) = 0 | n(0) = 0 | ";

    [Theory]
    [InlineData("sin(10*x) > 0.999", 16)]
    [InlineData("(x - 3)*(x - 3.001)*(x - 3.002) > 0", 2)]
    [InlineData("x == 4", 1)]
    [InlineData("t == 4", 1)]
    [InlineData("t == 0", 1)]
    [InlineData("t == 0 or t == 5 or t == 10", 3)]
    [InlineData("t == 0 or mod(t, 3) == 0", 4)]
    [InlineData("t > 0", 1)]
    [InlineData("t >= 0", 0)]
    [InlineData("t >= 10", 1)]
    [InlineData("t > 10", 0)]
    [InlineData("mod(t, 3) == 0", 3)]
    [InlineData("mod(t, 0.1) == 0", 100)]
    [InlineData("mod(t, 3) == 2", 3)]
    [InlineData("mod(x, 3) < 1", 3)]
    [InlineData("t > 2 and x < 5 or t > 7", 2)]
    [InlineData("x > 1 + n", 9)]
    public void Condition_OverOneLongStep_FiresEachTimeItTurnsTrue(string condition, int times)
    {
        var end = condition.Contains("+ n", StringComparison.Ordinal) ? 9.5 : 10;
        var run = Of($"{Clock}when {condition}: n = n + 1", end).Completed();
        Assert.Equal((times, times, times), (run["n"], run.Events.Count, run.Summary.Events));
    }

    [Theory]
    [InlineData("every 4", 1, new[] { 1.0, 5, 9 })]
    [InlineData("every 4 from 0", 0, new[] { 0.0, 4, 8 })]
    [InlineData("every 4 from 0", 1, new[] { 4.0, 8 })]
    [InlineData("every 2 from 5 to 8", 0, new[] { 5.0, 7 })]
    [InlineData("every 0.1 to 0.3", 0, new[] { 0, 0.1, 0.2, 0.3 })]
    [InlineData("every 0.1 from -0.3 to 0.1", 0, new[] { 0, 0.1 })]
    [InlineData("param T = 5 | every T from T", 0, new[] { 5.0, 10 })]
    [InlineData("when t == 2.5", 2.5, new[] { 2.5 })]
    public void Timetable_FromAnyStart_FiresAtItsTimes(string head, double start, double[] times)
    {
        var model = Compile($"{Clock}{head}: n = n + 1");
        var run = Of(model, Settings(model, to: 10) with { Start = start }).Completed();
        Assert.Equal(times, run.Events.Select(e => Math.Round(e.Time, 12)));
        Assert.Equal(times[0] == start ? 1 : 0, run["n", start]);
    }

    [Fact]
    public void Timetable_WithItsPeriodSetToZero_IsRefused()
    {
        var model = Compile(Clock + "param T = 1 | every T: n = n + 1");
        var settings = Settings(model, to: 10);
        settings.Inputs.Set("T", 0);
        Assert.Contains("'every T' is 0", Assert.Throws<InvalidRunException>(() => Of(model, settings)).Message);
    }

    [Fact]
    public void Sample_AtTheInstantOfAnEvent_FollowsTheConditionToTheLetter()
    {
        Assert.Equal(1, Of(Clock + "when t >= 5: n = 1", to: 10, every: 1)["n", 5]);
        Assert.Equal(0, Of(Clock + "when t > 5: n = 1", to: 10, every: 1)["n", 5]);
    }

    [Theory]
    [InlineData("h < 0")]
    [InlineData("h <= 0")]
    [InlineData("h == 0")]
    public void Ball_WithAnyWayToSayTheFloor_BouncesAtTheExactTimes(string floor)
    {
        var run = Of($"h' = v | v' = -2 | h(0) = 1 | v(0) = 0 | when {floor}: v = -v/2", to: 2.8).Completed();
        Assert.Equal([1, 2, 2.5, 2.75], run.Events.Select(e => Math.Round(e.Time, 11)));
        Assert.Equal(1, run.Events[0].State[1], 1e-12);
    }

    [Theory]
    [InlineData(1e-9, 1)]
    [InlineData(0.01, 0)]
    [InlineData(0.01, 1)]
    [InlineData(0.5, 0)]
    [InlineData(0.5, 100)]
    [InlineData(0.99, 1)]
    public void Ball_ThatComesToRest_StopsTheRunAndNeverFallsThrough(double bounce, double floor)
    {
        var model = Compile("param e = 0 | param g = 0 | h' = v | v' = -2 | h(0) = g + 1 | v(0) = 0 | when h < g: v = -e*v");
        var settings = Settings(model, to: 1000);
        settings.Inputs.Set("e", bounce);
        settings.Inputs.Set("g", floor);
        var run = Of(model, settings, every: 0.1);
        Assert.Equal(Outcome.EventsPileUp, run.Summary.Outcome);
        Near((1 + bounce) / (1 - bounce), run.Summary.EndTime, 1e-5);
        Assert.All(run.Rows, row => Assert.True(row[1] > floor - 1e-9));
    }

    [Fact]
    public void Stop_BetweenSamples_AddsALastRowThere()
    {
        var run = Of("y' = y | y(0) = 1 | when y > 2: stop", to: 5, every: 0.25);
        Assert.Equal((Outcome.Stopped, 4), (run.Summary.Outcome, run.Rows.Count));
        Near(Math.Log(2), run["t"], 1e-8);
        Near(2, run["y"], 1e-13);
    }

    [Fact]
    public void Action_ThatTurnsAnotherConditionTrue_FiresItAtOnce() =>
        Assert.Equal([1, 1], Of(Clock + "when t > 1: n = 5 | when n > 4: x = 100", to: 2).Events.Select(e => e.Time));

    [Fact]
    public void Actions_ThatUndoEachOther_EndTheRun() => Assert.Equal(
        Outcome.EventsPileUp, Of(Clock + "when t > 1: n = 1 | when n > 0: n = -1 | when n < 0: n = 1", to: 2).Summary.Outcome);

    [Fact]
    public void Action_ThatGivesNoNumber_NamesTheState()
    {
        var run = Of(Clock + "when t >= 1: n = log(-x)", to: 2, every: 1);
        Assert.StartsWith("n is not a number (NaN) at t = 1", run.Summary.Message, StringComparison.Ordinal);
        Assert.Single(run.Rows);
    }

    [Fact]
    public void Neuron_ThatFiresSteadily_IsNotTakenForAPileUp() =>
        Assert.Equal(
            (long)(1e4 / Math.Log(2)), Of("v' = 2 - v | v(0) = 0 | when v > 1: v = 0", to: 1e4).Completed().Summary.Events);
}
