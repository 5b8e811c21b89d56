using System.Numerics;
using Siru.Modeling;
using Siru.Numerics.Analysis;
using static Siru.Numerics.Analysis.EquilibriumKind;
using static Siru.Numerics.Tests.Analysis.Settings;

namespace Siru.Numerics.Tests.Analysis;

public sealed class EquilibriumTests
{
    [Fact]
    public void Find_Lorenz_HasThree()
    {
        var (found, c) = (Survey("lorenz").Equilibria, Math.Sqrt(72));

        AssertNear([-c, -c, 27, 0, 0, 0, c, c, 27], found.SelectMany(e => e.State));
        Assert.Equal([SaddleFocus, Saddle, SaddleFocus], found.Select(e => e.Kind));
        AssertNear([(-11 + Math.Sqrt(1201)) / 2, -8.0 / 3, (-11 - Math.Sqrt(1201)) / 2],
            found[1].Eigenvalues.Select(value => value.Real));
    }

    [Fact]
    public void Find_LotkaVolterra_HasASaddleAndACentre()
    {
        var found = Survey("lotka-volterra").Equilibria;

        Assert.Equal([0, 0, 100, 25], found.SelectMany(e => e.State));
        Assert.Equal([Saddle, Centre], found.Select(e => e.Kind));
        Assert.Equal(Math.Sqrt(0.2), found[1].Eigenvalues[0].Imaginary, 1e-12);
    }

    [Theory]
    [InlineData("x' = x^2", Degenerate, 0)]
    [InlineData("x' = x^2 - 2.2 x + 1.21", Degenerate, 1.1)]
    [InlineData("x' = -(x^3 - 3 x^2 + 3 x - 1)", Degenerate, 1)]
    [InlineData("x' = y | y' = x^2 | y(0) = 0", Degenerate, 0)]
    [InlineData("x' = y | y' = -x - 2 y | y(0) = 0", StableNode, 0)]
    [InlineData("x' = y | y' = -x + 1e-9 y | y(0) = 0", UnstableFocus, 0)]
    [InlineData("x' = -1e-7 (x - 2) | y' = -1e7 (y - x) | y(0) = 0", StableNode, 2)]
    [InlineData("x' = 6e7 - x | y' = 1e-9 - y | y(0) = 0", StableNode, 6e7)]
    [InlineData("x' = 1e-3 (1 - x/5000)", StableNode, 5000)]
    [InlineData("x' = 1/x - 1/3", StableNode, 3)]
    [InlineData("x' = -x exp(-x^2)", StableNode, 0)]
    [InlineData("x' = tanh(200 (x - 3))", UnstableNode, 3)]
    [InlineData("x' = sin(x + pi) - x", StableNode, 0)]
    [InlineData("x' = 1 - exp(x)", StableNode, 0)]
    [InlineData("x' = x/(exp(x) - 1) - 1", StableNode, 0)]
    [InlineData("x' = (1 - cos(x))/x^2 - 0.5 - x", StableNode, 0)]
    [InlineData("x' = y | y' = (1 - x^2) y - x | y(0) = 0", UnstableFocus, 0)]
    [InlineData("x' = -max(2 x, x)", Unknown, 0)]
    public void Find_OneHardPoint_IsFoundOnceWithItsKind(string equations, EquilibriumKind kind, double x)
    {
        var survey = Survey(equations + " | x(0) = 0.5");

        var found = Assert.Single(survey.Equilibria);
        Assert.Empty(survey.Notes);
        Assert.Equal(kind, found.Kind);
        AssertNear([x], found.State[..1], 1e-5);
    }

    [Theory]
    [InlineData("x' = x^2 + 1e-12")]
    [InlineData("x' = 1/x")]
    [InlineData("x' = exp(-x)")]
    [InlineData("x' = if(x < 1, 1, -1)")]
    [InlineData("x' = sin(t) - x")]
    public void Find_OnlyNearMisses_FindsNone(string equation) => Assert.Empty(Survey(equation + " | x(0) = 0.5").Equilibria);

