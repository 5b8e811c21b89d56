using System.Text.RegularExpressions;
using Siru.Numerics.Analysis;
using static System.FormattableString;

namespace Siru.Numerics.Tests.Bifurcations;

/// <summary>A diagram does not depend on the units of the states. The expected values are closed forms.</summary>
public sealed partial class RescaledDiagramTests
{
    private const string Seir = "param beta = 0.5 | mu = 1/(80*365) | S' = mu N - beta S I/N - mu S"
        + " | E' = beta S I/N - (1/5 + mu) E | I' = E/5 - (1/7 + mu) I | R' = I/7 - mu R"
        + " | S(0) = N - 10 | E(0) = 0 | I(0) = 10 | R(0) = 0";

    [Theory]
    [InlineData(5e6)]
    [InlineData(6.7e7)]
    [InlineData(8e12)]
    public void Epidemic_InAnyPopulation_HasOneThresholdAndAStableEndemicBranch(double people)
    {
        const double Mu = 1.0 / (80 * 365), Threshold = (1 + (5 * Mu)) * ((1.0 / 7) + Mu);

        var diagram = new Diagram(Invariant($"param N = {people} | {Seir}"), "beta=0:1");

        var endemic = Assert.Single(
            diagram.Has(Invariant($"BranchPoint {Threshold}")).Branches.SelectMany(branch => branch.Points),
            point => point.Values[0] == 1 && point.State[2] > 0);
        Assert.Equal(Stability.Stable, endemic.Stability);
        Assert.Equal(Threshold, endemic.State[0] / people, 1e-9);
    }

    // Each model is its states' rates and initial values. Every other trial goes without the latter.
    [Theory]
    [InlineData("x: 0.001 (1 - x) - r x z: 1; y: r x z - 0.25 y: 0; z: 0.25 y - 0.125 z: 1e-7", "r=0:1", 2, "BranchPoint 0.125")]
    [InlineData("x: r x + x^3 - x^5: 0.1", "r=-1:1", 2, "Fold -0.25, Fold -0.25, BranchPoint 0")]
    [InlineData("x: 1 - (r + 1) x + x^2 y: 1; y: r x - x^2 y: 1", "r=0:5", 1, "Hopf 2")]
    [InlineData("x: r/(1 + y^2) - x: 1; y: r/(1 + x^2) - y: 0", "r=0:10", 2, "BranchPoint 2")]
    [InlineData("x: y: 0; y: 1 - x^2 - (r - 5)^2 - y: 0", "r=0:20", 1, "Fold 4, Fold 6")]
    [InlineData("x: 10 (y - x): 1; y: r x - y - x z: 1; z: x y - 8 z/3: 1", "r=0:20", 2, "BranchPoint 1")]
    public void Equilibria_InOtherUnits_HaveTheSameBranchesAndPoints(string model, string range, int branches, string points)
    {
        var (random, states) = (new Random(1), model.Split("; ").Select(state => state.Split(": ")).ToList());
        for (var trial = 0; trial < 12; trial++)
        {
            var units = states.Select(state => Invariant($"param u{state[0]} = {Unit():g3}"));
            var rates = states.Select(state => $"{state[0]}' = u{state[0]} ({State().Replace(state[1], "($0/u$0)")})");
            var starts = states.Where(_ => trial % 2 == 0).Select(state => $"{state[0]}(0) = {state[2]} u{state[0]}");

            var diagram = new Diagram(string.Join(" | ", ["param r = 0.7", .. units, .. rates, .. starts]), range, false);

            Assert.Equal(branches, diagram.Has(points).Branches.Count);
            Assert.Empty(diagram.Notes);
        }

        double Unit() => Math.Pow(10, (24 * random.NextDouble()) - 12);
    }

    [Fact]
    public void Branch_ThatIsSteepOverManyDecades_IsNotTakenToRunOff()
    {
        var diagram = new Diagram("param r = 0.1 | x' = r - x/(1 + x) - 1e-9 x | x(0) = 0", "r=0:2").Has("");

        Assert.All(diagram.Ends, end => Assert.Equal("leaves the range", end.Reason));
        Assert.Contains(diagram.Branches.SelectMany(branch => branch.Points), point => Math.Abs(point.State[0] - 1e9) < 10);
    }

    [GeneratedRegex(@"\b[xyz]\b")]
    private static partial Regex State();
}
