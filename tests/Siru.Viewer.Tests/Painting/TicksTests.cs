using Siru.Documents.Controls;
using Siru.Figures.Description;
using Siru.Figures.Painting;

namespace Siru.Viewer.Tests.Painting;

public sealed class TicksTests
{
    [Theory]
    [InlineData(0, 6.048e7, false, "0 20M 40M 60M")]
    [InlineData(60479995, 60480000, false, "60.479995M 60.479996M 60.479997M 60.479998M 60.479999M 60.48M")]
    [InlineData(-0.25, 0.31, false, "−0.2 −0.1 0 0.1 0.2 0.3")]
    [InlineData(0, 3.4e-9, false, "0 10⁻⁹ 2×10⁻⁹ 3×10⁻⁹")]
    [InlineData(0.8, 2e4, true, "1 10 100 1000 10k")]
    [InlineData(1e-9, 50, true, "10⁻⁸ 10⁻⁶ 10⁻⁴ 10⁻² 1")]
    [InlineData(0.9, 30, true, "1 2 5 10 20")]
    public void Choose_ForARange_GivesRoundLabels(double low, double high, bool isLog, string expected) =>
        Assert.Equal(expected, Labels(new() { IsLog = isLog }, new(low, high)));

    [Theory]
    [InlineData(5, "23 Feb 24 Feb 25 Feb 26 Feb 27 Feb 28 Feb")]
    [InlineData(30, "24 Feb 2 Mar 9 Mar 16 Mar 23 Mar")]
    [InlineData(150, "Mar Apr May Jun Jul")]
    [InlineData(500, "Apr Jul Oct 2021 Apr Jul")]
    [InlineData(2000, "2021 2022 2023 2024 2025")]
    [InlineData(1e9, "0 0.2B 0.4B 0.6B 0.8B 1B")]
    public void Choose_OnADateAxis_FollowsTheCalendarWhileThereIsOne(double days, string expected) =>
        Assert.Equal(expected, Labels(new() { Origin = new(2020, 2, 23) }, new(0, days)));

    [Theory]
    [InlineData(999_999, "1M")]
    [InlineData(12_345, "12.3k")]
    [InlineData(-0.004567, "−0.00457")]
    [InlineData(3.36e-9, "3.36×10⁻⁹")]
    [InlineData(double.NaN, "–")]
    public void Short_OfAValue_KeepsThreeDigits(double value, string expected) => Assert.Equal(expected, Numerals.Short(value));

    [Fact]
    public void Typeset_OfAnEquation_RewritesNamesAndLeavesNumbers() =>
        Assert.Equal("I′ = τ₁ S − ν I + 2e6 Re + alphabet", Symbols.Typeset("I′ = tau1 S − nu I + 2e6 Re + alphabet"));

    private static string Labels(Axis axis, Interval range) =>
        string.Join(' ', Ticks.Choose(axis, range, 300, _ => 45).Select(tick => tick.Text));
}
