using System.Numerics;
using Siru.Numerics.Analysis;
using ComplexMatrix = MathNet.Numerics.LinearAlgebra.Matrix<System.Numerics.Complex>;
using ComplexVector = MathNet.Numerics.LinearAlgebra.Vector<System.Numerics.Complex>;

namespace Siru.Numerics.Bifurcations;

/// <summary>
/// The oscillation at a Hopf point and its first Lyapunov coefficient (Kuznetsov, Elements of Applied Bifurcation Theory). It is
/// written with the characteristic matrix, so that a model without delays is the case of no lags. Vectors are
/// in the states' scales.
/// </summary>
internal sealed class HopfNormalForm
{
    private readonly ParametricField _field;
    private readonly double[] _point;
    private readonly double[] _scales;
    private readonly double[] _jacobian;
    private readonly List<DelayRoots.Term> _terms;
    private readonly Complex _root;
    private readonly ComplexVector _right;
    private readonly ComplexVector _left;

    public HopfNormalForm(ContinuationProblem problem, double[] point, double frequency)
    {
        (_field, _point, _root) = (problem.Field, point, new Complex(0, frequency));
        _scales = [.. point[.._field.Size].Select((value, i) => problem.Domain.Scale(i, value))];
        (_jacobian, _terms) = (_field.Jacobian(point), _field.DelayTerms(point));

        // Inverse iteration, from just beside the root so that the matrix is not exactly singular.
        var (matrix, slope) = (Characteristic(_root + (1e-10 * frequency)), CharacteristicSlope());
        var any = ComplexVector.Build.Dense(_field.Size, i => Complex.FromPolarCoordinates(1 + (0.3 * i), 1.7 * i));
        var (ahead, behind) = (matrix.LU(), matrix.Transpose().LU());
        _right = ahead.Solve(slope * ahead.Solve(any)).Normalize(2);
        _left = behind.Solve(slope.Transpose() * behind.Solve(any));
        _left /= _left.DotProduct(slope * _right);
        _field.Spend(20_000 + (20 * Math.Pow(_field.Size, 3)));
    }

    /// <summary>The eigenvector, in the states' own units.</summary>
    public Complex[] Eigenvector => [.. _right.Select((part, i) => part * _scales[i])];

    public static Criticality CriticalityOf(double coefficient) =>
        coefficient < 0 ? Criticality.Supercritical : coefficient > 0 ? Criticality.Subcritical : Criticality.Undecided;

    /// <summary>A positive multiple of the coefficient; 0 if its terms cancel, and NaN if a lag depends on the state.</summary>
    public double Coefficient()
    {
        if (!_field.Model.Forms.HasFixedLags)
        {
            return double.NaN;
        }

        var wave = Arguments(_right, _root);
        var mirrored = Array.ConvertAll(wave, Complex.Conjugate);
        var overtone = Arguments(Characteristic(2 * _root).Solve(Form(wave, wave)), 2 * _root);
        var shift = Arguments(Characteristic(0).Solve(Form(wave, mirrored)), 0);
        ComplexVector[] terms = [Form(wave, wave, mirrored), Form(mirrored, overtone), 2 * Form(wave, shift)];
        var size = terms.Sum(term => _left.PointwiseMultiply(term).L1Norm());
        var sum = terms.Sum(term => _left.DotProduct(term).Real);
        return Math.Abs(sum) <= 1e-9 * size ? 0 : sum;
    }

    // The Jacobian has the slopes by the delayed values in it already, as if they had no lag.
    private ComplexMatrix Characteristic(Complex root) => Build((i, j) => (i == j ? root : 0) - _jacobian[(i * _field.Size) + j]
        + Delayed(i, j, lag => 1 - Complex.Exp(-root * lag)));

    private ComplexMatrix CharacteristicSlope() =>
        Build((i, j) => (i == j ? 1 : 0) + Delayed(i, j, lag => lag * Complex.Exp(-_root * lag)));

    private Complex Delayed(int row, int state, Func<double, Complex> factor) =>
        _terms.Where(term => term.State == state)
            .Aggregate(Complex.Zero, (sum, term) => sum + (term.Slopes[row] * factor(term.Lag)));

    private ComplexMatrix Build(Func<int, int, Complex> entry) =>
        ComplexMatrix.Build.Dense(_field.Size, _field.Size, (i, j) => entry(i, j) * _scales[j] / _scales[i]);

    // The present and delayed values of a vector that grows at a complex rate.
    private Complex[] Arguments(ComplexVector vector, Complex rate) =>
    [
        .. vector.Select((part, i) => part * _scales[i]),
        .. _terms.Select(term => vector[term.State] * _scales[term.State] * Complex.Exp(-rate * term.Lag)),
    ];

    // The forms are real and linear in each direction, so each choice of real and imaginary parts adds one term.
    private ComplexVector Form(params Complex[][] directions)
    {
        var sum = ComplexVector.Build.Dense(_field.Size);
        ReadOnlySpan<Complex> powersOfI = [1, Complex.ImaginaryOne, -1, -Complex.ImaginaryOne];
        for (var choice = 0; choice < 1 << directions.Length; choice++)
        {
            var term = _field.Derivative(_point, [.. directions.Select((direction, k) =>
                Array.ConvertAll(direction, part => ((choice >> k) & 1) == 0 ? part.Real : part.Imaginary))]);
            for (var i = 0; i < term.Length; i++)
            {
                sum[i] += powersOfI[int.PopCount(choice)] * term[i] / _scales[i];
            }
        }

        return sum;
    }
}
