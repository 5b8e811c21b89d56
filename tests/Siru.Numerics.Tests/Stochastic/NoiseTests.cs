using static Siru.Numerics.Tests.Stochastic.Sample;

namespace Siru.Numerics.Tests.Stochastic;

public sealed class NoiseTests
{
    [Theory]
    [InlineData("x' = -500 x + 10 a | x(0) = 0", 0.2, 0, 0.1)] // Far quicker than the usual step.
    [InlineData("x'' + x' + 4 x = 2 a | x(0) = 0 | x'(0) = 0", 10, 0, 0.49998)]
    [InlineData("x' = 3 a + 4 b | x(0) = 1", 2, 1, 50)]
    [InlineData("x' = y b | y' = a | x(0) = 0 | y(0) = 0", 2, 0, 2)]
    [InlineData("x' = (t > 1) t a | x(0) = 0", 2, 0, 2.333333)]
    [InlineData("x' = 1000 exp(-((t - 1.0037)/0.001)^2) + 0.1 a | x(0) = 0", 2, 1.772454, 0.02)]
    [InlineData("x' = 700 cos(700 t) + 0.1 a | x(0) = 0", 0.05, -0.428183, 0.0005)]
    [InlineData("x' = 1 - x + 2 sqrt(x) a | x(0) = 1", 3, 1, 1.995042)]
    [InlineData("x' = sqrt(x (1 - x)) a | x(0) = 0.3", 2, 0.3, 0.181580)]
    [InlineData("-> x: 5 + a | x(0) = 0 | every 1 from 1: x = 0", 2.5, 2.5, 0.5)]
    public void Equation_WithNoise_HasItsMoments(string model, double time, double mean, double variance) =>
        HasMoments(new Sample("noise a, b | " + model, 5000, time).Of("x")[0], mean, variance);

    [Fact]
    public void Noises_OfAnIndex_AreIndependent()
    {
        var sample = new Sample("index i = 1..80 | noise xi[i] | u[i]' = -u[i] + xi[i] | u[i](0) = 0 | all = sum(u)", 600, 1.5);

        HasMoments(sample.Of("all")[0], 0, 40 * (1 - Math.Exp(-3)));
    }

    [Fact]
    public void FellersDiffusion_NearZero_DiesOutWithItsChanceAndStaysThere()
    {
        var values = new Sample("noise xi | x' = x + sqrt(2 x) xi | x(0) = 1", 20_000, 3).Of("x")[0];

        Assert.InRange(ShareScore(values, x => x == 0, Math.Exp(-1 / (1 - Math.Exp(-3)))), -Bound, Bound);
        Assert.Equal(0, values.Min());
    }

    // Steps of the usual length would see the threshold late by 0.06, which is 12 standard errors.
    [Theory]
    [InlineData("x >= 1")]
    [InlineData("x == 1")]
    public void FirstPassage_OfADriftingWalk_IsInverseGaussian(string condition) =>
        HasMoments(new Sample($"noise xi | x' = 1 + xi | x(0) = 0 | when {condition}: stop", 40_000, 60).Of("t")[0], 1, 1);

    [Theory]
    [InlineData("x' = x^2 + 0.01 xi | x(0) = 1", Outcome.BlowUp)]
    [InlineData("x' = ln(x) - 5 + xi | x(0) = 1", Outcome.NotANumber)]
    public void Run_ThatLeavesTheNumbers_EndsWithTheCause(string model, Outcome outcome) =>
        Assert.Equal(outcome, Single("noise xi | " + model, 5, 1).Summary.Outcome);

    [Fact]
    public void Delay_WithNoise_IsRefusedByName() => Assert.Contains(
        "The rate of x has a delay",
        Assert.Throws<InvalidRunException>(() => Single("noise xi | x' = -x(t - 1) + xi | x(0) = 1", 1, 1)).Message,
        StringComparison.Ordinal);
}
