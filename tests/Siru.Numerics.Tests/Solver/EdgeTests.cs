using static Siru.Numerics.Tests.Solver.Trajectory;

namespace Siru.Numerics.Tests.Solver;

public sealed class EdgeTests
{
    [Fact]
    public void Growth_ToTheLastDouble_EndsAtOnce()
    {
        var run = Of(
            "x' = 0.02 x + 0.03 y | y' = -0.01 y | x(0) = 910 | y(0) = 90",
            to: 1e5,
            options: new() { RelativeTolerance = 1e-10 });
        Assert.Equal(Outcome.BlowUp, run.Summary.Outcome);
        Near(Math.Log(double.MaxValue / 1000) / 0.02, run.Summary.EndTime, 0.01);
        Assert.InRange(run.Summary.Evaluations, 1, 1_000_000);
    }

    [Theory]
    [InlineData(0.3, 0.1, new[] { 0, 0.1, 0.2, 0.3 })]
    [InlineData(1, 0.4, new[] { 0, 0.4, 0.8, 1 })]
    [InlineData(-0.3, 0.1, new[] { 0, -0.1, -0.2, -0.3 })]
    [InlineData(1, 1.0 / 3, new[] { 0, 1.0 / 3, 2.0 / 3, 1 })]
    [InlineData(1e-12, 1, new[] { 0, 1e-12 })]
    [InlineData(0, 1, new[] { 0.0 })]
    public void Samples_OfAnySpan_AreRoundAndEndOnTheEnd(double to, double every, double[] times) =>
        Assert.Equal(times, Of("y' = 1 | y(0) = 0", to, every).Completed().Rows.Select(row => row[0]));

    [Fact]
    public void Answer_OnAFinerGrid_IsTheSameToTheBit() =>
        Assert.Equal(Of("lorenz", 30, every: 3).Rows, Of("lorenz", 30, every: 0.01).Rows.Where((_, i) => i % 300 == 0));

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Rk4)]
    [InlineData(Method.Dop853)]
    [InlineData(Method.Rodas5P)]
    public void Rates_UndefinedBeyondTheEnd_AreNeverAskedFor(Method method) =>
        Near(
            0.4 * Math.Pow(0.777, 2.5),
            Of("y' = (0.777 - t)^1.5 | y(0) = 0", 0.777, options: new() { Method = method }).Completed()["y"],
            1e-6);

    [Theory]
    [InlineData("y' = y^2 | y(0) = 1", Outcome.BlowUp, 1)]
    [InlineData("y' = 1 + y^2 | y(0) = 0", Outcome.BlowUp, Math.PI / 2)]
    [InlineData("y' = 100*y | y(0) = 1", Outcome.BlowUp, 7.04)]
    [InlineData("y' = exp(y) | y(0) = 0", Outcome.StepTooSmall, 1)]
    [InlineData("y' = -1/y | y(0) = 2", Outcome.StepTooSmall, 2)]
    [InlineData("y' = 1/(3 - t) | y(0) = 0", Outcome.StepTooSmall, 3)]
    [InlineData("y' = sqrt(2 - t) | y(0) = 0", Outcome.NotANumber, 2)]
    [InlineData("y' = sqrt(y) | y(0) = -1", Outcome.NotANumber, 0)]
    [InlineData("y' = -1 + sqrt(y) | y(0) = 0", Outcome.NotANumber, 0)]
    [InlineData("y' = 1/y | y(0) = 0", Outcome.NotANumber, 0)]
    public void Failure_OfEachKind_EndsPromptlyAndNamesTheVariable(string model, Outcome outcome, double time)
    {
        foreach (var method in new[] { Method.Auto, Method.Rodas5P })
        {
            var run = Of("a' = cos(t) | a(0) = 0 | " + model, to: 10, every: 0.25, new() { Method = method });
            Assert.True(outcome == run.Summary.Outcome, run.Summary.Message);
            Assert.Equal(time, run.Summary.EndTime, 0.07);
            Assert.Matches(@"\by\b.* at t = | at t = .*\by\b", run.Summary.Message);
            Assert.InRange(run["t"], time - 0.2501, time);
            Assert.InRange(run.Summary.Steps + run.Summary.RejectedSteps, 0, 100_000);
        }
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(1e-8)]
    [InlineData(1e-11)]
    public void Sample_OnTheBlowUpItself_IsNotGiven(double tolerance)
    {
        foreach (var end in new[] { 1, 2 })
        {
            var run = Of("y' = y^2 | y(0) = 1", end, every: 0.25, new() { RelativeTolerance = tolerance });
            Assert.Equal((Outcome.BlowUp, 0.75), (run.Summary.Outcome, run["t"]));
        }
    }

    [Fact]
    public void FixedStep_ThatIsUnstable_SaysSo() => Assert.Contains(
        "smaller", Of("y' = -1000*y | y(0) = 1", 100, options: new() { Method = Method.Euler }).Summary.Message,
        StringComparison.Ordinal);

    [Fact]
    public void Run_ThatNeedsTooManySteps_NamesTheLimit() => Assert.Contains(
        "1,000 steps", Of("lorenz", 1e6, options: new() { MaxStepsWithoutOutput = 1000 }).Summary.Message,
        StringComparison.Ordinal);

    [Theory]
    [InlineData("y' = if(t < 100, -y, y) | y(0) = 1", 200, 1)]
    [InlineData("y' = x | x' = -y | y(0) = 1e-20 | x(0) = 0", 10, -0.8390715290764524e-20)]
    [InlineData("b = if(t < 100, 0, 8) | infected x, y | -> x: b*y/2 | x -> y: x | y -> : y | x(0) = 0 | y(0) = 1", 200, 0.5)]
    public void TinyValues_WithNoToleranceGiven_KeepTheirDigits(string model, double to, double expected) =>
        Near(expected, Of(model, to).Completed()["y"], 1e-5);

    [Fact]
    public void Defaults_ThatRestOnOtherInputs_FollowWhatIsSet()
    {
        var model = Compile("param a = 2 | param b = 3*a + y(0) | y' = b | y(0) = a");
        var settings = Settings(model, to: 1);
        settings.Inputs.Set("a", 5);
        Assert.Equal([5, 20, 5], settings.Inputs.Resolve(0));
        Near(25, Of(model, settings)["y"], 1e-14);
    }
}
