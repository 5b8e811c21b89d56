using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

/// <summary>
/// The linear equations of collocation, solved an interval at a time. Each interval's inner nodes are eliminated, and then its
/// first edge, by rotations, which stay accurate however unstable the orbit is (Wright, SIAM J. Sci. Stat. Comput. 13, 1992).
/// </summary>
/// <param name="n">The number of states.</param>
internal sealed class CondensedSystem(int n)
{
    // After the states, every row has the period, the parameter and its right-hand side.
    private const int Tail = 3;

    private readonly int _inner = (Mesh.Degree - 1) * n;
    private readonly int _rows = Mesh.Degree * n;
    private readonly int _linkWidth = (3 * n) + Tail;

    // Columns: this edge, the next, the orbit's start, the tail. Rows: n carried along, n of the interval, and two borders.
    private readonly double[] _front = new double[((2 * n) + 2) * ((3 * n) + Tail)];
    private readonly SmallLU _last = new((2 * n) + 2);
    private readonly SmallLU _edge = new(n);
    private readonly double[] _right = new double[(2 * n) + 2];
    private double[] _blocks = [];
    private double[] _links = [];
    private int _intervals;

    /// <summary>The length of a block's row: the inner nodes, the first edge, the second, and the tail.</summary>
    public int Width { get; } = ((Mesh.Degree + 1) * n) + Tail;

    /// <summary>Where one of an interval's nodes begins in a block's row.</summary>
    public int ColumnOf(int node) => node == 0 ? _inner : node == Mesh.Degree ? _rows : (node - 1) * n;

    public Span<double> Block(int interval) => _blocks.AsSpan(interval * _rows * Width, _rows * Width);

    /// <summary>One of the two dense rows, as far as it concerns the edge that is eliminated next.</summary>
    public Span<double> Border(int row) => Front((2 * n) + row)[..n];

    public Span<double> BorderTail(int row) => Front((2 * n) + row)[^Tail..];

    public void Begin(int intervals)
    {
        _intervals = intervals;
        if (_links.Length < intervals * n * _linkWidth)
        {
            (_blocks, _links) = (new double[2 * intervals * _rows * Width], new double[2 * intervals * n * _linkWidth]);
        }

        Array.Clear(_front);
        for (var i = 0; i < n; i++)
        {
            (Front(i)[i], Front(i)[(2 * n) + i]) = (1, -1);
        }
    }

    /// <summary>Takes in an interval's filled block. False if it is singular.</summary>
    public bool Condense(int interval)
    {
        var block = Block(interval);
        for (var column = 0; column < _inner; column++)
        {
            if (SmallLU.Eliminate(block, _rows, Width, column) < 0)
            {
                return false;
            }
        }

        for (var i = 0; i < n; i++)
        {
            Span<double> source = block.Slice((_inner + i) * Width, Width), row = Front(n + i);
            source.Slice(_inner, 2 * n).CopyTo(row);
            row.Slice(2 * n, n).Clear();
            source[^Tail..].CopyTo(row[^Tail..]);
        }

        for (var column = 0; column < n; column++)
        {
            var pivot = Front(column)[column..];
            for (var i = column + 1; i < 2 * n; i++)
            {
                Rotate(pivot, Front(i)[column..]);
            }

            for (var i = 2 * n; i < (2 * n) + 2; i++)
            {
                Vectors.AddMultiple(Front(i)[column..], -Front(i)[column] / pivot[0], pivot);
            }
        }

        _front.AsSpan(0, n * _linkWidth).CopyTo(_links.AsSpan(interval * n * _linkWidth));
        _front.AsSpan(n * _linkWidth, n * _linkWidth).CopyTo(_front);
        for (var i = 0; i < n + 2; i++)
        {
            var row = Front(i < n ? i : n + i);
            row.Slice(n, n).CopyTo(row);
            row.Slice(n, n).Clear();
        }

        return true;
    }

