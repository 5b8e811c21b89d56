using static Siru.Numerics.Tests.Solver.Trajectory;

namespace Siru.Numerics.Tests.Solver;

/// <summary>Steps end on a table's corners, so its integral is exact however narrow its features.</summary>
public sealed class TableCornerTests
{
    private const string Spike = "(0, 0), (5, 0), (5.001, 1000), (5.002, 0), (9, 0), (10, 2)";

    [Theory]
    [InlineData("f(t)", 20, 22)]
    [InlineData("f(t - 3)", 20, 16)]
    [InlineData("f(12 - 2 t)", 20, 3)]
    [InlineData("f(clock)", 20, 22)]
    [InlineData("f(12 - clock)", 20, 6)]
    [InlineData("f(t^2)*2 t", 4, 14)]
    [InlineData("f(mod(t, 10))", 30, 6)]
    [InlineData("f(-t)", -20, -22)]
    [InlineData("if(f(t) > 500, 1000, 0)", 20, 1)]
    public void NarrowSpike_WhateverItsArgument_IsIntegrated(string rate, double to, double integral) => Near(
        integral, Of($"table f = {Spike} | clock' = 1 | clock(0) = 0 | x' = {rate} | x(0) = 0", to).Completed()["x"], 1e-8);

    [Fact]
    public void ThousandsOfCorners_TakeAboutAStepEach()
    {
        var corners = string.Join(", ", Enumerable.Range(0, 3001).Select(day => $"({day}, {day % 2})"));
        var run = Of($"table f = {corners} | x' = f(t) | x(0) = 0", to: 3000).Completed();
        Near(1500, run["x"], 1e-12);
        Assert.InRange(run.Summary.Steps, 3000, 3100);
    }
}
