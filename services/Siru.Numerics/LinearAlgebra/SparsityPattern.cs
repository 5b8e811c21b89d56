using System.Runtime.CompilerServices;

namespace Siru.Numerics.LinearAlgebra;

/// <summary>Where a square matrix may differ from zero, column by column. Its entries are listed in the same order.</summary>
/// <param name="starts">Each column's first entry, and then the number of entries.</param>
/// <param name="rows">Each entry's row. None comes twice in a column.</param>
internal sealed class SparsityPattern(int[] starts, int[] rows)
{
    private StrongBox<Factorisation?>? _chosen;

    public int Size => Starts.Length - 1;

    public int[] Starts { get; } = starts;

    public int[] Rows { get; } = rows;

    /// <summary>Each entry's column.</summary>
    public int[] Columns { get; } = ColumnsOf(starts);

    /// <summary>Chosen on first use, and shared by all the runs of a model. Null if none is affordable.</summary>
    public Factorisation? Factorisation => (_chosen ??= new(Factorisation.Of(this))).Value;

    private static int[] ColumnsOf(int[] starts)
    {
        var columns = new int[starts[^1]];
        for (var j = 0; j + 1 < starts.Length; j++)
        {
            columns.AsSpan(starts[j]..starts[j + 1]).Fill(j);
        }

        return columns;
    }
}
