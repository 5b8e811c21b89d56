using static Siru.Numerics.Tests.Solver.Trajectory;

namespace Siru.Numerics.Tests.Solver;

public sealed class ThresholdTests
{
    private const string Count = " | n' = 0 | n(0) = 0";

    private static readonly SolverOptions[] Solvers =
    [
        new(), new() { RelativeTolerance = 1e-4 }, new() { RelativeTolerance = 1e-12 }, new() { Method = Method.Dop853 },
        new() { Method = Method.Rodas5P }, new() { Method = Method.Rk4, Step = 0.1 },
    ];

    [Theory]
    [InlineData("v' = 1 - v | v(0) = 0", "v > 1")]
    [InlineData("v' = 1 - v | v(0) = 0 | every 7: n = n", "v >= 1")]
    [InlineData("v' = 1 - v | v(0) = 2", "v == 1")]
    [InlineData("v' = 1 - v | v(0) = 0.5", "floor(v) > 0")]
    [InlineData("v' = 0.7 v*(1 - v/350) | v(0) = 3", "v > 350")]
    [InlineData("v' = (-65 - v + 15)/2 | v(0) = -65", "v >= -50")]
    [InlineData("v' = -v | v(0) = 1", "v <= 0")]
    [InlineData("v' = I - v | I' = 0 | v(0) = 0 | I(0) = 1", "v > 1")]
    [InlineData("v' = cos(t) + sin(t) - v | v(0) = -1", "v > sin(t)")]
    public void Threshold_ThatIsOnlyApproached_IsNeverCrossed(string equations, string condition)
    {
        var model = Compile($"{equations}{Count} | y' = if({condition}, 1, 0) | y(0) = 0 | when {condition}: n = n + 1");
        foreach (var options in Solvers)
        {
            var run = Of(model, Settings(model, to: 400, options)).Completed();
            Assert.True((run["n"], run["y"], run.Warnings.Count) == (0, 0, 0), $"{options}: {run["n"]}, {run["y"]}");
        }
    }

    [Theory]
    [InlineData("v' = w - v | w' = 1 - w | v(0) = 0 | w(0) = 0")]
    [InlineData("v' = 1 - v(t - 0.2) | v(0) = 0")]
    [InlineData("v'' + 3 v' + v = 1 | v(0) = 0 | v'(0) = 0")]
    public void Threshold_ApproachedWithOtherStates_IsNotCrossed(string equations) =>
        Assert.Equal(0, Of($"{equations}{Count} | when v > 1: n = n + 1", to: 300).Completed()["n"]);

    [Theory]
    [InlineData("v' = 1.00001 - v | v(0) = 0", 11.512935, 1e-3)]
    [InlineData("v' = 1e-9 | v(0) = 1 - 2e-8", 20, 1e-5)]
    [InlineData("v' = 1.00001 cos(t) | v(0) = 0", 1.566324, 1e-4)]
    [InlineData("v' = 1e6 (t/20 - v) | v(0) = 0", 20.000001, 1e-6)]
    [InlineData("v' = if(t < 50, 1, 2) - v | v(0) = 0", 50, 1e-7)]
    public void Crossing_ThatIsSlowOrGrazingButReal_FiresWithNoWarning(string equations, double time, double within)
    {
        var run = Of(equations + " | when v > 1: stop", to: 100);
        Assert.Equal(time, run.Summary.EndTime, within);
        Assert.Empty(run.Warnings);
    }

    [Theory]
    [InlineData("v' = 1 + 1e-10 - v | v(0) = 0 | when v > 1: n = n + 1", "'when v > 1'")]
    [InlineData("v' = w | w' = -v | v(0) = 0 | w(0) = 1 | when v >= 1: n = n + 1", "'when v >= 1'")]
    [InlineData("v' = w | w' = -v | v(0) = 0 | w(0) = 1 | when v > 1 + 3e-8: n = n + 1", "not crossed")]
    [InlineData("v' = w | w' = -v - w | v(0) = -1 | w(0) = 0 | when v > 0: n = n + 1", "'when v > 0'")]
    [InlineData("v' = 1 + 1e-10 - v | v(0) = 0 | y' = if(v > 1, 1, 0) | y(0) = 0", "'v > 1'")]
    public void Crossing_WithinTheSolversError_DrawsOneWarning(string model, string words) =>
        Assert.Contains(words, Assert.Single(Of(model + Count, to: 100).Completed().Warnings).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("-sqrt(h)", "h <= 0", 2)]
    [InlineData("-sqrt(h)", "h == 0", 2)]
    [InlineData("-sqrt(max(h, 0))", "h <= 0", 2)]
    [InlineData("-h^0.25", "h < 0", 4.0 / 3)]
    [InlineData("-cbrt(h)", "h <= 0", 1.5)]
    public void Tank_ThatEmptiesWithNoSlopeLeft_ReachesItsEvent(string rate, string empty, double time)
    {
        var run = Of($"h' = {rate} | h(0) = 1 | when {empty}: stop", to: 5);
        Assert.True(run.Summary.Outcome == Outcome.Stopped, run.Summary.Message);
        Assert.Equal(time, run.Summary.EndTime, 1e-5);
    }
}
