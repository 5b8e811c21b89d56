using Siru.Numerics.Analysis;
using static Siru.Numerics.Tests.Analysis.Settings;

namespace Siru.Numerics.Tests.Analysis;

public sealed class PhasePlaneTests
{
    [Fact]
    public void Of_LotkaVolterra_HasStraightBranchesEvenOnTheFrame()
    {
        var plane = PhasePlane.Of(Of("lotka-volterra"), new(0, new(0, 400), 1, new(0, 90), 0), Cancellation);

        Assert.Equal((2, 2), (plane.XNullclines.Count, plane.YNullclines.Count));
        Assert.Single(plane.XNullclines, line => line.Chunk(2).All(p => Math.Abs(p[0]) < 1e-9));
        Assert.Single(plane.XNullclines, line => line.Chunk(2).All(p => Math.Abs(p[1] - 25) < 1e-9));
        Assert.Equal([0, 0, 100, 25], plane.Equilibria.SelectMany(e => e.State));
    }

    [Theory]
    [InlineData("y - 1/x", 2)]
    [InlineData("y - tan(x)", 3)]
    [InlineData("1/(x - y)", 0)]
    [InlineData("if(x < 0.3, 1, -1)", 0)]
    [InlineData("y - sign(x)", 2)]
    [InlineData("x^2 + y^2 - 4", 1)]
    [InlineData("(x - y)^2", 1)]
    [InlineData("x/(1 + y^2) - x y", 2)]
    [InlineData("y - ln(x)", 1)]
    [InlineData("sin(x)/x", 2)]
    public void Of_PolesJumpsAndLoops_GiveOnlyTrueBranches(string rate, int branches)
    {
        var setting = Of($"x' = {rate} | y' = 1 | x(0) = 1 | y(0) = 0");
        var field = setting.Compiled.Field.Bind(setting.Inputs, 0);

        var lines = PhasePlane.Of(setting, new(0, new(-4, 4), 1, new(-3, 3), 0), Cancellation).XNullclines;

        Assert.Equal(branches, lines.Count);
        Assert.All(lines.SelectMany(line => line.Chunk(2)), point =>
        {
            var rates = new double[2];
            field.Evaluate(0, point, rates);
            Assert.Equal(0, rates[0], 1e-9);
        });
    }

    [Fact]
    public void Of_Duffing_HasHomoclinicLoopsOfZeroEnergy()
    {
        var plane = PhasePlane.Of(
            Of("x' = y | y' = x - x^3 | x(0) = 1 | y(0) = 0"), new(0, new(-2, 2), 1, new(-1, 1), 0), Cancellation);

        Assert.Equal((2, 2), (plane.StableSeparatrices.Count, plane.UnstableSeparatrices.Count));
        Assert.All(plane.StableSeparatrices.Concat(plane.UnstableSeparatrices), line =>
        {
            Assert.Equal([0, 0, 0, 0], [.. line[..2], .. line[^2..]]);
            Assert.Equal(Math.Sqrt(2), line.Chunk(2).Max(p => Math.Abs(p[0])), 1e-3);
            Assert.All(line.Chunk(2), p => Assert.Equal(0, (p[1] * p[1]) - (p[0] * p[0]) + (Math.Pow(p[0], 4) / 2), 1e-5));
        });
        Assert.All(plane.UnstableSeparatrices, line => Assert.True(line[4] * line[5] > 0));
    }

    [Fact]
    public void Of_ThreeStates_HoldsTheThirdAtItsValue()
    {
        var plane = PhasePlane.Of(Of("lorenz", ("y", 3)), new(2, new(-10, 50), 0, new(-20, 20), 0), Cancellation);

        AssertNear([27.0 / 8, 3], Assert.Single(plane.Equilibria).State);
    }
}
