using Siru.Modeling.Expressions;

namespace Siru.Modeling.Tests.Language;

public sealed class DelayTests
{
    private const string Setting = """
        param a = 0.1, b = 0.7
        x(0) = 2
        history x = t^2
        q = t x
        r = q(t - a) + 1
        half = t/2
        back(d) = x(t - d)
        """;

    [Theory]
    [InlineData("x(t - a - b)", 0.1 + 0.7)]
    [InlineData("x(t - (a + b))", 0.1 + 0.7)]
    [InlineData("x(-a + t)", 0.1)]
    [InlineData("x((t - b) + a)", 0.7 - 0.1)]
    [InlineData("back(2b)", 1.4)]
    [InlineData("r(t - b)", 0.1 + 0.7)]
    public void Lag_OfParameters_IsFreeOfTime(string rate, double lag)
    {
        var model = With(rate);

        var delayed = Assert.Single(Expr.PostOrder([model.States[0].Rate]), node => node.Op == Op.Delayed);
        Assert.Equal(Dependence.Inputs, delayed.Args[0].Dependence);
        Assert.Equal(lag, model.ValueOf(delayed.Args[0], 1e15));
    }

    [Theory]
    [InlineData("q(t - 3)", 7 * 49)]
    [InlineData("r(t - 2.9)", (7 * 49) + 1)]
    [InlineData("q(t - half)", 5 * 25)]
    [InlineData("x(t - x(t))", 64)]
    [InlineData("x(t - x(t - 9))", 81)]
    public void Delayed_AtTen_ReadsThePastWithTimeShifted(string rate, double expected) =>
        Assert.Equal(expected, With(rate).Rates(10)[0], 1e-9);

    [Fact]
    public void Lag_OfZero_IsThePresentState() => Assert.Equal(Op.State, With("x(t - 1 + 1)").States[0].Rate.Op);

    [Fact]
    public void History_WithNoInitialValue_GivesIt() =>
        Assert.Equal(4, Reading.Clean("x' = -x(t - 1)\nhistory x(t) = 3 + t\ntime 1 to 2").States[0].DefaultValue);

    [Fact]
    public void Constant_WrittenAsDelayed_DrawsAWarning() =>
        Assert.Equal([3], Reading.Warned("k = 3; x' = k(t - 1); x(0) = 0", "For a product").Rates());

    private static Model With(string rate) => Reading.Clean($"{Setting}\nx' = {rate}");
}
