using System.Runtime.CompilerServices;

namespace Siru.Numerics.LinearAlgebra;

/// <summary>
/// Gilbert and Peierls's column-by-column LU factorisation with threshold pivoting. The factors' pattern is kept from one
/// step to the next, and is searched for again only from a column whose pivot has changed. Libraries allocate the factors
/// anew each time, which a step may not.
/// </summary>
internal sealed class SparseLU(SparsityPattern pattern, Ordering ordering) : LinearSystem
{
    // A pivot off the diagonal spoils the ordering, so the diagonal is kept while it is this share of the best.
    private const double Threshold = 1e-3;
    private const int Slack = 1 << 16;

    private readonly int[] _order = ordering.Order;

    // Pivots off the diagonal could fill the whole matrix, so what they may add is bounded.
    private readonly long _maxFill = Math.Min(4 * ordering.Fill, ordering.Fill + (Ordering.MaxFill / 2)) + Slack;
    private readonly double _maxWork = Math.Min(16 * ordering.Work, ordering.Work + Ordering.MaxWork) + (100.0 * Slack);
    private readonly double[] _work = new double[pattern.Size];

    // Column k lies from _starts[k]: U's entries in the order of their use, the pivot's inverse at _pivots[k], then L's.
    private readonly int[] _starts = new int[pattern.Size + 1];
    private readonly int[] _pivots = new int[pattern.Size];
    private readonly int[] _columnOfRow = new int[pattern.Size];

    // The depth-first search for a column's rows.
    private readonly bool[] _seen = new bool[pattern.Size];
    private readonly int[] _reached = new int[pattern.Size];
    private readonly (int Row, int Next)[] _path = new (int, int)[pattern.Size];

    // With some room for pivots off the diagonal. They grow only if those need more.
    private int[] _rows = new int[ordering.Fill + Math.Min(ordering.Fill, Slack)];
    private double[] _values = new double[ordering.Fill + Math.Min(ordering.Fill, Slack)];
    private int _knownColumns;
    private bool _factored;

    /// <summary>How many entries the last factors have.</summary>
    public int Count => _starts[^1];

    public override void Reset() => _knownColumns = 0;

