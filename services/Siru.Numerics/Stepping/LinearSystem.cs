namespace Siru.Numerics.Stepping;

/// <summary>
/// An LU factorisation that reuses its memory, since a step may not allocate, and that skips the zeros outside each row's
/// span, so that a chain of compartments costs far less than a full matrix.
/// </summary>
internal sealed class LinearSystem(int size)
{
    private readonly int[] _pivots = new int[size];
    private readonly int[] _rowStart = new int[size];
    private readonly int[] _rowEnd = new int[size];
    private readonly double[] _rowWeights = new double[size];

    /// <summary>The row-major matrix; factoring overwrites it.</summary>
    public double[] Matrix { get; } = new double[size * size];

    /// <summary>
    /// Factors with pivots judged in the given units of each row, so that a tiny state is not solved for by way of a large
    /// one. A singular matrix gives solutions that are not finite.
    /// </summary>
    public void Factor(ReadOnlySpan<double> rowWeights)
    {
        var (a, n) = (Matrix, size);
        rowWeights.CopyTo(_rowWeights);
        for (var k = 0; k < n; k++)
        {
            var pivot = k;
            var best = Math.Abs(a[(k * n) + k]) * _rowWeights[k];
            for (var row = k + 1; row < n; row++)
            {
                var candidate = Math.Abs(a[(row * n) + k]) * _rowWeights[row];
                (pivot, best) = candidate > best ? (row, candidate) : (pivot, best);
            }

            _pivots[k] = pivot;
            if (pivot != k)
            {
                SwapRows(k, pivot);
            }

            Eliminate(k);
        }
    }

    /// <summary>Replaces a right-hand side by the solution.</summary>
    public void Solve(Span<double> x)
    {
        var (a, n) = (Matrix, size);
        for (var k = 0; k < n; k++)
        {
            var sum = x[_pivots[k]];
            x[_pivots[k]] = x[k];
            for (var j = _rowStart[k]; j < k; j++)
            {
                sum -= a[(k * n) + j] * x[j];
            }

            x[k] = sum;
        }

        for (var k = n - 1; k >= 0; k--)
        {
            var sum = x[k];
            for (var j = _rowEnd[k] - 1; j > k; j--)
            {
                sum -= a[(k * n) + j] * x[j];
            }

            x[k] = sum * a[(k * n) + k];
        }
    }

    private void Eliminate(int k)
    {
        var n = size;
        var top = Matrix.AsSpan(k * n, n);
        var (start, end) = (0, n);
        while (start < k && top[start] == 0)
        {
            start++;
        }

        while (end > k + 1 && top[end - 1] == 0)
        {
            end--;
        }

        (_rowStart[k], _rowEnd[k]) = (start, end);
        var inverse = top[k] = 1 / top[k];
        for (var row = k + 1; row < n; row++)
        {
            var below = Matrix.AsSpan(row * n, n);
            if (below[k] != 0)
            {
                var factor = below[k] *= inverse;
                for (var j = k + 1; j < end; j++)
                {
                    below[j] -= factor * top[j];
                }
            }
        }
    }

    private void SwapRows(int first, int second)
    {
        var (a, n) = (Matrix, size);
        (_rowWeights[first], _rowWeights[second]) = (_rowWeights[second], _rowWeights[first]);
        for (var j = 0; j < n; j++)
        {
            (a[(first * n) + j], a[(second * n) + j]) = (a[(second * n) + j], a[(first * n) + j]);
        }
    }
}
