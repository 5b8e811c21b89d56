namespace Siru.Numerics.LinearAlgebra;

/// <summary>Where a square matrix may differ from zero, column by column. Its entries are listed in the same order.</summary>
/// <param name="starts">Each column's first entry, and then the number of entries.</param>
/// <param name="rows">Each entry's row. None comes twice in a column.</param>
internal sealed class SparsityPattern(int[] starts, int[] rows)
{
    public int Size => Starts.Length - 1;

    public int[] Starts { get; } = starts;

    public int[] Rows { get; } = rows;

    /// <summary>Each entry's column.</summary>
    public int[] Columns { get; } =
        [.. Enumerable.Range(0, starts.Length - 1).SelectMany(j => Enumerable.Repeat(j, starts[j + 1] - starts[j]))];

    /// <summary>Found on first use, and shared by all the runs of a model.</summary>
    public MinimumDegree Ordering => field ??= MinimumDegree.Of(Starts, Rows);
}