    /// <summary>
    /// Where exchanging rows costs too much, the diagonal serves if its factors do not grow. Failing that the matrix counts
    /// as singular, and the shorter step that follows has a heavier diagonal.
    /// </summary>
    public override void Factor(double shift, ReadOnlySpan<double> entries, ReadOnlySpan<double> rowWeights)
    {
        _factored = TryFactor(shift, entries, rowWeights, exchange: true);
        if (!_factored)
        {
            _knownColumns = 0;
            _factored = TryFactor(shift, entries, rowWeights, exchange: false);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Solve(Span<double> x)
    {
        if (!_factored)
        {
            x.Fill(double.NaN);
            return;
        }

        var (starts, pivots, rows) = (_starts, _pivots, _rows);
        for (var k = 0; k < pivots.Length; k++)
        {
            Subtract(x, x[rows[pivots[k]]], pivots[k] + 1, starts[k + 1]);
        }

        for (var k = pivots.Length - 1; k >= 0; k--)
        {
            Subtract(x, _work[_order[k]] = x[rows[pivots[k]]] * _values[pivots[k]], starts[k], pivots[k]);
        }

        _work.CopyTo(x);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryFactor(double shift, ReadOnlySpan<double> entries, ReadOnlySpan<double> rowWeights, bool exchange)
    {
        var (x, work) = (_work, 0L);
        x.AsSpan().Clear();
        for (var k = 0; k < _order.Length; k++)
        {
            if (work > _maxWork || _starts[k] > _maxFill)
            {
                return false;
            }

            if (k == _knownColumns)
            {
                FindRows(k);
            }

            var (column, rows, values) = (_order[k], _rows, _values);
            for (var p = pattern.Starts[column]; p < pattern.Starts[column + 1]; p++)
            {
                x[pattern.Rows[p]] = Negated(entries[p]);
            }

            var diagonal = x[column];
            x[column] += shift;
            for (var p = _starts[k]; p < _pivots[k]; p++)
            {
                var (earlier, value) = (_columnOfRow[rows[p]], values[p] = x[rows[p]]);
                x[rows[p]] = 0;
                Subtract(x, value, _pivots[earlier] + 1, _starts[earlier + 1]);
                work += _starts[earlier + 1] - _pivots[earlier];
            }

            if (!exchange && !IsModest(x[column], shift, diagonal))
            {
                return false;
            }

            ChoosePivot(k, rowWeights, exchange);
            var inverse = 1 / x[rows[_pivots[k]]];
            for (var p = _pivots[k]; p < _starts[k + 1]; p++)
            {
                (values[p], x[rows[p]]) = (x[rows[p]] * inverse, 0);
            }

            values[_pivots[k]] = inverse;
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Subtract(Span<double> x, double factor, int from, int to)
    {
        var (rows, values) = (_rows, _values);
        for (var p = from; p < to; p++)
        {
            x[rows[p]] -= factor * values[p];
        }
    }

    // The diagonal if it will do, or else the last pivot if that will, or else the best.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ChoosePivot(int k, ReadOnlySpan<double> weights, bool exchange)
    {
        var (last, rows) = (_pivots[k], _rows);
        var (best, diagonal, largest) = (last, last, 0.0);
        for (var p = last; p < _starts[k + 1]; p++)
        {
            var size = Math.Abs(_work[rows[p]]) * weights[rows[p]];
            (best, largest) = size > largest ? (p, size) : (best, largest);
            diagonal = rows[p] == _order[k] ? p : diagonal;
        }

        var chosen = !exchange || Math.Abs(_work[rows[diagonal]]) * weights[rows[diagonal]] >= Threshold * largest ? diagonal
            : Math.Abs(_work[rows[last]]) * weights[rows[last]] >= Threshold * largest ? last
            : best;
        if (chosen != last)
        {
            (rows[last], rows[chosen], _knownColumns) = (rows[chosen], rows[last], k + 1);
        }

        _columnOfRow[rows[last]] = k;
    }

    // A column has the rows that its own entries lead to through the earlier columns of L.
    private void FindRows(int k)
    {
        var column = _order[k];
        var count = Search(column, k, 0);
        for (var p = pattern.Starts[column]; p < pattern.Starts[column + 1]; p++)
        {
            count = Search(pattern.Rows[p], k, count);
        }

        var end = _starts[k];
        if (end + count > _rows.Length)
        {
            Array.Resize(ref _rows, (int)Math.Min(2L * (end + count), _maxFill + _order.Length));
            Array.Resize(ref _values, _rows.Length);
        }

        (_starts[k + 1], _knownColumns) = (end + count, k + 1);
        var lower = end + count;
        for (var i = count - 1; i >= 0; i--)
        {
            var row = _reached[i];
            _rows[IsPivotBefore(row, k) ? end++ : --lower] = row;
            _seen[row] = false;
        }

        _pivots[k] = end;
    }

    // Adds rows to those reached, each after all that it leads to, and gives their new count.
    private int Search(int root, int k, int count)
    {
        var depth = 0;
        Enter(root);
        while (depth > 0)
        {
            ref var top = ref _path[depth - 1];
            if (top.Next >= 0 && top.Next < _starts[_columnOfRow[top.Row] + 1])
            {
                Enter(_rows[top.Next++]);
            }
            else
            {
                _reached[count++] = _path[--depth].Row;
            }
        }

        return count;

        void Enter(int row)
        {
            if (!_seen[row])
            {
                _seen[row] = true;
                _path[depth++] = (row, IsPivotBefore(row, k) ? _pivots[_columnOfRow[row]] + 1 : -1);
            }
        }
    }

    // A row's column may be left over from earlier pivots, so it is checked.
    private bool IsPivotBefore(int row, int k) => _columnOfRow[row] < k && _rows[_pivots[_columnOfRow[row]]] == row;
}
