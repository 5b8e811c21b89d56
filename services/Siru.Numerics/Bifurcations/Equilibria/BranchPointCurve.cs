using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

/// <summary>
/// The points at which branches cross: f + μψ = 0, where ψ is normal to the slopes by the states and one parameter (Moore, 1980).
/// The extra unknowns are ψ and μ. Where μ is not zero, two branches only pass close by.
/// </summary>
internal sealed class BranchPointCurve : SteadyCurve
{
    private readonly int[] _columns;
    private readonly double[] _rows;
    private double[] _weights;

    /// <param name="branch">The equilibria on which the crossing lies.</param>
    /// <param name="near">A point near it.</param>
    public BranchPointCurve(EquilibriumCurve branch, double[] near)
        : base(branch.Problem, branch.Problem.Field.Size + 1)
    {
        (_columns, _weights) = ([.. Enumerable.Range(0, Size), branch.Parameter], branch.WeightsAt(near));

        // A rate's slopes may all vanish at the crossing, so its size is taken a little way off as well.
        _rows = [.. Enumerable.Repeat(1.0, Size)];
        var aside = Slopes([.. near.Select((value, i) => value + (0.01 * (2 + Math.Sin(i)) / _weights[i]))]).RowNorms(2);
        var here = Slopes(near).RowNorms(2);
        _rows = [.. here.Select((size, i) => size + (double.IsFinite(aside[i]) ? aside[i] : 0) is > 0 and var sum ? sum : 1)];
    }

    public static bool IsCrossing(Node node) => Math.Abs(node.Point[^1]) < 1e-10;

    /// <summary>Whether the slopes are dependent at a point, as at a crossing but at no fold, and not so nearby.</summary>
    public bool LosesRankAt(double[] point, double[] nearby)
    {
        return Least(point) < 1e-6 * Least(nearby);

        double Least(double[] at) =>
            Slopes(at) is var slopes && slopes.ForAll(double.IsFinite) ? slopes.Svd(false).S[Size - 1] : double.NaN;
    }

    /// <summary>The solution near a point with one parameter held, or null.</summary>
    public Node? Start(double[] near, int held) => Slopes(near) is var slopes && slopes.ForAll(double.IsFinite)
        ? Hold([.. near, .. slopes.Svd().U.Column(Size - 1), 0], held)
        : null;

    /// <summary>
    /// The directions in which branches may leave a crossing, apart from that of a node which passes through it.
    /// </summary>
    public IEnumerable<double[]> OtherDirections(Node through)
    {
        var known = new DenseVector([.. _columns.Select(j => through.Tangent[j] * _weights[j])]).Normalize(2);
        var matrix = Slopes(through.Point).Stack(known.ToRowMatrix());
        if (!matrix.ForAll(double.IsFinite))
        {
            yield break;
        }

        var svd = matrix.Svd();
        for (var k = Size; k >= Math.Max(0, Size - 3) && (k == Size || svd.S[k] < 1e-6); k--)
        {
            var direction = new double[Size + 2];
            foreach (var (j, column) in _columns.Index())
            {
                direction[column] = svd.VT[k, j] / _weights[column];
            }

            yield return direction;
        }
    }

    protected override void Prepare(double[] guess, Node anchor) => _weights = anchor.Weights;

    protected override void Residual(double[] point, Span<double> residual)
    {
        var values = Field.At(point);
        var normal = point.AsSpan(Size + 2, Size);
        residual.Clear();
        for (var i = 0; i < Size; i++)
        {
            residual[i] = (values[i] / _rows[i]) + (point[^1] * normal[i]);
            for (var j = 0; j <= Size; j++)
            {
                residual[Size + j] += normal[i] * values[Size + (i * Field.Stride) + _columns[j]] / _rows[i];
            }
        }

        residual[^1] = Vectors.Dot(normal, normal) - 1;
    }

    private Matrix<double> Slopes(double[] point)
    {
        var slopes = Field.At(point)[Size..].ToArray();
        return DenseMatrix.Create(
            Size, Size + 1, (i, j) => slopes[(i * Field.Stride) + _columns[j]] / _weights[_columns[j]] / _rows[i]);
    }
}