    /// <summary>Adds the condition that the last edge less the first changes by a gap. False if the whole is singular.</summary>
    public bool Close(ReadOnlySpan<double> gap)
    {
        for (var i = 0; i < (2 * n) + 2; i++)
        {
            Span<double> source = Front(i), row = _last.Row(i);
            if (i >= n && i < 2 * n)
            {
                row.Clear();
                (row[i - n], row[i], _right[i]) = (1, -1, gap[i - n]);
                continue;
            }

            source[..n].CopyTo(row);
            source[(2 * n)..^1].CopyTo(row[n..]);
            _right[i] = source[^1];
        }

        return _last.Factor();
    }

    /// <summary>
    /// All the nodes, the period and the parameter; for the right-hand sides, or for a 1 in the last border alone.
    /// </summary>
    public double[] Solve(bool forTangent)
    {
        var last = forTangent ? new double[_right.Length] : [.. _right];
        last[^1] += forTangent ? 1 : 0;
        _last.Solve(last);
        var solution = new double[(_intervals * _rows) + n + 2];
        last.AsSpan(0, n).CopyTo(solution.AsSpan(_intervals * _rows));
        last.AsSpan(2 * n).CopyTo(solution.AsSpan(^2));

        // The right-hand side is one more unknown, whose value is -1.
        Span<double> link = stackalloc double[_linkWidth], nodes = stackalloc double[Width];
        last.AsSpan(n).CopyTo(link[(2 * n)..]);
        link[^1] = forTangent ? 0 : -1;
        link[^Tail..].CopyTo(nodes[^Tail..]);
        for (var j = _intervals - 1; j >= 0; j--)
        {
            solution.AsSpan((j + 1) * _rows, n).CopyTo(link[n..]);
            Substitute(_links.AsSpan(j * n * _linkWidth), link, n);
            link[..(2 * n)].CopyTo(nodes[_inner..]);
            Substitute(Block(j), nodes, _inner);
            link[..n].CopyTo(solution.AsSpan(j * _rows));
            nodes[.._inner].CopyTo(solution.AsSpan((j * _rows) + n));
        }

        return solution;
    }

    /// <summary>The matrix that carries a small change across an interval, column by column; null if there is none.</summary>
    public double[]? Transition(int interval)
    {
        var (block, transition) = (Block(interval)[(_inner * Width)..].ToArray(), new double[n * n]);
        for (var i = 0; i < n; i++)
        {
            block.AsSpan((i * Width) + _rows, n).CopyTo(_edge.Row(i));
        }

        if (!_edge.Factor())
        {
            return null;
        }

        for (var j = 0; j < n; j++)
        {
            for (var i = 0; i < n; i++)
            {
                transition[(j * n) + i] = -block[(i * Width) + _inner + j];
            }

            _edge.Solve(transition.AsSpan(j * n, n));
        }

        return transition;
    }

    private static void Substitute(ReadOnlySpan<double> triangle, Span<double> unknowns, int count)
    {
        for (var i = count - 1; i >= 0; i--)
        {
            var row = triangle.Slice(i * unknowns.Length, unknowns.Length);
            unknowns[i] = -Vectors.Dot(row[(i + 1)..], unknowns[(i + 1)..]) / row[i];
        }
    }

    private static void Rotate(Span<double> pivot, Span<double> row)
    {
        if (row[0] == 0)
        {
            return;
        }

        var inverse = 1 / Math.Sqrt((pivot[0] * pivot[0]) + (row[0] * row[0]));
        var (cos, sin) = (pivot[0] * inverse, row[0] * inverse);
        for (var j = 0; j < pivot.Length; j++)
        {
            (pivot[j], row[j]) = ((cos * pivot[j]) + (sin * row[j]), (cos * row[j]) - (sin * pivot[j]));
        }
    }

    private Span<double> Front(int row) => _front.AsSpan(row * _linkWidth, _linkWidth);
}
