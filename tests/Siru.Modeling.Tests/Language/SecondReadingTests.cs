namespace Siru.Modeling.Tests.Language;

/// <summary>
/// Text with two plausible readings keeps the one it has always had, says so, and can be made to say it itself.
/// </summary>
public sealed class SecondReadingTests
{
    private const string Setting = "param k = 3\nf(t) = 10 + t\ng = x^2\ny' = 0; y(0) = 4; x(0) = 2; history y = 4 + t\n";

    [Theory]
    [InlineData("f(1 - x)x", 18, "at the time in the brackets")]
    [InlineData("f(x)", 12, "at the time in the brackets")]
    [InlineData("f(1 - k)", 8, "at the time in the brackets")]
    [InlineData("f (k)", 13, "at the time in the brackets")]
    [InlineData("f(t - x)", 8, "a lag that varies")]
    [InlineData("y(t - x)", 2, "a lag that varies")]
    [InlineData("y(t - t^2)", 4, "a lag that varies")]
    [InlineData("g(y)", 16, "not a function")]
    [InlineData("k(x)", 6, "not a function")]
    [InlineData("y(-k)", -12, "not a function")]
    [InlineData("k[2]", 6, "not a function")]
    [InlineData("y^1/2", 2, "The exponent ends here")]
    [InlineData("y^3/2", 32, "The exponent ends here")]
    [InlineData("2^-x/y", 0.0625, "The exponent ends here")]
    [InlineData("2^-x*y", 1, "The exponent ends here")]
    [InlineData("e^-(x - 2)/y", 0.25, "The exponent ends here")]
    [InlineData("e^x; param e = 3", 9, "own 'e'")]
    [InlineData("cos(2 pi t) + pi; param pi = 3", 4, "own 'pi'")]
    [InlineData("min(y, 1,000)", 0, "no commas")]
    [InlineData("if(x == 7 or 8, 1, 0)", 1, "counts as true")]
    [InlineData("-x + k t > 5", 0, "one comparison")]
    [InlineData("if(t == 5, 100, 0)", 0, "only for an instant")]
    [InlineData("100 (mod(t + 1, 12) == 0)", 0, "only for an instant")]
    public void Rate_WithASecondReading_SaysWhichWasTaken(string rate, double value, string words) =>
        Assert.Equal(value, Reading.Warned($"{Setting}x' = {rate}", words).Rates()[1], 1e-12);

    [Theory]
    [InlineData("f*(1 - x)x", -20)]
    [InlineData("f(t)(1 - x)x", -20)]
    [InlineData("f(2) + f(2t) + f(t - 1) + f(k)", 44)]
    [InlineData("y(t - x(t))", 2)]
    [InlineData("y(t - lag); lag = x", 2)]
    [InlineData("y(t - 1 - sin(t)/2)", 3)]
    [InlineData("k[x][y]", 24)]
    [InlineData("x - x^3/3 + y^2/2 + y^3 / 2", 42 - (8.0 / 3))]
    [InlineData("y^(1/2) + 2^(-x)/y + y²/3 + 2^x*y", 18.0625 + (16.0 / 3))]
    [InlineData("e^2; param e = 3", 9)]
    [InlineData("cos(2 pi t); pi = 3.14159", 1)]
    [InlineData("max(0,1)", 1)]
    [InlineData("(floor(t) == 0) + (y == 4)", 2)]
    public void Rate_WithOneReading_DrawsNoWarning(string rate, double value) =>
        Assert.Equal(value, Reading.Clean($"{Setting}x' = {rate}").Rates()[1], 1e-12);

    [Theory]
    [InlineData("I -> R: 0.1", -0.1, "Multiply it by I")]
    [InlineData("I -> R: 0.1 R", -0.1, "Multiply it by I")]
    [InlineData("I -> R: -0.1 I", 0.2, "against its arrow")]
    public void Flow_LabelledAsInADiagram_DrawsAWarning(string flow, double rate, string words) =>
        Assert.Equal(rate, Reading.Warned($"{flow}\nI(0) = 2; R(0) = 1", words).Rates()[0], 1e-12);

    [Theory]
    [InlineData("I -> R: 0.1 (I > 0)")]
    [InlineData("I -> R: -0.1 (R - I)")]
    [InlineData("I -> R: 0.1 R(t - 1)")]
    public void Flow_ThatSaysWhatItMeans_DrawsNone(string flow) =>
        Assert.Equal(-0.1, Reading.Clean($"{flow}\nI(0) = 2; R(0) = 1").Rates()[0], 1e-12);
}
