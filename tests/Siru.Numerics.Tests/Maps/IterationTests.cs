using Siru.Numerics.Compilation;
using Siru.Numerics.Tests.Solver;

namespace Siru.Numerics.Tests.Maps;

public sealed class IterationTests
{
    [Fact]
    public void Run_OfAChaoticMap_IsThePlainLoopToTheLastBit()
    {
        var (rows, x) = (Trajectory.Of("logistic-map", 2000, every: 1).Completed().Rows, 0.2);

        Assert.Equal(2001, rows.Count);
        Assert.All(rows, (row, step) =>
        {
            Assert.Equal([step, x], row);
            x = 3.7 * x * (1 - x);
        });
    }

    [Theory]
    [InlineData("x(t + 1) = x(t) + x(t - 1) | x(0) = 0 | x(1) = 1", 55)]
    [InlineData("x(t + 1) = x(t) + x(t - 1) | x(0) = 0 | x(-1) = 1", 55)]
    [InlineData("x(n + 2) = x(n + 1) + x(n) | x(0) = 0 | x(1) = 1", 55)]
    [InlineData("x(t + 1) = x + x(t - 1) | x(0) = 1", 144)]
    [InlineData("x(t + 1) = x(t - 1) + t | x(0) = 0 | x(1) = 0", 25)]
    [InlineData("x(t + 2) = x + t | x(0) = 0 | x(1) = 0", 20)]
    [InlineData("x(t + 1) = x + y(t + 1) | y(t + 1) = y + 1 | x(0) = 0 | y(0) = 0", 55)]
    [InlineData("x(t + 1) = y | y(t + 1) = x | x(0) = 3 | y(0) = 4", 3)]
    [InlineData("q = 2 y | x(t + 1) = q(t - 3) | y(t + 1) = t | x(0) = 0 | y(0) = 0", 10)]
    [InlineData("x(t + 1) = if(mod(x, 2) == 0, x/2, 3 x + 1) | x(0) = 27", 214)]
    [InlineData("x(t + 1) = x + 1 | x(0) = 0 | when x > 3: x = 0", 2)]
    [InlineData("x(t + 1) = x | x(0) = 0 | every 1: x = x + 1", 11)]
    [InlineData("x(t + 1) = x + 1 | x(0) = 0 | every 3 from 4 to 7: x = x(t - 2)", 6)]
    [InlineData("x(t + 1) = x + 1 | x(0) = 0 | when t > 4: x = 0", 5)]
    [InlineData("x(t + 1) = 1e-30 | x(0) = 1", 1e-30)]
    [InlineData("x(t + 1) = sin(y)/y | y(t + 1) = 0 | x(0) = 0 | y(0) = 0", 1)]
    [InlineData("index i = 1..2 | param L[i] = [1, 1] | n[1](t + 1) = sum(i, L[i] n[i]) | n[2][t + 1] = n[1] | n[i](0) = i - 1 "
        + "| x = n[1] | output x", 55)]
    public void Run_OfARecurrence_HasItsTenthTerm(string model, double tenth) =>
        Assert.Equal(tenth, Trajectory.Of(model, 10, every: 3).Completed()["x"]);

    [Fact]
    public void Run_OfALargeRing_ShiftsEveryCell()
    {
        var run = Trajectory.Of("index i = 1..300 periodic | u[i](t + 1) = u[i - 1] + 1 | u[i](0) = 1000 i", 7);

        Assert.Equal(Enumerable.Range(0, 300).Select(i => (1000.0 * (((i + 293) % 300) + 1)) + 7), run.Rows[^1][1..]);
    }

    [Theory]
    [InlineData("x(t + 1) = if(mod(x, 2) == 0, x/2, 3 x + 1) | x(0) = 7 | when x == 1: stop", Outcome.Stopped, 16, "stopped")]
    [InlineData("x(t + 1) = x^2 | x(0) = 10", Outcome.BlowUp, 8, "blows up")]
    [InlineData("x(t + 1) = sqrt(x) - 2 | x(0) = 1", Outcome.NotANumber, 1, "takes a root")]
    public void Run_ThatEndsEarly_KeepsItsRowsAndSaysWhy(string model, Outcome outcome, double last, string words)
    {
        var run = Trajectory.Of(model, 50, every: 1);

        Assert.Equal((outcome, last), (run.Summary.Outcome, run["t"]));
        Assert.Contains(words, run.Summary.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(10.5, 1, Method.Auto, null, "End")]
    [InlineData(-10, 1, Method.Auto, null, "End")]
    [InlineData(10, 0.5, Method.Auto, null, "SampleInterval")]
    [InlineData(10, 1, Method.Euler, null, "Method")]
    [InlineData(10, 1, Method.Auto, 1e-9, "RelativeTolerance")]
    public void Run_WithAFlowsSettings_IsRefused(double end, double every, Method method, double? tolerance, string setting) =>
        Assert.Equal(setting, Assert.Throws<InvalidRunException>(
            () => Trajectory.Of("logistic-map", end, every, new() { Method = method, RelativeTolerance = tolerance })).Setting);

    [Theory]
    [InlineData(2, 1)]
    [InlineData(4, 4)]
    public void Ensemble_AtAnyWidth_IsTheSingleRunsToTheLastBit(int width, int vectors)
    {
        var model = Trajectory.Compile(
            "param a = 1 | x(t + 1) = 1 - a x^2 + y + 0.01 sin(t) | y(t + 1) = 0.3 x | x(0) = 0 | y(0) = 0");
        var plan = new EnsemblePlan { Varied = ["a"], Times = [0, 3, 3, 500], Peaks = ["x"] };
        double[] values = [.. Enumerable.Range(0, 37).Select(i => 0.05 * i)];

        var (alone, together) = (Run(Lanes.Single), Run(new Lanes(width, vectors)));

        Assert.Equal(alone.Results, together.Results);
        Assert.Equal(alone.Outcomes, together.Outcomes);
        Assert.Equal((Outcome.Completed, Outcome.BlowUp), (alone.Outcomes[20].Outcome, alone.Outcomes[^1].Outcome));

        (double[] Results, MemberOutcome[] Outcomes) Run(Lanes lanes)
        {
            var ensemble = new Ensemble(model, Trajectory.Settings(model, 500), plan, lanes);
            var (results, outcomes) = (new double[values.Length * ensemble.Width], new MemberOutcome[values.Length]);
            ensemble.Run(values, results, outcomes, new ParallelOptions());
            return (results, outcomes);
        }
    }
}
