namespace Siru.Numerics.LinearAlgebra;

/// <summary>The graph of a pattern: two unknowns are neighbours if either's equation reads the other.</summary>
internal sealed class Adjacency
{
    private readonly int[] _starts;
    private readonly int[] _ends;
    private readonly int[] _neighbours;

    public Adjacency(SparsityPattern pattern)
    {
        var (n, rows, columns) = (pattern.Size, pattern.Rows, pattern.Columns);
        var starts = new int[n + 1];
        for (var p = 0; p < rows.Length; p++)
        {
            starts[rows[p] + 1]++;
            starts[columns[p] + 1]++;
        }

        for (var i = 0; i < n; i++)
        {
            starts[i + 1] += starts[i];
        }

        var (ends, neighbours, seenBy) = (starts[..n], new int[starts[n]], new int[n]);
        for (var p = 0; p < rows.Length; p++)
        {
            neighbours[ends[rows[p]]++] = columns[p];
            neighbours[ends[columns[p]]++] = rows[p];
        }

        for (var i = 0; i < n; i++)
        {
            (ends[i], seenBy[i]) = (starts[i], i + 1);
            for (var p = starts[i]; p < starts[i + 1]; p++)
            {
                if (seenBy[neighbours[p]] != i + 1)
                {
                    seenBy[neighbours[p]] = i + 1;
                    neighbours[ends[i]++] = neighbours[p];
                }
            }
        }

        (_starts, _ends, _neighbours) = (starts, ends, neighbours);
    }

    public int Size => _ends.Length;

    public ReadOnlySpan<int> this[int unknown] => _neighbours.AsSpan(_starts[unknown], _ends[unknown] - _starts[unknown]);
}