    [Fact]
    public void Find_RootsCloseTogetherOnAHugeScale_AreToldApart()
    {
        var found = Survey("x' = -x*(x - 1)*(x - 6e7)/1e15 | x(0) = 5e7").Equilibria;

        AssertNear([0, 1, 6e7], found.Select(e => e.State[0]));
        Assert.Equal([StableNode, UnstableNode, StableNode], found.Select(e => e.Kind));
    }

    [Fact]
    public void Find_ManyInARegion_FindsThemAll()
    {
        var setting = Of("x' = sin(x) | y' = sin(y) | x(0) = 1 | y(0) = 1");

        var survey = EquilibriumSurvey.Find(setting, [new Interval(-20, 20), new Interval(0, 20)], null, Cancellation);

        Assert.Equal(13 * 7, survey.Equilibria.Count);
    }

    [Fact]
    public void Find_FiveCompetingSpecies_HasOneForEachSetOfSurvivors()
    {
        var species = "abcde".Select(x => $"{x}' = {x}*(1 - 0.8*{x} - 0.2*(a + b + c + d + e)) | {x}(0) = 0.1");

        Assert.Equal(32, Survey(string.Join(" | ", species)).Equilibria.Count);
    }

    [Fact]
    public void Find_StatesThatTheRunHardlyReaches_AreSearchedAsWidely()
    {
        var chain = Enumerable.Range(1, 24).Select(i => $"x{i}' = 0.01*({(i == 1 ? "1" : $"x{i - 1}")} - x{i}) | x{i}(0) = 0");

        AssertNear(Enumerable.Repeat(1.0, 24), Assert.Single(Survey(string.Join(" | ", chain)).Equilibria).State);
    }

    [Fact]
    public void New_InfiniteStart_IsRefused() =>
        Assert.Throws<InvalidRunException>(() => Of("param k = 1 | x' = k x | x(0) = 1/k", ("k", 0)));

    [Theory]
    [InlineData("sir", 2)]
    [InlineData("sir-delay", 2)]
    [InlineData("siru", 3)]
    [InlineData("seiru", 3)]
    [InlineData("seiru-delay", 4)]
    [InlineData("robertson", 1)]
    [InlineData("x' = max(0, x - 1) + min(0, x + 1) | x(0) = 2", 1)]
    [InlineData("x' = x^2 + y^2 - 1 | y' = x*(x^2 + y^2 - 1) | x(0) = 0.5 | y(0) = 0", 1)]
    [InlineData("x' = y - x^2 | y' = 2*(x^2 - y) | x(0) = 0.5 | y(0) = 0", 1)]
    [InlineData("x' = y^2 | y' = -y^3 | x(0) = 0.5 | y(0) = 1", 1)]
    [InlineData("r = x^2 + y^2 + z^2 - 4 | x' = -r | y' = -r | z' = -r | x(0) = 1 | y(0) = 1 | z(0) = 1", 2)]
    public void Find_AWholeSet_IsReportedOnce(string model, int dimension) =>
        Assert.Equal(dimension, Assert.Single(Survey(model).Equilibria).Directions.Count);

    [Fact]
    public void Find_LineOfSixtyMillion_ChangesStabilityAtTheThreshold()
    {
        var line = Assert.Single(Survey("S -> I: 5e-9 S I | I -> : 0.1 I | S(0) = 6e7 | I(0) = 1").Equilibria);

        Assert.Equal((Line, Stability.Unstable), (line.Kind, line.Stability));
        AssertNear([6e7, 0], line.State);
        var stable = Assert.Single(line.Branches, branch => branch.Stability == Stability.Stable);
        AssertNear([0, 2e7], new[] { stable.Points[0][0], stable.Points[^1][0] }.Order().Select(s => Math.Round(s / 100) * 100));
    }

    [Fact]
    public void Find_ClosedPopulation_ShowsEachLineAtTheInitialTotal()
    {
        var found = Survey("S -> I: 0.0004 S I | I -> R: 0.1 I | R -> S: 0.05 R | S(0) = 990 | I(0) = 10 | R(0) = 0").Equilibria;

        AssertNear([250, 250, 500, 1000, 0, 0], found.SelectMany(e => e.State));
        Assert.Equal([Stability.Stable, Stability.Unstable], found.Select(e => e.Stability));
    }

