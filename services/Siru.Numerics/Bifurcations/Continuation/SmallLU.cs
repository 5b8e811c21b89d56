using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

/// <summary>
/// Gaussian elimination in place, on rows scaled to one. A diagram factors thousands of tiny matrices, for which MathNet's
/// allocations would cost more than the arithmetic.
/// </summary>
internal sealed class SmallLU(int size)
{
    private readonly int[] _pivots = new int[size];
    private readonly double[] _scales = new double[size];

    /// <summary>The matrix, row by row; after <see cref="Factor"/>, its factors.</summary>
    public double[] Entries { get; } = new double[size * size];

    /// <summary>The sign of the determinant.</summary>
    public int Sign { get; private set; }

    public Span<double> Row(int row) => Entries.AsSpan(row * size, size);

    /// <summary>False if the matrix is singular or not finite.</summary>
    public bool Factor()
    {
        Sign = 1;
        for (var i = 0; i < size; i++)
        {
            var largest = 0.0;
            foreach (var entry in Row(i))
            {
                largest = Math.Max(largest, Math.Abs(entry));
            }

            if (!double.IsNormal(_scales[i] = largest))
            {
                return false;
            }

            Vectors.Divide(Row(i), largest);
        }

        for (var k = 0; k < size; k++)
        {
            if ((_pivots[k] = Eliminate(Entries, size, size, k, keepsFactors: true)) < 0)
            {
                return false;
            }

            Sign *= (_pivots[k] == k) == (Entries[(k * size) + k] > 0) ? 1 : -1;
        }

        return true;
    }

    public void Solve(Span<double> vector)
    {
        for (var i = 0; i < size; i++)
        {
            vector[i] /= _scales[i];
        }

        for (var i = 0; i < size; i++)
        {
            (vector[i], vector[_pivots[i]]) = (vector[_pivots[i]], vector[i]);
            vector[i] -= Vectors.Dot(Row(i)[..i], vector);
        }

        for (var i = size - 1; i >= 0; i--)
        {
            vector[i] = (vector[i] - Vectors.Dot(Row(i)[(i + 1)..], vector[(i + 1)..])) / Row(i)[i];
        }
    }

    /// <summary>Clears a column below the diagonal, and gives the row that was swapped up, or -1 if none would do.</summary>
    public static int Eliminate(Span<double> matrix, int rows, int width, int column, bool keepsFactors = false)
    {
        var (best, largest) = (-1, 0.0);
        for (var i = column; i < rows; i++)
        {
            if (Math.Abs(matrix[(i * width) + column]) is var size && size > largest)
            {
                (best, largest) = (i, size);
            }
        }

        if (best < 0)
        {
            return best;
        }

        Span<double> pivot = matrix.Slice(column * width, width), other = matrix.Slice(best * width, width);
        for (var j = keepsFactors ? 0 : column; j < pivot.Length && best != column; j++)
        {
            (pivot[j], other[j]) = (other[j], pivot[j]);
        }

        var inverse = 1 / pivot[column];
        for (var i = column + 1; i < rows; i++)
        {
            var row = matrix.Slice(i * width, width);
            if (row[column] != 0)
            {
                var factor = row[column] *= inverse;
                Subtract(row[(column + 1)..], factor, pivot[(column + 1)..]);
            }
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Subtract(Span<double> row, double factor, ReadOnlySpan<double> pivot)
    {
        var j = 0;
        for (; j + 4 <= row.Length; j += 4)
        {
            (Vector256.Create<double>(row[j..]) - (factor * Vector256.Create(pivot[j..]))).CopyTo(row[j..]);
        }

        for (; j < row.Length; j++)
        {
            row[j] -= factor * pivot[j];
        }
    }
}
