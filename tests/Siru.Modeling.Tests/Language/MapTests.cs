namespace Siru.Modeling.Tests.Language;

public sealed class MapTests
{
    [Theory]
    [InlineData("x(t + 1) = r x (1 - x)\nx(0) = 0.25")]
    [InlineData("x(t+1) = r*x(t)*(1 - x(t))\nx(0) = 0.25")]
    [InlineData("f(u) = r u (1 - u)\nx(n+1) = f(x(n))\nx(0) = 0.25")]
    [InlineData("x[n+1] = r x[n] (1 - x[n])\nx[0] = 0.25")]
    [InlineData("x_{n+1} = r x_n (1 - x_{n})\nx_0 = 0.25")]
    [InlineData("x_(k+1) = r x_k(1 - x_k); x(0) = x_0; x_0 = 0.25")]
    [InlineData("xₙ₊₁ = r xₙ (1 − xₙ)\nx₀ = 0.25")]
    public void Map_InAnyTextbooksSpelling_IsTheSameMap(string text)
    {
        var model = Reading.Clean($"param r = 3\n{text}");

        Assert.True(model.IsMap);
        Assert.Equal(["x"], model.StateNames());
        Assert.Equal([0.5625], model.Rates());
        Assert.Equal(100, model.EndTime);
    }

    [Fact]
    public void Map_OfHigherOrder_HasFurtherStatesThatAreNoDefaultColumns()
    {
        var model = Reading.Clean("x(t + 1) = x - x(t - 2)\nx(0) = 5\nx(-1) = 7\nhistory x = 10 t");

        Assert.Equal(["x"], model.DefaultOutputs);
        Assert.Equal(
            [("x", 5), ("x(t-1)", 7), ("x(t-2)", -20)], model.States.Select(state => (state.Name, state.DefaultValue)).Order());
    }

    [Fact]
    public void Element_BeyondTheEnd_IsStillNoMap()
    {
        var model = Reading.Clean("n = 2\nindex i = 1..n\nu[i]' = u[i+1]\nu[n+1] = 4\nu[i](0) = 1");

        Assert.False(model.IsMap);
        Assert.Equal([1, 4], model.Rates());
    }

    [Theory]
    [InlineData("x(t + 1) = y\ny' = x\ny(0) = 1", "maps or rates, not both")]
    [InlineData("x(t + 1) = x\nevery 2.5: x = 0", "whole period")]
    [InlineData("x(t + 2) = x\nx(1) = 1\nevery 2: x = 0", "known already")]
    [InlineData("x(t + 1) = x'", "no derivatives")]
    [InlineData("x(t + 1) = x(t - 0.5)", "whole number")]
    [InlineData("param d = 2\nx(t + 1) = x(t - d)", "no run can change")]
    [InlineData("x(t + 0.1) = x", "whole steps")]
    [InlineData("x(t + 1) = x\ntime 0 to 10 every 0.1", "whole steps")]
    [InlineData("x(t + 1) = y(t + 1)\ny(t + 1) = x(t + 1)\ny(0) = 1", "rests on itself")]
    [InlineData("x(t + 1) = x(t + 2)", "rests on itself")]
    [InlineData("x(t + 2) = x", "x(1) = 1")]
    [InlineData("x(t + 1) = 2 x\nx(1) = 3", "follows from the map")]
    [InlineData("x(t + 1) = 2 x\nx(-1) = 3", "never looks back")]
    [InlineData("param n = 4\nx(n + 1) = x^n", "cannot count")]
    [InlineData("x(t + 1) - x(t) = x", "x(t + 1) = ...")]
    public void Map_ThatCannotBeRead_SaysWhy(string text, string words) =>
        Assert.Contains(words, Reading.Error($"{text}\nx(0) = 1").Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("x(t) = 2 x(t - 1)")]
    [InlineData("x(n) = 2 x(n - 1)")]
    [InlineData("x_n = 2 x_{n-1}")]
    [InlineData("x = 2 x (1 - x)")]
    public void Recurrence_WithThePresentOnItsLeft_IsShownOurForm(string text) => Assert.Contains(
        ModelReader.Read(text).Diagnostics, found => found.Message.Contains("(t + 1) = ...", StringComparison.Ordinal));

    [Theory]
    [InlineData("x(t+1)=3*x\ninit x=2\n@ dt=.5,meth=cvode")]
    [InlineData("x'=3*x\ninit x=2\n@ meth=discrete")]
    public void OdeFile_WithAMap_GoesInWholeSteps(string text)
    {
        var model = Reading.Clean(text, ModelFormat.Xppaut);

        Assert.Equal((true, 20, 1, 6), (model.IsMap, model.EndTime, model.SampleInterval, model.Rates()[0]));
    }
}
