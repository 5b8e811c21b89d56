using MathNet.Numerics;

namespace Siru.Numerics.Tests.Solver;

/// <summary>Halving the step must divide the error by two to the method's order, between the steps as well as on them.</summary>
public sealed class OrderTests
{
    // Nonlinear and time-dependent, with the solution y = exp(sin t).
    private const string Plain = "y' = y*cos(t) + log(y) - sin(t) | y(0) = 1";

    public static TheoryData<Method, int, double> Methods => new()
    {
        { Method.Euler, 1, 0.01 },
        { Method.Rk4, 4, 0.04 },
        { Method.Tsit5, 5, 0.04 },
        { Method.Dop853, 8, 0.4 },
        { Method.Rodas5P, 5, 0.04 },
    };

    [Theory]
    [MemberData(nameof(Methods))]
    public void Method_OnAPlainEquation_HasItsOrder(Method method, int order, double step) =>
        AssertOrder(Plain, t => Math.Exp(Math.Sin(t)), method, order, step);

    [Theory]
    [MemberData(nameof(Methods))]
    public void Method_WithALagOfManySteps_KeepsItsOrder(Method method, int order, double step) =>
        AssertOrder(Delayed("0.83"), t => Math.Exp(Math.Sin(t)), method, order, step);

    [Theory]
    [MemberData(nameof(Methods))]
    public void Method_WithALagShorterThanTheStep_KeepsItsOrder(Method method, int order, double step) =>
        AssertOrder(Delayed("0.0007"), t => Math.Exp(Math.Sin(t)), method, order, step);

    [Theory]
    [MemberData(nameof(Methods))]
    public void Method_WithNoLag_KeepsItsOrder(Method method, int order, double step) =>
        AssertOrder(Delayed("0"), t => Math.Exp(Math.Sin(t)), method, order, step);

    [Theory]
    [MemberData(nameof(Methods))]
    public void Method_AcrossPropagatedJumps_KeepsItsOrder(Method method, int order, double step)
    {
        // z is y' = -y(t - d) from a constant history, whose derivatives jump at each multiple of d, times exp(sin t).
        const double lag = 0.41;
        AssertOrder(
            "z' = z*cos(t) - z(t - 0.41)*exp(sin(t) - sin(t - 0.41)) | z(0) = 1 | history z = exp(sin(t))",
            t => Math.Exp(Math.Sin(t)) * Enumerable.Range(0, (int)(t / lag) + 2)
                .Sum(k => Math.Pow(-(t - ((k - 1) * lag)), k) / SpecialFunctions.Factorial(k)),
            method,
            order,
            step / 2);
    }

    [Fact]
    public void StiffMethod_OnAnInfinitelyStiffDecay_DampsItInOneStep()
    {
        var options = new SolverOptions { Method = Method.Rodas5P, Step = 1, AbsoluteTolerance = 1e300 };
        Assert.Equal(0, Trajectory.Of("y' = -1e12*y | y(0) = 1", to: 1, options: options).Completed()["y"], 1e-9);
    }

    private static string Delayed(string lag) =>
        $"param d = {lag} | y' = y*cos(t) + log(y(t - d)) - sin(t - d) | y(0) = 1 | history y = exp(sin(t))";

    private static void AssertOrder(string text, Func<double, double> exact, Method method, int order, double step)
    {
        var model = Trajectory.Compile(text);
        var (coarse, fine) = (Error(step), Error(step / 2));
        Assert.InRange(Math.Log2(coarse / fine), order - 0.4, order + 1.6);

        // A tolerance that nothing can fail makes an adaptive method keep its longest step.
        double Error(double h) => Trajectory
            .Of(
                model,
                Trajectory.Settings(model, 2.4, new() { Method = method, Step = h, AbsoluteTolerance = 1e3 }),
                every: 0.0037)
            .Completed().Rows.Max(row => Math.Abs(row[1] - exact(row[0])));
    }
}
