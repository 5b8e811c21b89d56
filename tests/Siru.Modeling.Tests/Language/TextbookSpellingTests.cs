namespace Siru.Modeling.Tests.Language;

public sealed class TextbookSpellingTests
{
    [Theory]
    [InlineData("t from 1 to 200")]
    [InlineData("time from 1 to 200")]
    [InlineData("t = 1 to 200")]
    [InlineData("time = 1 to 200")]
    [InlineData("t 1 to 200")]
    [InlineData("t in [1, 200]")]
    [InlineData("t ∈ [1, 200]")]
    [InlineData("from = 1; time from to 200")]
    public void Span_InAnySpelling_IsTheSame(string span)
    {
        var model = Reading.Clean($"x' = -x; x(0) = 1\n{span}");

        Assert.Equal((1, 200), (model.StartTime, model.EndTime));
    }

    [Theory]
    [InlineData(
        "2 a'' + b'' cos(a - b) + b'^2 sin(a - b) + 2 g sin(a) = 0", "b'' + a'' cos(a - b) - a'^2 sin(a - b) + g sin(b) = 0")]
    [InlineData("b'' cos(a - b) + 2 a'' = -b'^2 sin(a - b) - 2 g sin(a)", "b'' = -a'' cos(a - b) + a'^2 sin(a - b) - g sin(b)")]
    [InlineData("a'' = -(b'' cos(a - b) + b'^2 sin(a - b))/2 - g sin(a)", "b'' = -pull + a'^2 sin(a - b) - g sin(b)")]
    public void DoublePendulum_AsLagrangeGivesIt_HasTheSolvedAccelerations(string first, string second)
    {
        var model = Reading.Clean(
            $"param g = 9.8\n{first}\n{second}\npull = a'' cos(a - b)\na(0) = 2; b(0) = 0.5; a'(0) = 0.3; b'(0) = -1");

        var (c, s) = (Math.Cos(1.5), Math.Sin(1.5));
        var (f1, f2) = (-s - (19.6 * Math.Sin(2)), (0.09 * s) - (9.8 * Math.Sin(0.5)));
        var rates = model.StateNames().Zip(model.Rates()).ToDictionary();
        Assert.Equal((f1 - (c * f2)) / (2 - (c * c)), rates["a'"], 1e-12);
        Assert.Equal(((2 * f2) - (c * f1)) / (2 - (c * c)), rates["b'"], 1e-12);
        Assert.Equal(c * rates["a'"], model.Quantity("pull"), 1e-12);
    }

    [Theory]
    [InlineData("x' + y' + z' = 6; x' - y' = -1; y' + 2 z' = 8")]
    [InlineData("sin(t) x' + y' = 2; x' + sin(t) y' = 1; 1e-30 (z' - x') = 2e-30")]
    [InlineData("x' + y' = 3; x' = 1; z' + 2 z' = 9")]
    public void Derivatives_InLinearEquations_AreSolvedFor(string equations)
    {
        var model = Reading.Clean($"{equations}\nx(0) = 0; y(0) = 0; z(0) = 0");

        Assert.Equal(
            [1, 2, 3], model.StateNames().Zip(model.Rates()).Order().Select(rate => Math.Round(rate.Second, 12)));
    }

    [Fact]
    public void Derivatives_CoupledPastTheLimit_AreRefused()
    {
        var ring = Enumerable.Range(0, 9).Select(i => $"3 x{i}' + x{(i + 1) % 9}' = 1; x{i}(0) = 0");

        Assert.Contains("limit of 8", Reading.Error(string.Join('\n', ring)).Message);
    }
}
