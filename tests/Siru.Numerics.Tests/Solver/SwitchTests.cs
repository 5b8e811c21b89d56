using static Siru.Numerics.Tests.Solver.Trajectory;

namespace Siru.Numerics.Tests.Solver;

public sealed class SwitchTests
{
    public static TheoryData<string, double> Pulses => new()
    {
        { "if(t > 50 and t < 50.000001, 1e6, 0)", 1 },
        { "if(50 < t < 50.001, 1000, 0)", 1 },
        { "if(abs(t - 50) < 0.0005, 1000, 0)", 1 },
        { "if((t - 50)^2 < 1e-8, 5000, 0)", 1 },
        { "if(mod(t, 7) < 0.001, 1000, 0)", 15 },
        { "if(mod(t, 0.1) < 0.0001, 10, 0)", 1 },
        { "if(t - floor(t) > 0.999, 10, 0)", 1 },
        { "if(mod(-t, 10) < 0.01, 10, 0)", 1 },
        { "if(sin(t) > 0.999999, 1, 0)", 16 * 2 * Math.Acos(0.999999) },
        { "if(sin(40*t) > 0.9999, 1, 0)", 637 * 2 * Math.Acos(0.9999) / 40 },
        { "1000*max(0, 1 - 1000*abs(t - 50))", 1 },
        { "500*(sign(t - 50) - sign(t - 50.001))", 1 },
        { "exp(-((t - 50)/0.001)^2)", 0.001 * Math.Sqrt(Math.PI) },
        { "exp(-(mod(t, 10) - 5)^2/1e-6)", 0.01 * Math.Sqrt(Math.PI) },
        { "tanh(1e5*(t - 50)) - tanh(1e5*(t - 50.01))", 0.02 },
        { "1/(1 + exp(-1e4*(t - 50))) - 1/(1 + exp(-1e4*(t - 50.01)))", 0.01 },
        { "1/cosh(1000*(t - 50))^2", 0.002 },
        { "if(abs(x - 50) < 0.0005, 1000, 0)", 1 },
        { "if((x - 50)^2 < 1e-8, 5000, 0)", 1 },
        { "if(sin(x) > 0.9999, 1, 0)", 16 * 2 * Math.Acos(0.9999) },
        { "exp(-((x - 50)/0.001)^2)", 0.001 * Math.Sqrt(Math.PI) },
        { "(t - 50)/(1 - exp(50 - t))", 1250 + (Math.PI * Math.PI / 3) },
        { "exp(-1e6*(1 + cos(t)))", 16 * Math.Sqrt(2e-6 * Math.PI) * (1 + (1 / 8e6)) },
        { "floor(x/10)", 450 },
    };

    [Theory]
    [MemberData(nameof(Pulses))]
    public void Pulse_HoweverShortOrSmooth_IsIntegratedWhole(string pulse, double area) =>
        Near(area, Of($"y' = {pulse} | x' = 1 | y(0) = 0 | x(0) = 0", to: 100).Completed()["y"], 1e-6);

    [Theory]
    [MemberData(nameof(Pulses))]
    public void Pulse_BackwardInTime_IsIntegratedWhole(string pulse, double area)
    {
        var model = Compile($"y' = {pulse} | x' = 1 | y(0) = 0 | x(0) = 100");
        Near(-area, Of(model, Settings(model, to: 0) with { Start = 100 }).Completed()["y"], 1e-6);
    }

    [Theory]
    [InlineData(Method.Euler)]
    [InlineData(Method.Rk4)]
    [InlineData(Method.Dop853)]
    [InlineData(Method.Rodas5P)]
    public void Switch_BetweenGridPoints_EndsAStepOfEveryMethod(Method method)
    {
        var run = Of(
            "param N = 0.333 | y' = if(t <= N, 1, -2) | y(0) = 0", to: 1, options: new() { Method = method, Step = 0.25 });
        Assert.Equal(0.333 - (2 * 0.667), run.Completed()["y"], 1e-13);
    }

    [Theory]
    [InlineData("x' = if(x < 1, 2, 0.5) | x(0) = 0", 1 + (0.5 * 4.5))]
    [InlineData("x' = if(x > 0, -1, 0) | x(0) = 1", 0)]
    [InlineData("x' = -sqrt(max(x, 0)) | x(0) = 1", 0)]
    [InlineData("x' = if(x > 0, -sqrt(x), 0) | x(0) = 1", 0)]
    [InlineData("x' = if(t < 1, sqrt(1 - t), 0) | x(0) = 0", 2.0 / 3)]
    [InlineData("x' = -sign(x) | x(0) = 1", 0)]
    [InlineData("x' = if(x > 1, -1, 3) | x(0) = 0", 1)]
    [InlineData("x' = 2.5 - floor(x) | x(0) = 0", 3)]
    [InlineData("x' = t - 2*sign(x) | x(0) = 0", 4.5)]
    [InlineData("x' = if(x > sin(t), -2, 2) | x(0) = 1", -0.9589242746631385)]
    public void ConditionOnTheState_CrossedOrSlidAlong_GivesTheExactSolution(string model, double atFive) =>
        Assert.Equal(atFive, Of(model, to: 5).Completed()["x"], 1e-7);

    [Fact]
    public void Lockdown_ThatSwitchesOnTheInfected_HoldsThemAtTheThresholdUntilImmunityDoes()
    {
        const string model = "b = if(I > 0.05, 0.05, 0.3) | S' = -b*S*I | I' = b*S*I - 0.1*I | S(0) = 0.99 | I(0) = 0.01";
        var run = Of(model, to: 200, every: 10).Completed();
        Near(0.05, run["I", 50], 1e-7);
        Near(-0.1 * 0.05 * 10, run["S", 60] - run["S", 50], 1e-6);
        Assert.True(run["I", 200] < 0.04);
    }

    [Fact]
    public void Kink_BetweenQuantitiesThatAgreeToRounding_DoesNotStall() => Assert.Equal(
        1,
        Of("x' = cos(t) - x | y' = 3*(cos(t)/3 - y/3) | z' = abs(x - y) | x(0) = 1 | y(0) = 0 | z(0) = 0", to: 200)
            .Completed()["z"],
        1e-6);

    [Fact]
    public void Switches_ThatChatterOnTwoSurfaces_EndTheRunWithThatReason()
    {
        var run = Of("x' = v | v' = -sign(x) - 0.5*sign(v) | x(0) = 1 | v(0) = 0", to: 100);
        Assert.Equal(Outcome.EventsPileUp, run.Summary.Outcome);
    }
}
