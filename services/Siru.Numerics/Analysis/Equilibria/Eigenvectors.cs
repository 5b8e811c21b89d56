using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Siru.Numerics.Analysis;

/// <summary>The eigenvectors of a Jacobian, as a textbook writes them: with 1 for the first part that is not zero.</summary>
internal static class Eigenvectors
{
    /// <summary>Rounding splits a double eigenvalue by about the square root of its own size.</summary>
    private const double Alike = 1e-6;

    private const double Negligible = 1e-10;

    /// <summary>One for each eigenvalue. It is empty where a repeated eigenvalue has no further direction.</summary>
    /// <param name="jacobian">The matrix.</param>
    /// <param name="values">Its eigenvalues.</param>
    /// <param name="scales">The size of each state, by which a small part is told from none.</param>
    public static List<Complex[]> Of(Matrix<double> jacobian, Complex[] values, double[] scales)
    {
        var n = jacobian.RowCount;
        var scaled = Matrix<Complex>.Build.Dense(n, n, (i, j) => jacobian[i, j] * scales[j] / scales[i]);
        return [.. values.Select((value, index) =>
        {
            var repeats = values.Count(IsSame);
            var shifted = (scaled - Matrix<Complex>.Build.DenseDiagonal(n, value)).Svd();
            var least = Alike * (value.Magnitude + shifted.S[0].Real);
            var directions = Math.Clamp(shifted.S.Count(singular => singular.Real <= least), 1, repeats);
            var place = values.Take(index).Count(IsSame);
            return place < directions ? Written([.. shifted.VT.Row(n - directions + place).Conjugate()], value, scales) : [];

            bool IsSame(Complex other) => (other - value).Magnitude <= Alike * value.Magnitude;
        })];
    }

    private static Complex[] Written(Complex[] unit, Complex value, double[] scales)
    {
        var first = unit.Index().First(part => part.Item.Magnitude > Negligible).Index;
        return [.. unit.Select((part, i) =>
        {
            var ratio = part.Magnitude > Negligible ? part / unit[first] : 0;
            var tidy = new Complex(Above(ratio.Real), value.Imaginary == 0 ? 0 : Above(ratio.Imaginary));
            return i == first ? 1 : tidy * (scales[i] / scales[first]);

            double Above(double share) => Math.Abs(share) > Negligible * ratio.Magnitude ? share : 0;
        })];
    }
}
