using Siru.Modeling.Expressions;
using static Siru.Numerics.Tests.Solver.Trajectory;

namespace Siru.Numerics.Tests.Solver;

public sealed class SingularityTests
{
    private const string Gate = "am(V) = 0.1(V + 40)/(1 - exp(-(V + 40)/10)) | ";

    // A function of x, where it is 0/0, and its limit and slope there.
    public static TheoryData<string, double, double, double> Removable => new()
    {
        { "0.01(x + 55)/(1 - exp(-(x + 55)/10))", -55, 0.1, 0.005 },
        { "(0.1 - 0.01 x)/(exp(1 - 0.1 x) - 1)", 10, 0.1, 0.005 },
        { "sin(x)/x", 0, 1, 0 },
        { "x/(exp(x) - 1)", 0, 1, -0.5 },
        { "(exp(3 x) - 1)/x", 0, 3, 4.5 },
        { "(1 - cos(x))/x^2", 0, 0.5, 0 },
        { "log(1 + x)/x", 0, 1, -0.5 },
        { "x/25*(2 - 5 exp(-x/25))/(1 - exp(-x/25))", 0, -3, 0.14 },
        { "x/(x - 2)*(exp(-2) - exp(-x))", 2, 2 * Math.Exp(-2), 0 },
    };

    [Theory]
    [MemberData(nameof(Removable))]
    public void ZeroOverZero_InAFieldOrItsJacobian_TakesItsLimitThereAndBeside(string f, double at, double limit, double slope)
    {
        var model = Compile($"x' = {f} | x(0) = 1");
        var (field, jacobian) = (model.Field.Bind(new(model.Model), 0), model.Jacobian.Bind(new(model.Model), 0));
        var result = new double[1];
        foreach (var distance in new[] { 0, 1e-17, -1e-14, 1e-12, -1e-9, 1e-7 })
        {
            field.Evaluate(0, [at + distance], result);
            Assert.Equal(limit + (slope * distance), result[0], 1e-9);
            jacobian.Evaluate(0, [at + distance], result);
            Assert.Equal(slope, result[0], 1e-5);
        }
    }

    [Theory]
    [MemberData(nameof(Removable))]
    public void ZeroOverZero_OfAParameter_TakesItsLimitInRunsAndSweeps(string f, double at, double limit, double slope)
    {
        var model = Compile($"param x = 1 | f = {f} | y' = f | z' = 0 | y(0) = 0 | z(0) = f | output y, z, f");
        double[] values = [at, at + 1e-17, at - 1e-14, at + 1e-9];
        var (results, outcomes) = (new double[3 * values.Length], new MemberOutcome[values.Length]);
        new Ensemble(model, Settings(model, to: 1), new() { Varied = ["x"], Times = [1] }).Run(values, results, outcomes, new());
        Assert.All(results, (result, i) => Assert.Equal(limit + (slope * (values[i / 3] - at)), result, 1e-9));
    }

    [Theory]
    [InlineData("param k = 0 | y' = (exp(k t) - 1)/k | y(0) = 0", 2)]
    [InlineData("param k = 1e-17 | y' = (exp(k t) - 1)/k | y(0) = 0", 2)]
    [InlineData("k = 0 | y' = (exp(k t) - 1)/k | y(0) = 0", 2)]
    [InlineData("param k = 0 | y' = if((exp(k t) - 1)/k > 0.5, 1, 0) | y(0) = 0", 1.5)]
    [InlineData("param k = 0 | y' = 0 | y(0) = 0 | when t == 1: y = (exp(3 k) - 1)/k", 3)]
    [InlineData("y' = sin(t)/t | y(0) = 0", 1.605412976802695)]
    [InlineData("y' = sin(t - 2)/(t - 2) | y(0) = 0", 1.605412976802695)]
    [InlineData("y' = sin(t - 1)/(t - 1) | y(0) = 0", 2 * 0.946083070367183)]
    [InlineData("y' = x*log(5/x) + 1 | x' = 0 | x(0) = 0 | y(0) = 0", 2)]
    [InlineData("y' = x*ln(x) + 1 | x' = -x*ln(x) | x(0) = 0 | y(0) = 0", 2)]
    [InlineData("force = 3 I/(S + I) | S' = -force S | I' = force S - I | y' = 1 + I | S(0) = 0 | I(0) = 0 | y(0) = 0", 2)]
    [InlineData("y' = 1 + x^2 z/(x^2 + z^2) | x' = 0 | z' = 0 | x(0) = 0 | z(0) = 0 | y(0) = 0", 2)]
    [InlineData("r = sqrt(x^2 + z^2) | y' = sin(r)/r | x' = 0 | z' = 0 | x(0) = 0 | z(0) = 0 | y(0) = 0", 2)]
    [InlineData("r = hypot(x, 2 x) | y' = (1 - exp(-r))/r | x' = 0 | x(0) = 1e-18 | y(0) = 0", 2)]
    [InlineData("S' = 1 - 3 S y/(S + y) | y' = 3 S y/(S + y) - y | S(0) = 0 | y(0) = 0", 0)]
    [InlineData(Gate + "V' = 0 | y' = am(V) | V(0) = -40 | y(0) = am(V(0))/(am(V(0)) + 3)", 2.25)]
    public void ZeroOverZero_InARunOfAnyMethod_TakesItsLimit(string text, double atTwo)
    {
        var model = Compile(text);
        foreach (var method in new[] { Method.Auto, Method.Rodas5P, Method.Rk4 })
        {
            var options = new SolverOptions { Method = method, Step = method == Method.Rk4 ? 1.0 / 64 : null };
            Near(atTwo, Of(model, Settings(model, to: 2, options)).Completed()["y"], 1e-8);
        }
    }

