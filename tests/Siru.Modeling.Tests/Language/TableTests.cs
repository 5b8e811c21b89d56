using static Siru.Modeling.Tests.Reading;

namespace Siru.Modeling.Tests.Language;

public sealed class TableTests
{
    private const string Start = "x(0) = 5\n";
    private const string Rain = "table rain = (0, 0), (10, 4),\n(20, 0)";

    [Theory]
    [InlineData(Rain + "; x' = rain", 15, 2)]
    [InlineData(Rain + "; x' = rain(t)", -1, 0)]
    [InlineData(Rain + "; x' = rain(t - 2)", 12, 4)]
    [InlineData(Rain + "; x' = rain(x)", 0, 2)]
    [InlineData(Rain + "; x' = f(2 x); f(u) = rain(u)", 0, 4)]
    [InlineData(Rain + " steps; x' = rain", 19, 4)]
    [InlineData(Rain + " smooth \"mm\"; x' = rain", 5, 3)]
    [InlineData("param a = 2, b = 6; table k = (0, a), (1, 3), (2, b); x' = k(0.5) + k(t)", 1.5, 7)]
    [InlineData("index i = 1..2; table k[i] = (0, 0), (i, 1); x' = sum(i, k[i](t))", 0.5, 0.75)]
    [InlineData("date 2020-02-28; table k = [(2020-03-01, 0), (2020-03-05, 8)]; x' = k", 5, 6)]
    public void Table_IsInterpolated(string text, double time, double rate) =>
        Assert.Equal(rate, Clean(Start + text).Rates(time)[0], 1e-14);

    [Fact]
    public void Brackets_ThatMayBeAFactor_DrawAWarning() => Warned(Start + Rain + "; x' = rain(1 - x)", "rain*(...)");

    [Fact]
    public void Numbers_AtCorners_HaveNoSlider() => Assert.Equal(
        ["top"], Clean(Start + "day = 3; top = 2; table k = (0, 0), (day, top); x' = k").Constants.Select(number => number.Name));

    [Theory]
    [InlineData("table k = (0, 0), (2, 1), (1, 1)", 28, "rising order")]
    [InlineData("table k = (0, 0), (0, 1)", 20, "repeats 0")]
    [InlineData("table k = (0, x)", 15, "cannot change in time")]
    [InlineData("table k = (p, 1); param p = 1", 12, "plain numbers")]
    [InlineData("table k = (0, 1) cubic", 18, "'steps', 'smooth'")]
    [InlineData("table k = (2020-01-01, 1), (2021-01-01, 2)", 12, "date 2020-01-01")]
    [InlineData("table k = (1/3/2020, 1)", 12, "such as 2020-02-23")]
    public void Fault_IsReportedWithItsPlace(string line, int column, string words)
    {
        var error = Error(Start + line + "\nx' = k");

        Assert.Contains(words, error.Message);
        Assert.Equal((2, column), (error.Line, error.Column));
    }
}
