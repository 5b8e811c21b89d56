using static Siru.Numerics.Tests.Solver.Trajectory;

namespace Siru.Numerics.Tests.Solver;

public sealed class StiffnessTests
{
    [Theory]
    [InlineData(1e4, 1e-4)]
    [InlineData(1e4, 1e-10)]
    [InlineData(1e8, 1e-8)]
    [InlineData(1e12, 1e-8)]
    public void Auto_OnAStiffProblem_SwitchesAndIsRightBetweenItsSteps(double rate, double tolerance)
    {
        var run = Of(
            FormattableString.Invariant($"y' = -{rate:F0}*(y - 2 - cos(t)) - sin(t) | y(0) = 3"),
            50, 0.01, new() { RelativeTolerance = tolerance });
        Assert.All(run.Completed().Rows, row => Near(2 + Math.Cos(row[0]), row[1], 20 * tolerance));
        Assert.Equal(Method.Rodas5P, run.Summary.Method);
        Assert.InRange(run.Summary.StiffFrom!.Value, 0, 1);
        Assert.InRange(run.Summary.Steps, 1, 20_000);
    }

    [Theory]
    [InlineData("lorenz", 1e-3)]
    [InlineData("lorenz", 1e-8)]
    [InlineData("siru", 1e-8)]
    [InlineData("lotka-volterra", 1e-11)]
    public void Auto_OnANonStiffProblem_DoesNotReportStiffness(string model, double tolerance) =>
        Assert.Null(Of(model, to: 200, options: new() { RelativeTolerance = tolerance }).Completed().Summary.StiffFrom);

    [Fact]
    public void VanDerPol_WithMuAThousand_MatchesTheTestSetsValue()
    {
        var run = Of("x' = v | v' = 1000*(1 - x^2)*v - x | x(0) = 2 | v(0) = 0", to: 2000).Completed();
        Near(1.706167732170483, run["x"], 1e-6);
        Assert.InRange(run.Summary.Steps, 1, 10_000);
    }

    [Fact]
    public void Robertson_OverElevenDecades_MatchesTheTestSetsValue()
    {
        var run = Of("robertson", to: 1e11, options: new() { AbsoluteTolerance = 1e-20 }).Completed();
        Near(0.2083340149701255e-7, run.Rows[^1][1], 1e-6);
    }

    [Fact]
    public void HeatEquation_OfTwoHundredStates_DecaysAtItsFirstEigenvalue()
    {
        var lines = Enumerable.Range(1, 200).Select(
            i => $"u{i}' = 40000*(u{i - 1} - 2*u{i} + u{i + 1}) | u{i}(0) = sin(pi*{i}/201)");
        var run = Of("u0 = 0 | u201 = 0 | " + string.Join(" | ", lines), to: 1).Completed();
        Near(Math.Sin(Math.PI * 100 / 201) * Math.Exp(-80000 * (1 - Math.Cos(Math.PI / 201))), run["u100"], 1e-6);
        Assert.InRange(run.Summary.Steps, 1, 2000);
    }
}
