using Siru.Numerics.Tests.Solver;
using static Siru.Numerics.Tests.Stochastic.Sample;

namespace Siru.Numerics.Tests.Stochastic;

public sealed class LeapTests
{
    private static readonly Chance Leaps = new(7) { Jumps = JumpMethod.Leap };

    // The first has a mean known to 0.02%, which Euler's leap would miss by 2%.
    [Theory]
    [InlineData("X -> 2 X: X | X(0) = 1e4", 2, 73890.56099, 472090.9393)]
    [InlineData("-> X: 1e6 | X -> : X | X(0) = 1e6", 2, 1e6, 981684.3611)]
    [InlineData("-> X: 1e9 t | X(0) = 0", 1.37, 938.45e6, 938.45e6)]
    [InlineData("-> X: 1e4 - X | X(0) = 0", 8, 9996.645374, 3.353500927)]
    [InlineData("X -> : X | X(0) = 1e6", 13, 2.260329407, 2.260324298)]
    [InlineData("-> X: Y/1e5 | Y -> : Y | X -> : 0 X | X(0) = 0 | Y(0) = 1e6", 1, 6.321205588, 6.321218479)]
    public void Leaps_OfALinearModel_HaveItsMoments(string model, double time, double mean, double variance)
    {
        var (columns, outcomes) = new Sample(model, 1500, time, 1.01 * time) { Chance = Leaps }.Run("X");

        Assert.All(outcomes, outcome => Assert.True(outcome is { Outcome: Outcome.Completed, HasLeapt: true }, outcome.Message));
        Assert.All(columns[0], count => Assert.True(count >= 0 && double.IsInteger(count)));
        HasMoments(columns[0], mean, variance);
    }

    [Fact]
    public void Italy_ByChance_TakesFewStepsAndHasTheEquationsMean()
    {
        var run = Single("siru", 150, 0.25).Completed();

        Assert.InRange(run.Summary.Leaps + run.Summary.Jumps, 1, 5000);
        Assert.Single(run.Rows.Select(row => row[1] + row[2] + row[5] + row[6]).Distinct());
        Assert.InRange(MeanScore(new Sample("siru", 150, 150).Of("CR")[0], Trajectory.Of("siru", 150)["CR"]), -Bound, Bound);
    }

    [Theory]
    [InlineData("X >= 1e6", 1e6, 1.001e6)]
    [InlineData("X == 200000", 2e5, 2e5)]
    public void Threshold_AmongLargeCounts_IsNotLeaptOver(string condition, double least, double most) => Assert.All(
        new Sample($"X -> 2 X: X | X(0) = 1e5 | when {condition}: stop", 20, 10) { Chance = Leaps }.Of("X")[0],
        count => Assert.InRange(count, least, most));

    [Fact]
    public void Switch_ThatHoldsALargeCount_DoesNotStallTheRun() => Assert.InRange(
        Single("-> X: if(X > 1e5, 0.5, 2) X | X -> : X | X(0) = 5e4", 3, 1).Completed()["X"], 0.99e5, 1.01e5);

    [Theory]
    [InlineData(JumpMethod.Auto, 1e4, false)]
    [InlineData(JumpMethod.Auto, 6e7, true)]
    [InlineData(JumpMethod.Exact, 1e6, false)]
    [InlineData(JumpMethod.Leap, 1e4, true)]
    public void Method_ForAPopulation_IsAsAsked(JumpMethod method, double people, bool leaps)
    {
        var model = FormattableString.Invariant($"S -> I: 2 S I/{people} | I -> : I | S(0) = {people} | I(0) = 30");

        var run = Single(model, 100, 100, new(1) { Jumps = method }).Completed();

        Assert.Equal((leaps, 0), (run.Summary.Leaps > 0, run["I"]));
        Assert.Equal(0.2032, run["S"] / people, 4 / Math.Sqrt(people) + 1e-4);
    }
}
