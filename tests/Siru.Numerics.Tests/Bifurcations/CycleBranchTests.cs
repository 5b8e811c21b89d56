using Siru.Numerics.Analysis;
using Siru.Numerics.Bifurcations;

namespace Siru.Numerics.Tests.Bifurcations;

public sealed class CycleBranchTests
{
    private const string Bautin = "param m = -0.1 | q = x^2 + y^2 | x' = (m + q - q^2) x - y | y' = x + (m + q - q^2) y";

    [Fact]
    public void Cycles_OfANormalForm_HaveItsRadiusPeriodAndMultiplier()
    {
        var branch = Assert.Single(new Diagram(Bautin, "m=-1:1").Has("FoldOfCycles -0.25, Hopf 0").Cycles);

        Assert.All(branch.Points.Skip(1), point =>
        {
            var square = point.Max[0] * point.Max[0];
            Assert.Equal(point.Values[0], (square * square) - square, 2e-5);
            Assert.Equal(Math.Tau, point.Period, 1e-7);
            Assert.Equal(2 * Math.Tau * square * (1 - (2 * square)), Math.Log(Assert.Single(point.Multipliers).Real), 1e-3);
        });
    }

    [Fact]
    public void Cycle_ThatExcitesASecondOscillation_HasATorusPoint() => new Diagram(
        "param m = 0 | q = x^2 + y^2 | g = q - 1 - u^2 - v^2 | x' = (m - q) x - y | y' = x + (m - q) y"
        + " | u' = g u - 1.414 v | v' = 1.414 u + g v",
        "m=-1:2").Has("Hopf 0, Torus 1");

    // This homoclinic value and the heteroclinic one are from SciPy, by bisection on a saddle's unstable manifold.
    [Theory]
    [InlineData(0.5, "Homoclinic 0.5973832, Fold 1")]
    [InlineData(2, "Fold 1, Snic 1")]
    public void Rotations_OfADrivenPendulum_EndAsTheDampingDecides(double damping, string points) =>
        new Diagram(FormattableString.Invariant($"param F = 0 | a' = w | w' = F - sin(a) - {damping} w"), "F=0:1.5")
            .Has(points, 1e-6);

    [Fact]
    public void Cycles_ThatRunIntoTwoSaddles_EndInAHeteroclinicLoop() =>
        new Diagram("param m = 0.7 | x' = x (x - 0.2) (1 - x) - x y | y' = y (x - m)", "m=0.3:0.9")
            .Has("Heteroclinic 0.538416, Hopf 0.6", 1e-5);

    [Fact]
    public void SymmetricCycle_OfLorenz_BreaksItsSymmetryAndDoubles()
    {
        var diagram = new Diagram("lorenz", "rho=220:320");

        diagram.Has("PeriodDoubling 229.4067, PeriodDoubling 229.4067, BranchPoint 312.9735", 1e-6);
        Assert.Equal(4, diagram.Cycles.Count);
    }

    [Fact]
    public void SmallCycles_OfANearlyLinearModel_AreFollowedUntilTheyGrow()
    {
        var branch = Assert.Single(new Diagram("rossler", "a=0.001:0.1").Cycles);

        Assert.Equal(("starts at a Hopf point", "leaves the range"), (branch.First.Reason, branch.Last.Reason));
    }

    [Fact]
    public void RelaxationOscillation_OfVanDerPol_HasItsPeriodAtMuOfAThousand() =>
        Assert.Equal(1614.4011, Assert.Single(new Diagram("van-der-pol", "mu=0.1:1000").Has("").Cycles).Points[^1].Period, 2e-3);

    [Fact]
    public void Canards_OfTheStiffOregonator_HaveOneFoldEachAndNothingElse() => new Diagram(
        "param f = 1 | x' = (7.62e-5 y - x y + x (1 - x))/9.9e-3 | y' = (f z - 7.62e-5 y - x y)/1.98e-5 | z' = x - z",
        "f=0.1:3").Has("FoldOfCycles 0.502712, Hopf 0.505183, Hopf 2.332363, FoldOfCycles 2.395458", 1e-5);

