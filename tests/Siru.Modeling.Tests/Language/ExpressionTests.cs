namespace Siru.Modeling.Tests.Language;

public sealed class ExpressionTests
{
    // Evaluated at t = 10, where x was 2 + t before now, so x(t - 1) is 11.
    private const string Setting = """
        param a = 5, k = 7, beta = 0.5, x1 = 11
        x' = 0; y' = 0
        x(0) = 2, y(0) = 3
        history x = 2 + t
        sat(x, k) = x/(k + x)
        g(t) = t^2
        """;

    [Theory]
    [InlineData("2^3^2", 512)]
    [InlineData("2**3", 8)]
    [InlineData("-x^2", -4)]
    [InlineData("x^-1", 0.5)]
    [InlineData("2*-x", -4)]
    [InlineData("8/4/2 - 1 - 1", -1)]
    [InlineData("1 < x < y", 1)]
    [InlineData("1 < y < x", 0)]
    [InlineData("x >= 2 and y > 3 or x != y", 1)]
    [InlineData("not x > y and x == 2", 1)]
    [InlineData("x + 1 < y + 1", 1)]
    [InlineData("if(t < 30, a, k)", 5)]
    [InlineData("min(a, x, y) + max(a, k)", 9)]
    [InlineData("mod(-1, 3) + heav(0) + ceil(0.2) + round(2.5)", 7)]
    [InlineData("cos(pi) + ln(e^2) + log10(100) + log2(8) + Gamma(4)", 12)]
    [InlineData("sin²(x) + cos^2 x + 2 sin y cos y - sin(2y) + ln y - ln(3)", 1)]
    [InlineData("sat(y, 1)", 0.75)]
    [InlineData("g(3) + g(t - 1) + g", 190)]
    public void Operators_AsOnABlackboard_HaveTheirUsualMeaning(string expression, double expected) =>
        Assert.Equal(expected, Reading.Clean(With(expression)).Quantity("q", 10), 1e-12);

    [Theory]
    [InlineData("0.1 y", 0.3)]
    [InlineData("3x", 6)]
    [InlineData("2(x + y)", 10)]
    [InlineData("(x + 1)(y + 1)", 12)]
    [InlineData("a x y/k", 30.0 / 7)]
    [InlineData("x(5 - y)", 4)]
    [InlineData("x(5 - y)^3", 16)]
    [InlineData("x^2 y", 12)]
    [InlineData("x^2(1 + y)", 16)]
    [InlineData("x[1 + y(1 - x)]", -4)]
    [InlineData("k(1 - t/20)", 3.5)]
    [InlineData("a (t - 1)", 45)]
    [InlineData("x (1 + cos(0 t))", 4)]
    [InlineData("x(1 - x(t - 1))", -20)]
    [InlineData("x(1 - y(t))", -4)]
    [InlineData("x(t - 1)^2", 121)]
    [InlineData("x(t)", 2)]
    [InlineData("a x(0)", 10)]
    [InlineData("2e3", 2000)]
    [InlineData("2e-3", 0.002)]
    [InlineData("2e^0 + .5 + 1.", 3.5)]
    [InlineData("1/2 a x^2", 10)]
    [InlineData("2 sin(pi/2) x", 4)]
    public void Juxtaposition_WherePlain_Multiplies(string expression, double expected) =>
        Assert.Equal(expected, Reading.Clean(With(expression)).Quantity("q", 10), 1e-12);

    [Theory]
    [InlineData("1/2x", 1, "whole fraction")]
    [InlineData("a/x y", 7.5, "whole fraction")]
    [InlineData("a/x(1 + y)", 10, "whole fraction")]
    [InlineData("2^3x", 16, "not in the exponent")]
    [InlineData("y^x(1 + x)", 27, "not in the exponent")]
    [InlineData("e^0 t", 10, "not in the exponent")]
    [InlineData("2 e", 2 * Math.E, "2.718")]
    [InlineData("a(t - 1)", 45, "cannot be delayed")]
    [InlineData("x (t - 1)", 11, "earlier time")]
    [InlineData("x(t/2)", 7, "at the time in the brackets")]
    [InlineData("x(3)", 6, "times a number")]
    [InlineData("βxy", 3, "the product β x y")]
    public void Juxtaposition_WhereDoubtful_SaysHowItWasRead(string expression, double expected, string warning) =>
        Assert.Equal(expected, Reading.Warned(With(expression), warning).Quantity("q", 10), 1e-12);

    [Theory]
    [InlineData("a(t)", "does not change in time")]
    [InlineData("x(1 - t/10)", "could be a product")]
    [InlineData("x(t + 1)", "cannot be negative")]
    [InlineData("x 2", "operator is missing")]
    [InlineData("xy", "write x*y")]
    [InlineData("sin x/2", "sin(x)")]
    [InlineData("sin k x", "sin(x)")]
    [InlineData("sin 2x", "sin(x)")]
    [InlineData("sin^-1(x)", "sin(x)")]
    [InlineData("sin⁻¹(x)", "sin(x)")]
    [InlineData("√2x", "how far this root reaches")]
    [InlineData("sqrt(1, 2)", "one argument")]
    [InlineData("sat(1)", "takes 2")]
    [InlineData("a(1, 2)", "not a function")]
    [InlineData("sqr(x)", "Did you mean 'sqrt'?")]
    [InlineData("y0", "y(0)")]
    [InlineData("|x|", "abs(x)")]
    [InlineData("1e999", "too large")]
    [InlineData("(x + 1]", "Expected ')'")]
    public void Expression_AmbiguousOrWrong_IsRefusedWithTheRemedy(string expression, string words) =>
        Assert.Contains(words, Reading.Error(With(expression)).Message);

    [Theory]
    [InlineData("−β·x × y", -3)]
    [InlineData("x² + y⁻¹ y + x³y", 29)]
    [InlineData("x₁", 11)]
    [InlineData("𝛽 𝑥", 1)]
    [InlineData("2\u00A0x\u2009+\u200B1", 5)]
    [InlineData("(x ≤ 2) + (y ≥ 4) + (x ≠ y)", 2)]
    [InlineData("1e−3 + 2×10⁻³", 0.003)]
    [InlineData("√(x + 2) + ½ x", 3)]
    [InlineData("cos(2π)", 1)]
    [InlineData("e^{x – 2}", 1)]
    public void PastedUnicode_MeansWhatItLooksLike(string expression, double expected) =>
        Assert.Equal(expected, Reading.Clean(With(expression)).Quantity("q", 10), 1e-12);

    [Fact]
    public void Number_ThatCouldHoldADeclaredName_DrawsAWarning() =>
        Assert.Equal([0.002], Reading.Warned("I' = 2E-3I; E = 4; I(0) = 1", "one number").Rates());

    private static string With(string expression) => $"{Setting}\nq = {expression}";
}
