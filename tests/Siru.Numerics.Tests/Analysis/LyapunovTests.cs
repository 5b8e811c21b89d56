using Siru.Numerics.Analysis;
using static Siru.Numerics.Tests.Analysis.Settings;

namespace Siru.Numerics.Tests.Analysis;

public sealed class LyapunovTests
{
    [Fact]
    public void Estimate_Lorenz_MatchesThePublishedSpectrumAndTheTrace()
    {
        var exponents = Estimate("lorenz").Exponents;

        Assert.Equal([0.9056, 0, -14.5723], exponents, (a, b) => Math.Abs(a - b) < 0.01);
        Assert.Equal(-(10 + 1 + (8.0 / 3)), exponents.Sum(), 1e-4);
    }

    [Theory]
    [InlineData("x' = -0.5 (x - 6e7) | y' = x/6e7 - 2000 y | x(0) = 1e7 | y(0) = 1", -0.5, -2000)]
    [InlineData("x' = -3 x | y' = (sin(t) - 1) y | x(0) = 1 | y(0) = 1", -1, -3)]
    [InlineData("x' = x | y' = -y | x(0) = 1 | y(0) = 1", 1, -1)]
    [InlineData("lotka-volterra", 0, 0)]
    public void Estimate_KnownExponents_AreMet(string model, double first, double second) =>
        AssertNear([first, second], Estimate(model).Exponents, 2e-3);

    [Theory]
    [InlineData("r = hypot(x, y) | x'' = -x/r^3 | y'' = -y/r^3 | x(0) = 0.2 | y(0) = 0 | x'(0) = 0 | y'(0) = 3 | time 0 to 20")]
    [InlineData("x'' = -sin(x) | x(0) = 3 | x'(0) = 0")]
    [InlineData("x'' = -x^3 | x(0) = 1 | x'(0) = 0")]
    [InlineData("x' = -x^3 | x(0) = 1")]
    [InlineData("lotka-volterra")]
    public void Estimate_ExponentsThatAreZero_AreWithinTwiceTheirErrors(string model)
    {
        var estimate = Estimate(model);

        Assert.All(estimate.Exponents.Zip(estimate.Errors), found => Assert.InRange(Math.Abs(found.First), 0, 2 * found.Second));
        Assert.InRange(estimate.Errors.Max(), 0, 0.005);
    }

    [Theory]
    [InlineData("x' = -x(t - 1 - x^2) | x(0) = 1", "fixed lags")]
    [InlineData("bouncing-ball", "events")]
    public void Estimate_WhereTheyDoNotApply_SaysWhy(string model, string reason)
    {
        var estimate = Estimate(model);

        Assert.Empty(estimate.Exponents);
        Assert.Contains(reason, Assert.Single(estimate.Notes), StringComparison.Ordinal);
    }

    // The roots of s = -exp(-s) are the branches of Lambert's W at -1, and a lag of zero leaves a plain equation.
    [Theory]
    [InlineData("x' = -x(t - 1) | x(0) = 1", -0.3181315, -0.3181315, -2.0622777, -2.0622777)]
    [InlineData("x' = -x | y' = x(t - 1) - 2 y | x(0) = 1 | y(0) = 1", -1.0, -2.0)]
    [InlineData("param d = 0 | x' = -3 x(t - d) | x(0) = 1", -3.0)]
    public void Estimate_LinearDelayEquation_HasTheRealPartsOfItsRoots(string model, params double[] roots) =>
        AssertNear(roots, Estimate(model).Exponents, 5e-4);

    [Fact]
    public void Estimate_MackeyGlass_MatchesThePublishedExponentsToTheirDigits()
    {
        var exponents = Estimate("mackey-glass").Exponents;

        Assert.Equal(
            [0.005, 0, -0.04], [Math.Round(exponents[0], 3), Math.Abs(Math.Round(exponents[1], 4)), Math.Round(exponents[2], 2)]);
    }

    [Fact]
    public void Estimate_BlowUp_Fails() => Assert.True(Estimate("x' = x^2 | x(0) = 1").Failed);

    private static LyapunovEstimate Estimate(string model) => LyapunovSpectrum.Estimate(Of(model), null, Cancellation).Last()!;
}
