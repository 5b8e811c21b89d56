using System.Runtime.CompilerServices;

namespace Siru.Numerics.LinearAlgebra;

/// <summary>
/// An LU factorisation within a band. Its pivots stay on the diagonal, which suits diffusion and transport at any step. A
/// matrix whose factors grow that way is given to <see cref="SparseLU"/>, which exchanges rows.
/// </summary>
internal sealed class BandLU : LinearSystem
{
    private const int LeastVectorWidth = 12;

    private readonly SparsityPattern _pattern;
    private readonly Band _band;
    private readonly int[] _places;

    // Row by row. Once factored, a row is divided by its pivot, whose place holds its inverse.
    private readonly double[] _rows;

    // The unknowns in the band's order, with a margin of zeros on either side. Null where a chain is solved in place.
    private readonly double[]? _work;
    private SparseLU? _pivoting;

    public BandLU(SparsityPattern pattern, Band band)
    {
        (_pattern, _band, _places, _rows) = (pattern, band, new int[pattern.Rows.Length], new double[band.Fill]);
        for (var p = 0; p < _places.Length; p++)
        {
            _places[p] = (2 * band.Width * band.Places[pattern.Rows[p]]) + band.Width + band.Places[pattern.Columns[p]];
        }

        var inPlace = band.Width == 1 && band.Order.SequenceEqual(Enumerable.Range(0, pattern.Size));
        _work = inPlace ? null : new double[pattern.Size + (2 * band.Width)];
    }

    /// <summary>Whether the last matrix needed its rows exchanged.</summary>
    public bool Pivots { get; private set; }

    public override void Reset() => _pivoting?.Reset();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Factor(double shift, ReadOnlySpan<double> entries, ReadOnlySpan<double> rowWeights)
    {
        var (rows, places) = (_rows, _places);
        rows.AsSpan().Clear();
        for (var p = 0; p < places.Length; p++)
        {
            rows[places[p]] = Negated(entries[p]);
        }

        Pivots = !(_band.Width == 1 ? Tridiagonal.Factor(rows, shift) : Eliminate(shift));
        if (Pivots)
        {
            (_pivoting ??= new SparseLU(_pattern, _band.Ordering)).Factor(shift, entries, rowWeights);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Solve(Span<double> x)
    {
        if (Pivots)
        {
            _pivoting!.Solve(x);
            return;
        }

        if (_work is null)
        {
            Tridiagonal.Solve(_rows, x);
            return;
        }

        if (_band.Width > 1)
        {
            Substitute(x, _work);
            return;
        }

        var order = _band.Order;
        var work = _work.AsSpan(0, order.Length);
        for (var i = 0; i < order.Length; i++)
        {
            work[i] = x[order[i]];
        }

        Tridiagonal.Solve(_rows, work);
        for (var i = 0; i < order.Length; i++)
        {
            x[order[i]] = work[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Eliminate(double shift)
    {
        var (w, stable) = (_band.Width, true);
        var length = (2 * w) + 1;
        for (var i = 0; i < _pattern.Size; i++)
        {
            var row = _rows.AsSpan(i * length, length);
            var (diagonal, taken) = (row[w], 0.0);
            for (var k = Math.Max(0, w - i); k < w; k++)
            {
                var upper = _rows.AsSpan(((i - w + k) * length) + w + 1, w);
                var factor = row[k];
                taken += Math.Abs(factor * upper[w - k - 1]);
                if (w >= LeastVectorWidth)
                {
                    RowOperations.Subtract(row[(k + 1)..], factor, upper);
                    continue;
                }

                for (var j = 0; j < upper.Length; j++)
                {
                    row[k + 1 + j] = double.MultiplyAddEstimate(-factor, upper[j], row[k + 1 + j]);
                }
            }

            stable &= IsModest(taken, shift, diagonal);
            var inverse = 1 / (row[w] + shift);
            for (var j = 0; j < row.Length; j++)
            {
                row[j] *= inverse;
            }

            row[w] = inverse;
        }

        return stable;
    }

    // The two nearest unknowns stay in registers and come last, so that a row waits for one multiply-add.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Substitute(Span<double> x, double[] work)
    {
        var (w, order, rows) = (_band.Width, _band.Order, _rows);
        var (length, near, far) = ((2 * w) + 1, 0.0, 0.0);
        for (var (i, at) = (0, w); i < order.Length; i++, at += length)
        {
            var sum = x[order[i]] * rows[at];
            for (var j = w; j > 2; j--)
            {
                sum = double.MultiplyAddEstimate(-rows[at - j], work[w + i - j], sum);
            }

            sum = double.MultiplyAddEstimate(-rows[at - 1], near, double.MultiplyAddEstimate(-rows[at - 2], far, sum));
            (work[w + i], near, far) = (sum, sum, near);
        }

        (near, far) = (0, 0);
        for (var (i, at) = (order.Length - 1, rows.Length - w - 1); i >= 0; i--, at -= length)
        {
            var sum = work[w + i];
            for (var j = w; j > 2; j--)
            {
                sum = double.MultiplyAddEstimate(-rows[at + j], work[w + i + j], sum);
            }

            sum = double.MultiplyAddEstimate(-rows[at + 1], near, double.MultiplyAddEstimate(-rows[at + 2], far, sum));
            (x[order[i]], work[w + i], near, far) = (sum, sum, sum, near);
        }
    }
}
