using System.Runtime.CompilerServices;

namespace Siru.Numerics.LinearAlgebra;

/// <summary>
/// An LU factorisation with partial pivoting that reuses its memory, since a step may not allocate, and that skips the
/// zeros outside each row's span. Long rows are worked a vector at a time.
/// </summary>
internal sealed class DenseLU(SparsityPattern pattern) : LinearSystem
{
    private const int LongRow = 16;

    private readonly int _size = pattern.Size;
    private readonly int[] _places = [.. pattern.Rows.Zip(pattern.Columns, (row, column) => (row * pattern.Size) + column)];
    private readonly int[] _pivots = new int[pattern.Size];
    private readonly int[] _rowStart = new int[pattern.Size];
    private readonly int[] _rowEnd = new int[pattern.Size];
    private readonly double[] _rowWeights = new double[pattern.Size];
    private readonly double[] _matrix = new double[checked(pattern.Size * pattern.Size)];

    public override void Factor(double shift, ReadOnlySpan<double> entries, ReadOnlySpan<double> rowWeights)
    {
        var (a, n) = (_matrix, _size);
        a.AsSpan().Clear();
        for (var i = 0; i < entries.Length; i++)
        {
            a[_places[i]] = Negated(entries[i]);
        }

        for (var i = 0; i < n; i++)
        {
            a[i * (n + 1)] += shift;
        }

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

    public override void Solve(Span<double> x)
    {
        var (a, n) = (_matrix, _size);
        for (var k = 0; k < n; k++)
        {
            var sum = x[_pivots[k]];
            x[_pivots[k]] = x[k];
            var j = _rowStart[k];
            if (k - j >= LongRow)
            {
                (sum, j) = (sum - RowOperations.Dot(a.AsSpan((k * n) + j, k - j), x[j..]), k);
            }

            for (; j < k; j++)
            {
                sum -= a[(k * n) + j] * x[j];
            }

            x[k] = sum;
        }

        for (var k = n - 1; k >= 0; k--)
        {
            var sum = x[k];
            var j = _rowEnd[k] - 1;
            if (j - k >= LongRow)
            {
                (sum, j) = (sum - RowOperations.Dot(a.AsSpan((k * n) + k + 1, j - k), x[(k + 1)..]), k);
            }

            for (; j > k; j--)
            {
                sum -= a[(k * n) + j] * x[j];
            }

            x[k] = sum * a[(k * n) + k];
        }
    }

    private void Eliminate(int k)
    {
        var n = _size;
        var top = _matrix.AsSpan(k * n, n);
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
        if (end - k > LongRow)
        {
            EliminateLong(k, top[(k + 1)..end], inverse);
            return;
        }

        for (var row = k + 1; row < n; row++)
        {
            var below = _matrix.AsSpan(row * n, n);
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EliminateLong(int k, ReadOnlySpan<double> top, double inverse)
    {
        for (var at = ((k + 1) * _size) + k; at < _matrix.Length; at += _size)
        {
            if (_matrix[at] != 0)
            {
                RowOperations.Subtract(_matrix.AsSpan(at + 1), _matrix[at] *= inverse, top);
            }
        }
    }

    private void SwapRows(int first, int second)
    {
        var (a, n) = (_matrix, _size);
        (_rowWeights[first], _rowWeights[second]) = (_rowWeights[second], _rowWeights[first]);
        for (var j = 0; j < n; j++)
        {
            (a[(first * n) + j], a[(second * n) + j]) = (a[(second * n) + j], a[(first * n) + j]);
        }
    }
}
