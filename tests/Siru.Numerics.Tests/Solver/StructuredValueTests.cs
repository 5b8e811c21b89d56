namespace Siru.Numerics.Tests.Solver;

/// <summary>Runs of indexed models, reactions and tables whose values are known in closed form.</summary>
public sealed class StructuredValueTests
{
    [Fact]
    public void HeatEquation_WithItsEndsHeld_DecaysAsItsFirstMode()
    {
        var run = Run(
            "n = 99 | index i = 1..n | u[i]' = u[i-1] - 2 u[i] + u[i+1] | u[0] = 0 | u[n+1] = 0 | u[i](0) = sin(pi i/(n + 1))",
            200);

        Trajectory.Near(Math.Exp(-200 * (2 - (2 * Math.Cos(Math.PI / 100)))), run["u[50]"], 1e-9);
    }

    [Fact]
    public void StageChain_FillsAsAPoissonDistribution()
    {
        var run = Run("index i = 0..30, k = 0..29 | I[k] -> I[k+1]: 2 I[k] | I[i](0) = 0 | I[0](0) = 1", 1.5);

        Trajectory.Near(Math.Exp(-3) * 81 / 24, run["I[4]"], 1e-9);
    }

    [Fact]
    public void Ring_OfMasses_SwingsInItsNormalMode()
    {
        var run = Run("index i = 1..6 periodic | x[i]'' = x[i-1] - 2 x[i] + x[i+1] | x[i](0) = cos(pi i/3) | x[i]'(0) = 0", 2);

        Trajectory.Near(Math.Cos(2), run["x[6]"], 1e-9);
    }

    [Fact]
    public void Matrix_ThatIsNotSymmetric_IsAppliedByRows()
    {
        var run = Run(
            "index i, j = 1..2 | param A[i, j] = [[0, 1], [-4, 0]] | x[i]' = sum(j, A[i, j] x[j]) | x[i](0) = [1, 0]", 1);

        Trajectory.Near(-2 * Math.Sin(2), run["x[2]"], 1e-9);
    }

    [Fact]
    public void Delays_AreEachElementsOwn()
    {
        var run = Run("index i = 1..2 | param lag[i] = i | x[i]' = -x[i](t - lag[i]) | history x[i] = 1", 2);

        Trajectory.Near(-0.5, run["x[1]"], 1e-9);
        Trajectory.Near(-1, run["x[2]"], 1e-9);
    }

    [Fact]
    public void Events_FireForEachElement()
    {
        var run = Run("index i = 1..3 | v[i]' = i | v[i](0) = 0 | spikes' = 0 | spikes(0) = 0 "
            + "| when v[i] > 1 + i/100: v[i] = 0, spikes = spikes + 1", 2.2);

        Assert.Equal(2 + 4 + 6, run["spikes"]);
        Trajectory.Near(6.6 - (6 * 1.03), run["v[3]"], 1e-9);
    }

    [Fact]
    public void Dimerisation_TakesTwoAtATime() =>
        Trajectory.Near(3.0 / 7, Run("2 A -> B: A^2 | A(0) = 1 | B(0) = 0", 3)["B"], 1e-9);

    [Theory]
    [InlineData("(0, 0), (10, 4), (20, 0)", 40)]
    [InlineData("(0, 0), (10, p), (20, 1) steps", 40)]
    [InlineData("(0, 0), (17, 0), (17.001, 1000), (17.002, 0)", 1)]
    public void Table_IsIntegratedToItsArea(string corners, double area) =>
        Trajectory.Near(area, Run($"param p = 3 | table rain = {corners} | x' = rain | x(0) = 0", 30)["x"], 1e-8);

    private static Trajectory Run(string model, double to) => Trajectory.Of(model, to, options: Trajectory.Tight).Completed();
}
