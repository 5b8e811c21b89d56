using static Siru.Modeling.Tests.Reading;

namespace Siru.Modeling.Tests.Language;

public sealed class ReductionTests
{
    private const string Start = "index i, j = 1..3\nx[i]' = 0\nx[i](0) = [2, 7, 3]\n";

    [Theory]
    [InlineData("q = mean(x)", 4)]
    [InlineData("q = mean(i, j, x[i] j)", 8)]
    [InlineData("q = prod(x)", 42)]
    [InlineData("y[i] = prod(j, if(j == i, 1, 2 x[j]))\nq = y[2]", 24)]
    [InlineData("q = max(x) - min(x)", 5)]
    [InlineData("mean(a) = 2 a\nq = mean(x[1])", 4)]
    [InlineData("prod = 5\nq = prod(1 + x[1])", 15)]
    public void Reduction_OverAFamily_HasItsValue(string text, double expected) =>
        Assert.Equal(expected, Clean(Start + text).Quantity("q"));

    [Theory]
    [InlineData("param C[i, j] = i\ny[i] = sum(i, C[i, i] x[i])", "takes the diagonal")]
    [InlineData("index a = \"0\", \"1\", \"2\"", "[1] is another element")]
    public void Index_ThatMayMeanAnother_DrawsAWarning(string text, string words) => Warned(Start + text, words);
}
