using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

/// <summary>The eigenvalues along a branch, and what they say.</summary>
internal static class Spectrum
{
    /// <summary>By falling real part; with delays, the rightmost characteristic roots. Null if they cannot be had.</summary>
    public static Complex[]? At(ParametricField field, double[] point)
    {
        var (n, jacobian) = (field.Size, field.Jacobian(point));
        var terms = field.DelayTerms(point).FindAll(term => term.Lag > 0 && term.Slopes.Any(slope => slope != 0));
        if (terms.Count == 0)
        {
            field.Spend(30.0 * n * n * n);
            return Of(jacobian, n)?.OrderByDescending(value => value.Real).ThenByDescending(value => value.Imaginary).ToArray();
        }

        var present = Matrix<double>.Build.DenseOfRowMajor(n, n, jacobian);
        terms.ForEach(term => present.SetColumn(term.State, present.Column(term.State) - new DenseVector(term.Slopes)));
        var roots = new DelayRoots(present, terms);
        var rightmost = roots.Rightmost(beyondUnstable: true);
        field.Spend(30 * Math.Pow(roots.Order, 3));
        return rightmost;
    }

    /// <summary>The eigenvalues of a matrix that is given row by row.</summary>
    public static Complex[]? Of(double[] matrix, int size)
    {
        if (!Array.TrueForAll(matrix, entry => Math.Abs(entry) < 1e150))
        {
            return null;
        }

        if (matrix is [var a, var b, var c, var d])
        {
            var (mean, square) = ((a + d) / 2, ((a - d) * (a - d) / 4) + (b * c));
            var root = Math.Sqrt(Math.Abs(square));
            var larger = mean + Math.CopySign(root, mean);
            return square < 0 ? [new(mean, root), new(mean, -root)] : [larger, larger == 0 ? 0 : ((a * d) - (b * c)) / larger];
        }

        try
        {
            return size == 1 ? [matrix[0]] : Linearization.Eigenvalues(Matrix<double>.Build.DenseOfRowMajor(size, size, matrix));
        }
        catch (NonConvergenceException)
        {
            return null;
        }
    }

    /// <summary>The side of the imaginary axis that an eigenvalue is on, or 0 if rounding could have put it there.</summary>
    public static int Side(Complex value) => Math.Abs(value.Real) > 1e-10 * Math.Abs(value.Imaginary) ? Math.Sign(value.Real) : 0;

    public static int Unstable(Complex[] values) => values.Count(value => Side(value) > 0);

    public static Stability StabilityOf(IReadOnlyList<Complex>? values) =>
        values is null ? Stability.Unknown
        : values.Any(value => Side(value) > 0) ? Stability.Unstable
        : values.All(value => Side(value) < 0) ? Stability.Stable
        : Stability.Neutral;
}
