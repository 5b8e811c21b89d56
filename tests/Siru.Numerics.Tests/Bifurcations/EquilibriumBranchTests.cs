using Siru.Numerics.Analysis;
using Siru.Numerics.Bifurcations;

namespace Siru.Numerics.Tests.Bifurcations;

/// <summary>The expected values are closed forms.</summary>
public sealed class EquilibriumBranchTests
{
    private const string Sirs = "param beta = 3e-8 | param N = 1e7 | S -> I: beta S I | I -> R: 0.1 I | R -> S: 0.01 R"
        + " | C' = beta S I | S(0) = N - 10 | I(0) = 10 | R(0) = 0 | C(0) = 0";

    [Theory]
    [InlineData("x' = r + x^2", "r=-1:1", 1, "Fold 0")]
    [InlineData("x' = r x - x^2", "r=-1:1", 2, "BranchPoint 0")]
    [InlineData("x' = r x - x^3", "r=-1:1", 2, "BranchPoint 0")]
    [InlineData("x' = r x - x^3", "r=0:1", 2, "BranchPoint 0")]
    [InlineData("x' = r x + x^3 - x^5", "r=-1:1", 2, "Fold -0.25, Fold -0.25, BranchPoint 0")]
    [InlineData("x' = 1e-6 + r x - x^3", "r=-1:1", 2, "Fold 1.8898815748e-4")]
    [InlineData("x' = r - x^3", "r=-1:1", 1, "")]
    [InlineData("x' = r - abs(1 - x) x", "r=-0.2:0.5", 1, "Fold 0, Fold 0.25")]
    [InlineData("x' = 1 - x^2 - (r - 5)^2", "r=0:20", 1, "Fold 4, Fold 6")]
    [InlineData("u' = r/(1 + v^2) - u | v' = r/(1 + u^2) - v", "r=0:10", 2, "BranchPoint 2")]
    [InlineData("x' = 1 - (r + 1) x + x^2 y | y' = r x - x^2 y", "r=0:5", 1, "Hopf 2")]
    [InlineData("x' = y | y' = x + r y", "r=-1:1", 1, "")]
    [InlineData("a' = w | w' = sin(a) (r cos(a) - 1)", "r=0:3", 3, "BranchPoint 1")]
    [InlineData("x' = r x - x y | y' = x y - y", "r=0.1:2", 2, "")]
    [InlineData("I' = r I (1 - I) - I - 2 I/(1 + 10 I) | infected I", "r=0.5:4", 2, "Fold 2.0824825635, BranchPoint 3")]
    [InlineData("-> S: 0.02 | S -> I: r S (I + 1e-7) | S -> : 0.02 S | I -> : 0.12 I", "r=0.01:0.5", 1, "")]
    [InlineData("T' = 1e4 - 0.01 T - r V T | J' = r V T - 0.7 J | V' = 100 J - 13 V", "r=1e-9:1e-5", 2, "BranchPoint 9.1e-8")]
    [InlineData(
        "A' = 1e-9 - 1e9 r A B^2 - 0.1 A | B' = 1e9 r A B^2 + 0.1 A - B | A(0) = 1e-9 | B(0) = 1e-9",
        "r=1e3:1e9", 1, "Hopf 176393202.25, Hopf 623606797.75")]
    [InlineData(
        "u = S/(1 + S + 0.2 S^2) | -> S: 10 r | S -> X: u X | S -> : r S | X -> : r X | S(0) = 5 | X(0) = 1",
        "r=0:1.2", 2, "BranchPoint 0.32258064516, Fold 0.527864045")]
    [InlineData("T' = r - T + 1e11 exp(-8750/T)/(1 + 1e11 exp(-8750/T)) | T(0) = 300", "r=280:400", 1, "")]
    [InlineData("x' = x (1 - x(t - r)) | x(0) = 0.5", "r=0.1:15", 2, "Hopf 1.5707963268, Hopf 7.853981634, Hopf 14.137166941")]
    public void Diagram_OfATextbookModel_HasEachBranchAndPointOnce(string equations, string range, int branches, string points) =>
        Assert.Equal(branches, new Diagram($"param r = 1 | {equations}", range, withCycles: false).Has(points).Branches.Count);

    [Theory]
    [InlineData("beta=1e-10:1e-6", "BranchPoint 1e-8")]
    [InlineData("N=1e5:1e8", "BranchPoint 3333333.3333")]
    public void Diagram_WithATotalAndACounter_KeepsTheTotalAndNoNegativeAmount(string range, string points)
    {
        var diagram = new Diagram(Sirs, range).Has(points);

        Assert.Contains(diagram.Ends, end => end.Reason == "would make I negative");
        Assert.All(diagram.Branches.SelectMany(branch => branch.Points), point =>
        {
            Assert.Equal(range[0] == 'N' ? point.Values[0] : 1e7, point.State[..3].Sum(), 1e-3);
            Assert.True(point.State[..3].Min() >= 0 && double.IsNaN(point.State[3]));
        });
    }

    [Fact]
    public void Diagram_InAParameterThatAnotherFollows_MovesBoth() =>
        new Diagram("param R0 = 3 | param b = 73 R0 | I' = b I (1 - I) - 73 I | infected I", "R0=0.2:20").Has("BranchPoint 1");