    [Theory]
    [InlineData("N = S + I | share = I/N | S' = -share | I' = 0 | S(0) = 0 | I(0) = 0", "'share = I/N' is 0/0")]
    [InlineData("y' = abs(y)/y | y(0) = 0", "'abs(y)/y' is 0/0")]
    [InlineData("y' = sin(y)/y^2 | y(0) = 0", "'sin(y)/y^2' is 0/0")]
    [InlineData(Gate + "param C = 1 | V' = am(V) + 1/(C - 1) | V(0) = -40", "'1/(C - 1)' divides by zero")]
    [InlineData("h' = -2 sqrt(h) | h(0) = 1", "write max(h, 0)")]
    [InlineData("y' = log(2 - t) | y(0) = 0", "the logarithm of 2 - t")]
    [InlineData("y' = 1/t | y(0) = 0", "'1/t' divides by zero")]
    [InlineData("y' = 1 + y/t | y(0) = 0", "'y/t' is 0/0")]
    [InlineData("y' = asin(t) | y(0) = 0", "'asin(t)' is undefined")]
    public void UndefinedRate_WithNoLimit_IsNamedInTheModelsWords(string model, string words)
    {
        var run = Of(model, to: 5);
        Assert.Equal(Outcome.NotANumber, run.Summary.Outcome);
        Assert.Contains(words, run.Summary.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("y' = 1e50/y | y(0) = 1e6", 1, 1.4142135623730951e25)]
    [InlineData("y' = 1/y | y(0) = 1e-9", 2020, 1.4142135623730951)]
    [InlineData("y' = 1/y^2 | y(0) = 1e-6", -5, 1.4422495703074083)]
    [InlineData("y' = sqrt(t - 1e9) | y(0) = 0", 1e9, 2.0 / 3)]
    [InlineData("y' = -1e30 y^3 | y(0) = 1", 1, 7.071067811865475e-16)]
    [InlineData("y' = 1e20 (2 - y) | y(0) = 0", 1e6, 2)]
    [InlineData("y' = 1e50/y + 0.5 y(t - 3) | y(0) = 1e6", 1, 1.4142135623730951e25)]
    [InlineData("y' = 1/y | y(0) = 1 | when t == 0.5: y = 1e-9", 0, 1)]
    public void SteepStart_TooQuickForTheDigitsOfTime_IsSolved(string text, double start, double oneLater)
    {
        var model = Compile(text);
        foreach (var method in new[] { Method.Auto, Method.Rodas5P })
        {
            var settings = Settings(model, start + 1, new() { Method = method }) with { Start = start };
            Near(oneLater, Of(model, settings).Completed()["y"], 1e-6);
        }
    }

    [Theory]
    [InlineData("y'' = -2 y'/t - y | y(0) = 1 | y'(0) = 0", 0, 0.8414709848078965)]
    [InlineData("t y'' + y' + t y = 0 | y(0) = 1 | y'(0) = 0", 0, 0.7651976865579666)]
    [InlineData("y' = 1/sqrt(t) | y(0) = 0", 0, 2)]
    [InlineData("y' = 1/sqrt(t - 3) | y(0) = 0", 3, 2)]
    [InlineData("y' = log(t) | y(0) = 0", 0, -1)]
    public void SingularStart_WithOneSolution_IsSolved(string text, double start, double oneLater) =>
        SteepStart_TooQuickForTheDigitsOfTime_IsSolved(text, start, oneLater);

    // Between resets, the first takes 1 - exp(-50) and the second pi.
    [Theory]
    [InlineData("v' = exp(v) | v(0) = 0 | when v > 50: v = v - 50", 3.5, 0.6931471805599453)]
    [InlineData("v' = 1 + v^2 | v(0) = 0 | when v > 1e20: v = -1e20", 10, 0.6483608274590866)]
    public void Spike_ThatReachesItsResetWithinOneDigitOfTime_IsReset(string model, double to, double last)
    {
        var run = Of(model, to).Completed();
        Near(last, run["v"], 1e-5);
        Assert.Equal((3, 0), (run.Events.Count, run.Warnings.Count));
    }

    [Fact]
    public void Slope_TakenBeforeTheFormulaIsMade_TakesItsLimitToo()
    {
        var (model, graph, slope) = (Compile(Gate + "V' = am(V) | V(0) = 0").Model, new ExprGraph(), new double[1]);
        var formula = new Formula(model, graph.Differentiate(graph.Rewrite([model.States[0].Rate]), graph.State(0)));
        foreach (var voltage in new[] { -40, -40 + 1e-13, -40 - 1e-8, -40 + 1e-4 })
        {
            formula.Bind(new(model), 0).Evaluate(0, [voltage], slope);
            Assert.Equal(0.05, slope[0], 1e-6);
        }
    }
}