    [Theory]
    [InlineData("u = 2 A P - AP | v = 0.1 B P - BP | A' = -u | B' = -v | P' = -u - v | AP' = u | BP' = v"
        + " | A(0) = 5 | B(0) = 20 | P(0) = 10 | AP(0) = 0 | BP(0) = 0", 3, 2, 2.2446039)]
    [InlineData("A' = -2 A^2 + 2 D | D' = A^2 - D | A(0) = 3 | D(0) = 0", 1, 0, 1)]
    [InlineData("u = 1e6 L R - 1e-3 C | L' = -u | R' = -u | C' = u | L(0) = 2e-9 | R(0) = 2e-9 | C(0) = 0", 2, 2, 1e-9)]
    [InlineData(
        "v = E S - 0.5 C | S' = -v | E' = C - v | C' = v - C | P' = C | S(0) = 9 | E(0) = 1 | C(0) = 0 | P(0) = 0", 2, 3, 9)]
    public void Find_ConservedTotals_AllowOneSteadyStateWhichComesFirst(string model, int totals, int state, double value)
    {
        var survey = Survey(model);

        Assert.Equal(totals, survey.Totals.Count);
        Assert.Same(survey.Equilibria[0], Assert.Single(survey.Equilibria, found => found.WithinTotals is not null));
        Assert.Equal(StableNode, survey.Equilibria[0].WithinTotals!.Kind);
        Assert.Equal(value, survey.Equilibria[0].State[state], 1e-7 * value);
        Assert.InRange(survey.Equilibria.Count, 1, 2);
        Assert.All(survey.Equilibria.SelectMany(found => found.State), amount => Assert.True(amount >= 0));
    }

    [Fact]
    public void Find_EpidemicBelowItsThreshold_HasNoNegativeEndemicState() => AssertNear(
        [1, 0], Assert.Single(Survey("S' = 0.1 - 0.1 S - 0.2 S I | I' = 0.2 S I - 0.5 I | infected I").Equilibria).State);

    [Fact]
    public void Find_RootsABitBelowZero_AreNoStatesOfAnEpidemic() => Assert.Equal(2, Survey(
        "C' = 1/75 - C*(100 I + 10 J) - C/15 | I' = C*(100 I + 10 J) - 10 I - I/15 | A' = C/15 - A*(10 I + 20 J) - A/60"
        + " | J' = I/15 + A*(10 I + 20 J) - 10 J - J/60 | infected I, J").Equilibria.Count);

    [Fact]
    public void Find_EmptyPopulationUnderStandardIncidence_HasNoLinearisation() => Assert.Equal(Unknown, Assert.Single(Survey(
        "S' = 0.1 S - S I/(S + I) | I' = S I/(S + I) - 0.5 I | infected I | S(0) = 1 | I(0) = 0.1").Equilibria).Kind);

    [Fact]
    public void Find_RateThatCancelsOnlyAtRest_IsNoConservedTotal() =>
        Assert.Empty(Survey("x' = x - x(t - 1) | y' = x - y | x(0) = 1 | y(0) = 0").Totals);

    [Fact]
    public void Find_NoInitialValues_FindsTheSame() => Assert.Equal(
        [0, 0, 100, 25], Survey("x' = 0.5 x - 0.02 x y | y' = 0.004 x y - 0.4 y").Equilibria.SelectMany(e => e.State));

    [Fact]
    public void New_RatesThatUseAMissingInitialValue_IsRefused() =>
        Assert.Throws<InvalidRunException>(() => Of("param K = 2 x(0) | x' = x*(1 - x/K)"));

    [Theory]
    [InlineData(1.5, Stability.Stable)]
    [InlineData(1.6, Stability.Unstable)]
    [InlineData(30, Stability.Unstable)]
    public void Find_Delay_SolvesTheCharacteristicEquation(double lag, Stability stability)
    {
        var found = Assert.Single(Survey("param lag = 1 | x' = -x(t - lag) | x(0) = 1", ("lag", lag)).Equilibria);

        Assert.Equal(stability, found.Stability);
        Assert.All(found.Eigenvalues, root => Assert.InRange((root + Complex.Exp(-root * lag)).Magnitude, 0, 1e-9));
    }
}
