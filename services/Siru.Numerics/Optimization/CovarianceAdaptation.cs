using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Siru.Numerics.Optimization;

/// <summary>
/// CMA-ES in the unit cube (Hansen, "The CMA Evolution Strategy: A Tutorial", 2016). It learns the shape of a narrow valley
/// from the ranks of a batch alone. With batches this large the rank-μ update does the learning, so the rank-one is left out.
/// </summary>
internal sealed class CovarianceAdaptation
{
    private readonly UnitObjective _objective;
    private readonly Random _random;
    private readonly int _size;
    private readonly double[] _weights;
    private readonly double _effectiveParents;
    private Vector _mean;
    private Matrix _covariance;
    private Vector _path;
    private double _scale = 1;
    private double _costSpread = double.PositiveInfinity;

    /// <summary>Starts at the first of some good points, with the shape of their cloud.</summary>
    public CovarianceAdaptation(UnitObjective objective, int size, double[][] elite, Random random)
    {
        (_objective, _size, _random) = (objective, size, random);
        var ranks = Enumerable.Range(1, size / 2).Select(rank => Math.Log((size + 1) / 2.0 / rank)).ToArray();
        var total = ranks.Sum();
        _weights = [.. ranks.Select(weight => weight / total)];
        _effectiveParents = 1 / _weights.Sum(weight => weight * weight);

        _mean = Vector.Build.DenseOfArray(elite[0]);
        var offsets = Matrix.Build.DenseOfColumnVectors(elite.Select(point => Vector.Build.DenseOfArray(point) - _mean));
        _covariance = offsets.TransposeAndMultiply(offsets) / elite.Length + 1e-10 * Matrix.Build.DenseIdentity(_mean.Count);
        _path = Vector.Build.Dense(_mean.Count);
    }

    public bool HasConverged(double tolerance) => _costSpread <= tolerance * Math.Abs(_objective.BestCost)
        || !(_scale * Math.Sqrt(_covariance.Diagonal().Maximum()) is > 1e-11 and < 1e3);

    public void Advance()
    {
        var n = _mean.Count;
        var eigen = _covariance.Evd(Symmetricity.Symmetric);
        var floor = 1e-14 * eigen.D.Diagonal().Maximum();
        var root = eigen.EigenVectors * Matrix.Build.DenseOfDiagonalVector(
            eigen.D.Diagonal().Map(variance => Math.Sqrt(Math.Max(variance, floor)), Zeros.Include));

        var draws = Enumerable.Range(0, _size).Select(_ => Vector.Build.Dense(n, _ => Normal.Sample(_random, 0, 1))).ToArray();
        var steps = draws.Select(draw => root * draw).ToArray();
        var points = steps.Select(step => (_mean + _scale * step).Select(Fold).ToArray()).ToArray();
        var costs = _objective.Evaluate(points);
        var parents = Enumerable.Range(0, _size).OrderBy(i => costs[i]).Take(_weights.Length).ToArray();
        _costSpread = costs[parents[^1]] - costs[parents[0]];

        var (meanDraw, scatter) = (Vector.Build.Dense(n), Matrix.Build.Dense(n, n));
        foreach (var (parent, weight) in parents.Zip(_weights))
        {
            meanDraw += weight * draws[parent];
            scatter += weight * steps[parent].OuterProduct(steps[parent]);
        }

        _mean += _scale * (root * meanDraw);
        var mu = _effectiveParents;
        var shapeRate = Math.Min(0.8, 2 * (mu - 2 + 1 / mu) / ((n + 2) * (n + 2) + mu));
        _covariance = (1 - shapeRate) * _covariance + shapeRate * scatter;

        var pathRate = (mu + 2) / (n + mu + 5);
        var damping = 1 + pathRate + 2 * Math.Max(0, Math.Sqrt((mu - 1) / (n + 1)) - 1);
        var randomWalk = Math.Sqrt(n) * (1 - 1.0 / (4 * n) + 1.0 / (21 * n * n));
        _path = (1 - pathRate) * _path + Math.Sqrt(pathRate * (2 - pathRate) * mu) * (eigen.EigenVectors * meanDraw);
        _scale *= Math.Exp(pathRate / damping * (_path.L2Norm() / randomWalk - 1));
    }

    // Mirrors a coordinate back into the cube. A thin margin counts as the face itself, so an optimum on a bound is met exactly.
    private static double Fold(double x)
    {
        const double Margin = 1e-6;
        const double Width = 1 + 2 * Margin;
        return Math.Clamp(Math.Abs(Math.IEEERemainder(x + Margin, 2 * Width)) - Margin, 0, 1);
    }
}
