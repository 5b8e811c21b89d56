using Siru.Numerics.Optimization;

namespace Siru.Numerics.Tests.Optimization;

public sealed class LeastDeviationsTests
{
    private static IReadOnlyList<Descent> Descend(Func<double[], int, double> residual, int count, params double[][] starts)
    {
        var fit = new LeastDeviations(
            (points, residuals) => points.SelectMany(trial => Enumerable.Range(0, count).Select(i => residual(trial.Point, i)))
                .ToArray().CopyTo(residuals),
            count,
            starts,
            1e-9);
        for (var step = 0; step < 100 && !fit.IsFinished; step++)
        {
            fit.Advance();
        }

        return fit.Descents;
    }

    [Fact]
    public void Advance_CurveWithOutliers_IgnoresThem()
    {
        static double Residual(double[] x, int i) =>
            x[0] * Math.Exp(x[1] * i / 4) - 0.3 * Math.Exp(0.7 * i / 4) - (i % 9 == 4 ? 2 : 0);
        Assert.All(Descend(Residual, 21, [0.9, 0.1], [0.05, 0.95]), descent =>
        {
            Assert.Equal(0.3, descent.Point[0], 1e-3);
            Assert.Equal(0.7, descent.Point[1], 1e-3);
        });
    }

    [Fact]
    public void Advance_OptimumOutsideTheCube_EndsOnItsFaceWithTheRestFitted()
    {
        var point = Descend((x, i) => i == 0 ? x[0] - 2 : 5 * (x[1] - x[0] / 2), 2, [0.2, 0.9])[0].Point;
        Assert.Equal(1, point[0]);
        Assert.Equal(0.5, point[1], 1e-6);
    }

    [Fact]
    public void Advance_OneStartFails_LeavesTheOthersAlone()
    {
        var descents = Descend((x, _) => x[0] > 0.8 ? double.NaN : x[0] - 0.5, 1, [0.9], [0.1]);
        Assert.Equal(double.PositiveInfinity, descents[0].Cost);
        Assert.Equal(0.5, descents[1].Point[0], 1e-9);
    }
}
