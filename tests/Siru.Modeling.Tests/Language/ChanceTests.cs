using static Siru.Modeling.Tests.Reading;

namespace Siru.Modeling.Tests.Language;

public sealed class ChanceTests
{
    [Theory]
    [InlineData("noise xi\nx' = -x + 3 x xi", -2, 6)]
    [InlineData("noise xi(t)\nx' = (1 - xi(t))/x", 0.5, -0.5)]
    [InlineData("noise xi\nr = 1 + 2 xi\nf(u) = u x\nx' = f(r)", 2, 4)]
    [InlineData("noise xi\nx' = if(x > 1, xi, 5) + xi", 0, 2)]
    [InlineData("noise xi\n4 x' + x = xi", -0.5, 0.25)]
    [InlineData("noise xi\nx -> : (1 + xi) x", -2, -2)]
    public void Rate_WithNoise_IsPartedIntoDriftAndFactor(string text, double drift, double factor)
    {
        var model = Clean(text + "\nx(0) = 2");

        Assert.Equal((drift, factor), (model.Rates()[0], model.ValueOf(Assert.Single(model.NoiseTerms).Coefficient)));
    }

    [Theory]
    [InlineData("x' = xi^2", "linearly")]
    [InlineData("x' = xi eta", "linearly")]
    [InlineData("x' = 1/xi", "linearly")]
    [InlineData("x' = max(xi, 0)", "linearly")]
    [InlineData("x' = if(xi > 0, 1, 2)", "linearly")]
    [InlineData("x' = xi(t - 1)", "neither a past")]
    [InlineData("x' = 1\nparam k = xi", "cannot change in time")]
    [InlineData("x' = 1\nwhen x > 2: x = xi", "an event cannot use it")]
    [InlineData("x' = 1\noutput xi", "is a noise")]
    [InlineData("x(t + 1) = x + xi", "maps with noise")]
    [InlineData("x -> : x\ncount x", "has flows")]
    [InlineData("x -> : x\nc' = 2 x\nc(0) = 0\ncount c", "No term")]
    [InlineData("x -> : x\n-> x: x\nc' = x\nc(0) = 0\ncount c", "Several flows")]
    public void Statement_ThatHasNoMeaning_IsRefused(string text, string words) =>
        Assert.Contains(words, Error($"noise xi, eta\n{text}\nx(0) = 1").Message, StringComparison.Ordinal);

    [Fact]
    public void Words_OfChance_AreStillNames() =>
        Assert.Equal([0.5, 3], Clean("noise = 2\ncount = 3\nnoise x' = 1\ny' = count\nx(0) = 0\ny(0) = 0").Rates());

    [Fact]
    public void Count_OfASumOfRates_FindsEachFlowAndLeavesTheEquation()
    {
        var model = Clean("A -> B: 2 A\nB -> : 3 B\nc' = 2 A - B*3 - c\ncount c\nA(0) = 1\nB(0) = 1\nc(0) = 7");

        var counter = Assert.Single(model.Counters);
        Assert.Equal([(0, 1), (1, -1)], counter.Flows.Order());
        Assert.Equal((-7, -8), (model.ValueOf(counter.Rest), model.Rates()[2]));
    }

    [Fact]
    public void Wiener_OfAnOdeFile_IsNoise() =>
        Assert.Equal(
            [(0, 0), (0, 1)], Clean("wiener w,v\nx'=-x+w+2*v", ModelFormat.Xppaut).NoiseTerms.Select(t => (t.State, t.Noise)));

    [Theory]
    [InlineData("x'=normal(3,2)\n@ meth=euler,dt=0.25", 3, 1, "read as white noise")]
    [InlineData("r=ran(4)\nx'=r\n@ meth=euler,dt=0.75", 2, 1, "read as white noise")]
    [InlineData("wiener w\nx'=x*w\ninit x=5", 0, 5, "Stratonovich")]
    public void Draws_OfAnOdeFile_AreReadWithAWarning(string text, double drift, double factor, string words)
    {
        var model = Warned(text, words, ModelFormat.Xppaut);

        Assert.Equal((drift, factor), (model.Rates()[0], model.ValueOf(Assert.Single(model.NoiseTerms).Coefficient)));
    }
}
