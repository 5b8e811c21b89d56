using Siru.Numerics.Analysis;
using static Siru.Numerics.Tests.Analysis.Settings;

namespace Siru.Numerics.Tests.Maps;

public sealed class MapAnalysisTests
{
    [Theory]
    [InlineData(2.5, Stability.Stable)]
    [InlineData(3, Stability.Neutral)]
    [InlineData(3.2, Stability.Unstable)]
    public void FixedPoints_OfTheLogisticMap_AreJudgedByTheirMultipliersSize(double r, Stability stability)
    {
        var found = Survey("logistic-map", ("r", r)).Equilibria;

        AssertNear([0, 1 - (1 / r)], found.Select(point => point.State[0]));
        AssertNear([r, 2 - r], found.Select(point => point.Multipliers.Single().Real));
        AssertNear([r, 2 - r], found.Select(point => point.Jacobian!.Entries.Single()));
        Assert.Equal([Stability.Unstable, stability], found.Select(point => point.Stability));
        Assert.All(found, point => Assert.Empty(point.Eigenvalues));
    }

    [Theory]
    [InlineData(1.9, EquilibriumKind.StableFocus)]
    [InlineData(2, EquilibriumKind.Centre)]
    [InlineData(2.1, EquilibriumKind.UnstableFocus)]
    public void FixedPoint_OfTheDelayedLogisticMap_LosesStabilityAtTwo(double r, EquilibriumKind kind)
    {
        var point = Survey("param r = 2 | x(t + 1) = r x (1 - x(t - 1)) | x(0) = 0.3", ("r", r)).Equilibria[^1];

        Assert.Equal(kind, point.Kind);
        Assert.Equal(Math.Sqrt(r - 1), point.Multipliers[0].Magnitude, 1e-12);
    }

    [Fact]
    public void FixedPoint_OfAMarkovChain_IsItsSteadyDistribution()
    {
        var survey = Survey("a(t + 1) = 0.9 a + 0.5 b | b(t + 1) = 0.1 a + 0.5 b | a(0) = 0 | b(0) = 6");

        var within = Assert.Single(survey.Equilibria).WithinTotals!;
        AssertNear([5, 1, 0.4], [.. within.State, within.Multipliers.Single().Real]);
        Assert.Equal(Stability.Stable, within.Stability);
    }

    [Fact]
    public void Cycles_OfTheFullLogisticMap_AreAllThereAre()
    {
        var cycles = Cycles(4, longest: 6);

        Assert.Equal([1, 2, 3, 6, 9], cycles.CountBy(cycle => cycle.Points.Count).Select(count => count.Value));
        Assert.All(cycles, cycle => Assert.Equal(Math.Pow(2, cycle.Points.Count), cycle.Multipliers[0].Magnitude, 1e-6));
    }

    [Theory]
    [InlineData(3, 0)]
    [InlineData(3.001, 2)]
    [InlineData(3.449, 2)]
    [InlineData(3.45, 4)]
    [InlineData(3.566, 16)]
    [InlineData(3.8284, 0)]
    [InlineData(3.8285, 3)]
    public void Cycles_EitherSideOfABifurcation_HaveTheStablePeriod(double r, int period) => Assert.Equal(
        period, Cycles(r, longest: 4).SingleOrDefault(cycle => cycle.Stability == Stability.Stable)?.Points.Count ?? 0);

    [Theory]
    [InlineData("x(t + 1) = 4 x (1 - x) | x(0) = 0.2", 1e-4, 0.693147)]
    [InlineData("x(t + 1) = 1.7 min(x, 1 - x) | x(0) = 0.2", 1e-6, 0.530628)]
    [InlineData("x(t + 1) = 2 x (1 - x) | x(0) = 0.5", 0, double.NegativeInfinity)]
    [InlineData("x(t + 1) = x + x(t - 1) | x(0) = 1", 1e-6, 0.481212, -0.481212)]
    [InlineData("henon", 3e-3, 0.4192, -1.6232)]
    [InlineData("x(t + 1) = 0.5 x | y(t + 1) = x | x(0) = 1 | y(0) = 1", 1e-6, -0.693147, double.NegativeInfinity)]
    public void Exponents_OfAMap_AreTheKnownOnes(string model, double tolerance, params double[] expected) =>
        Assert.Equal(expected, Estimate(model).Exponents, (a, b) => a == b || Math.Abs(a - b) <= tolerance);

    [Fact]
    public void Exponents_OfAnOrbitThatHitsAnUnstablePoint_SaySo() => Assert.Contains(
        "unstable fixed point", Assert.Single(Estimate("x(t + 1) = 4 x (1 - x) | x(0) = 0.5").Notes), StringComparison.Ordinal);

    [Fact]
    public void Exponents_OfAnEscapingOrbit_Fail() => Assert.True(Estimate("x(t + 1) = 4.1 x (1 - x) | x(0) = 0.2").Failed);

    private static List<MapCycle> Cycles(double r, int longest) =>
        MapCycles.Find(Of("logistic-map", ("r", r)), [new(-8, 8)], longest, Cancellation).Cycles;

    private static LyapunovEstimate Estimate(string model) => LyapunovSpectrum.Estimate(Of(model), null, Cancellation).Last()!;
}