    [Fact]
    public void Stability_AlongAHysteresisLoop_IsThatOfTheSlope() => Assert.All(
        Assert.Single(new Diagram("param r = 0 | x' = r + x - x^3", "r=-1:1").Branches).Points,
        point => Assert.Equal(
            (1 - (3 * point.State[0] * point.State[0])) switch
            {
                > 1e-7 => Stability.Unstable,
                < -1e-7 => Stability.Stable,
                _ => Stability.Neutral,
            },
            point.Stability));

    [Fact]
    public void Diagram_OfThreeLikeCells_FindsTheDoubleBranchPoint()
    {
        var diagram = new Diagram(
            "param c = 0.3 | x' = x - x^3 + c (y + z - 2 x) | y' = y - y^3 + c (x + z - 2 y) | z' = z - z^3 + c (x + y - 2 z)",
            "c=0.2:1");

        Assert.Contains(
            diagram.Has("BranchPoint 0.33333333333").Ends, end => end.Reason.StartsWith("meets other", StringComparison.Ordinal));
    }

    [Fact]
    public void Diagram_OfARingOfFourCells_HasOnePointWhereItsPatternsMeet() => new Diagram(
        "index i = 1..4 | param r = 0 | x[i]' = r x[i] - x[i]^3 + 0.3 (x[mod(i, 4) + 1] + x[mod(i + 2, 4) + 1] - 2 x[i])",
        "r=-1:1",
        withCycles: false).Has("BranchPoint 0, BranchPoint 0.6" + string.Concat(Enumerable.Repeat(", BranchPoint 0.9", 4)));

    [Theory]
    [InlineData("x' = r x - y - x (x^2 + y^2) | y' = x + r y - y (x^2 + y^2)", Criticality.Supercritical)]
    [InlineData("x' = r x - y + x^2 | y' = x + r y - x^2", Criticality.Subcritical)]
    [InlineData("x' = y | y' = r (1 - x^2) y - x", Criticality.Undecided)]
    [InlineData("x' = r x - y | y' = x + r y", Criticality.Undecided)]
    [InlineData("x' = -(pi/2 + r) (x(t - 1) + x(t - 1)^3) | x(0) = 0.01", Criticality.Subcritical)]
    public void Hopf_ByItsNonlinearTerms_HasItsCriticality(string equations, Criticality expected)
    {
        var diagram = new Diagram($"param r = 0 | {equations}", "r=-0.1:0.1", withCycles: false);

        Assert.Equal(expected, Assert.Single(diagram.Points, point => point.Kind == BifurcationKind.Hopf).Point.Criticality);
    }

    [Theory]
    [InlineData("x' = r x - 1", "runs off towards infinite x", false)]
    [InlineData("x' = r - sqrt(x)", "reaches values at which the rates are undefined", false)]
    [InlineData("x' = r - x + if(x > 0, 1, -1)", "reaches a jump in the rates, or a point where they are singular", true)]
    public void Branch_ThatStopsInsideTheRange_SaysWhy(string equations, string reason, bool isUnfinished)
    {
        var diagram = new Diagram($"param r = 1 | {equations}", "r=-2:2");

        Assert.Contains(new BranchEnd(reason, isUnfinished), diagram.Ends);
        Assert.Empty(diagram.Points);
    }

    [Theory]
    [InlineData("S -> I: r S I | I -> R: I", "lines or surfaces of equilibria")]
    [InlineData("x' = r x", "At r = 0 alone there is a whole line")]
    [InlineData("x' = r - x | when x > 1: x = 0", "events were left out")]
    [InlineData("x' = r - x + exp(-t)", "frozen at t = 0")]
    [InlineData("x' = 3 + r + x^2", "No isolated equilibrium")]
    public void Diagram_ThatLeavesSomethingOut_SaysSo(string equations, string note) => Assert.Contains(
        new Diagram($"param r = 1 | {equations}", "r=-1:2").Notes, text => text.Contains(note, StringComparison.Ordinal));

    [Theory]
    [InlineData("x' = y | y' = a + b x + x^2 - x y", "BogdanovTakens 0 0", 2)]
    [InlineData("x' = a + b x - x^3", "Cusp 0 0", 1)]
    [InlineData("q = a + b (x^2 + y^2) - (x^2 + y^2)^2 | x' = q x - y | y' = x + q y", "GeneralizedHopf 0 0", 1)]
    [InlineData("x' = (a - b^2) x - x^2", "", 1)]
    public void TwoParameters_OfANormalForm_FindItsCentre(string equations, string points, int curves) =>
        Assert.Equal(curves, new Diagram($"param a = 0 | param b = 0 | {equations}", "a=-1:1 b=-1:1").Has(points).Branches.Count);

    [Fact]
    public void TwoParameters_WithALag_FollowTheHopfPoints()
    {
        var diagram = new Diagram("param lag = 1 | param r = 1 | x' = r x (1 - x(t - lag)) | x(0) = 0.5", "lag=0.1:2 r=0.5:3");

        Assert.All(
            Assert.Single(diagram.Branches).Points, point => Assert.Equal(Math.PI / 2, point.Values[0] * point.Values[1], 1e-8));
    }
}