    [Fact]
    public void ForcedOscillator_ByItsFrequency_HasTheLinearResponse()
    {
        var diagram = new Diagram("param w = 1 | x' = y | y' = cos(w t) - x - 0.2 y", "w=0.3:3").Has("");

        Assert.All(Assert.Single(diagram.Branches).Points, point =>
        {
            var (w, square) =
                (point.Values[0], Math.Pow(1 - Math.Pow(point.Values[0], 2), 2) + (0.04 * Math.Pow(point.Values[0], 2)));
            Assert.Equal(1, point.Max[0] * Math.Sqrt(square), 1e-5);
            Assert.Equal((1 - (w * w)) / square, point.State[0], 1e-5);
            Assert.Equal(Math.Exp(-0.1 * Math.Tau / w), point.Multipliers[0].Magnitude, 1e-6);
        });
    }

    // The value is from SciPy, by shooting with the variational equations.
    [Fact]
    public void ForcedDuffing_InEitherWell_DoublesItsPeriod() =>
        new Diagram("param F = 0.2 | x' = y | y' = x - x^3 - 0.3 y + F cos(1.2 t) | x(0) = 1 | y(0) = 0", "F=0.2:0.28")
            .Has("PeriodDoubling 0.26558179, PeriodDoubling 0.26558179");

    [Fact]
    public void ForcedEpidemic_OfOneClass_InvadesWhereTheMeanRatesBalance()
    {
        var diagram =
            new Diagram("param b = 2 | S -> I: b (1 + 0.5 cos(t)) S I | I -> S: I | S(0) = 0.99 | I(0) = 0.01", "b=0.5:3");

        Assert.Equal(2, diagram.Has("BranchPoint 1").Cycles.Count);
    }

    // The doubling is from SciPy, by shooting with the variational equations.
    [Fact]
    public void SeasonalEpidemic_BesideItsBiennialCycle_HasTheTriennialOne()
    {
        var diagram = new Diagram(
            "param b1 = 0.1 | b = 1800 (1 + b1 cos(2 pi t)) | S' = 0.02 - b S I - 0.02 S | E' = b S I - 35.86 E"
            + " | I' = 35.84 E - 100.02 I | S(0) = 0.06 | E(0) = 0.001 | I(0) = 0.001",
            "b1=0.13:0.14").Has("PeriodDoubling 0.1369384", 1e-6);

        var stable = diagram.Cycles.Where(branch => branch.Points.Any(point => point.Stability == Stability.Stable));
        Assert.Equal([2, 3, 6], stable.Select(branch => Math.Round(branch.Points[0].Period, 6)).Order());
    }

    [Fact]
    public void Cycle_ThatRunsOnATorusWindRound_IsListedOnceWithItsLeastPeriod()
    {
        var diagram = new Diagram(
            "param mu = 0 | x' = (z - 0.7) x - 3.5 y | y' = 3.5 x + (z - 0.7) y"
            + " | z' = 0.6 + mu z - z^3/3 - (x^2 + y^2) (1 + 0.25 z)",
            "mu=0:1").Has("Torus 0.6971667, Fold 0.9321698", 1e-6);

        Assert.All(Assert.Single(diagram.Cycles).Points, point => Assert.Equal(Math.Tau / 3.5, point.Period, 1e-6));
    }

    [Fact]
    public void Cycles_RoundACentre_AreNotTakenForLimitCycles()
    {
        var diagram = new Diagram("param a = 1 | x' = a x - x y | y' = x y - y | x(0) = 2 | y(0) = 1", "a=0.1:2").Has("");

        Assert.Empty(diagram.Cycles);
        Assert.Contains(diagram.Notes, note => note.Contains("whole families", StringComparison.Ordinal));
        Assert.Contains(diagram.Branches, branch => branch.Points.All(point => point.Stability == Stability.Neutral));
    }

    [Fact]
    public void Multipliers_OfAProductWithAHugeOne_KeepTheOneNearTheCircle()
    {
        // Each factor is triangular in a slanted basis, with 10 and 1.01 on its diagonal.
        double[] factor = [(2 * 10) - 1.01, 10 - 1.01, 2 * (1.01 - 10), (2 * 1.01) - 10];

        var multipliers = Floquet.OfProduct([.. Enumerable.Repeat(factor, 40)], 2)!;

        Assert.Equal(1, multipliers[0].Real / 1e40, 1e-9);
        Assert.Equal(Math.Pow(1.01, 40), multipliers[1].Real, 1e-9);
    }
}
