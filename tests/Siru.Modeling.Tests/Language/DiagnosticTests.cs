namespace Siru.Modeling.Tests.Language;

public sealed class DiagnosticTests
{
    [Theory]
    [InlineData("param beta = 1\ny' = -betta*y", 4, 7, "'betta' is not defined. Did you mean 'beta'?")]
    [InlineData("q = X", 3, 5, "Did you mean 'x'?")]
    [InlineData("z' = 1", 3, 1, "'z' has no initial value")]
    [InlineData("z(0) = 1", 3, 1, "needs an equation")]
    [InlineData("x(0) = 2", 3, 1, "already has an initial value, on line 2")]
    [InlineData("x' = 2", 3, 1, "already has an equation, on line 1")]
    [InlineData("x = 2", 3, 1, "x(0) =")]
    [InlineData("param β = 1\nbeta = 2", 4, 1, "already a parameter, on line 3, spelt β")]
    [InlineData("x -> : 1", 3, 1, "both flows and an equation")]
    [InlineData("a = b\nb = c + 1\nc = a", 3, 1, "a → b → c → a")]
    [InlineData("param a = b, b = 2a", 3, 7, "a → b → a")]
    [InlineData("z' = 0; z(0) = a; param a = z(0)", 3, 25, "a → z(0) → a")]
    [InlineData("f(u) = g(u)\ng(u) = f(u - 1)", 3, 1, "cannot call itself")]
    [InlineData("f(u, u) = u", 3, 6, "two arguments")]
    [InlineData("param a = 2t", 3, 12, "cannot change in time")]
    [InlineData("z' = 0\nz(0) = 1 - x", 4, 12, "write x(0)")]
    [InlineData("history x = x", 3, 13, "no state")]
    [InlineData("param a = 1/0", 3, 7, "not a finite number")]
    [InlineData("param a = 0,5", 3, 13, "no commas")]
    [InlineData("param a = 1 in [2, 0]", 3, 17, "lower number")]
    [InlineData("a = 1 in [0, 2]", 3, 1, "param a")]
    [InlineData("parm a = 1\nq = a", 3, 1, "Did you mean 'param'?")]
    [InlineData("t = 3", 3, 1, "is the time")]
    [InlineData("z(1) = 3", 3, 3, "z(0)")]
    [InlineData("z(t - 1) = z", 3, 1, "z(t + 1) = ...")]
    [InlineData("2 x = 1", 3, 1, "Expected a statement")]
    [InlineData("z'^2 = 1; z(0) = 0", 3, 1, "cannot solve this for z'")]
    [InlineData("z' + w' = 1", 3, 6, "too few equations")]
    [InlineData("z' + x' = 1; z' = 2; z(0) = 0", 3, 1, "too many")]
    [InlineData("z' + w' = 1; 2 z' + 2 w' = 3; z(0) = 0; w(0) = 0", 3, 1, "do not determine z' and w'")]
    [InlineData("z' + sin(z') = 1; z(0) = 0", 3, 1, "must enter linearly")]
    [InlineData("z' = -z - 0.5 z'; z(0) = 0", 3, 1, "z' → z'")]
    [InlineData("z' = -z + 0.5 z'(t - 1); z(0) = 0", 3, 15, "neutral")]
    [InlineData("z'' = -z + 0.5 z''(t - 1); z(0) = 0; z'(0) = 0", 3, 16, "neutral")]
    [InlineData("z' = -z + 0.5 v(t - 1); v = z'; z(0) = 0", 3, 1, "neutral")]
    [InlineData("q = x + 0.5 q(t - 1)", 3, 1, "its own past")]
    [InlineData("dz/dx = 1", 3, 4, "dz/dt")]
    [InlineData("A -> B -> C: 1", 3, 8, "one arrow")]
    [InlineData("x(t) = 1", 3, 1, "history x")]
    [InlineData("param a = 1 in (0, 2)", 3, 13, "in [0, 1]")]
    [InlineData("q = (1 + x\nr = q", 3, 5, "never closed")]
    [InlineData("q = 1 + x)", 3, 10, "closes nothing")]
    [InlineData("q = 1 +\nr = q", 3, 8, "after '+'")]
    [InlineData("q = x'(t - 1)", 3, 5, "neutral")]
    [InlineData("param a = 1\nwhen x > 1: a = 2", 4, 13, "a' = 0")]
    [InlineData("when x - 1: stop", 3, 6, "needs a condition")]
    [InlineData("when x > 1: x = 1, x = 2", 3, 20, "twice")]
    [InlineData("infected I", 3, 10, "'I' is not defined")]
    [InlineData("time 0 to 1\ntime 0 to 2", 4, 1, "already given")]
    [InlineData("time 0 to 1 every 0", 3, 19, "above zero")]
    [InlineData("param T = 5\ntime 0 to T", 4, 11, "plain number")]
    [InlineData("date 2020-02-30", 3, 6, "a date")]
    [InlineData("q = 1\npreset p: q = 2", 4, 11, "named quantity")]
    [InlineData("phase x", 3, 1, "two variables")]
    [InlineData("plot x in [0, 1] log", 3, 12, "above zero")]
    [InlineData("title \"Open", 3, 7, "closing quotation")]
    [InlineData("format 2\nnew syntax ?", 3, 8, "Update Siru")]
    public void Fault_IsReportedOnceWithItsPlaceAndCause(string lines, int line, int column, string words)
    {
        var error = Reading.Error($"x' = -x\nx(0) = 1{(lines.Contains("y'") ? "; y(0) = 1" : "")}\n{lines}");

        Assert.Contains(words, error.Message);
        Assert.Equal((line, column), (error.Line, error.Column));
    }

    [Fact]
    public void Faults_OfEveryStage_ComeAtOnceInOrder()
    {
        var result = ModelReader.Read("x' = -k x\ny' = 2 +* 3\na = a\nparam p = $\nx(0) = 1");

        Assert.Equal([(1, 7), (2, 1), (2, 9), (3, 1), (4, 11)], result.Diagnostics.Select(found => (found.Line, found.Column)));
    }

    [Theory]
    [InlineData("")]
    [InlineData("# nothing\nparam a = 1")]
    public void Text_WithNoEquation_IsRefused(string text) =>
        Assert.Contains("no differential equation", Reading.Error(text).Message);

    [Theory]
    [InlineData("lorentz", "lorenz")]
    [InlineData("SIR", "sir")]
    [InlineData("sriu", "siru")]
    [InlineData("banana", null)]
    public void Suggestions_FindANearName(string typed, string? expected) =>
        Assert.Equal(expected, Suggestions.Nearest(typed, Catalogue.Names));
}
