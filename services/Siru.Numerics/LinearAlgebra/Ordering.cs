namespace Siru.Numerics.LinearAlgebra;

/// <summary>An order of elimination, and what it costs at most if the pivots stay on the diagonal.</summary>
/// <param name="Order">The columns, in the order of their elimination.</param>
/// <param name="Fill">How many entries the factors have.</param>
/// <param name="Work">How many multiplications it takes to find them.</param>
internal sealed record Ordering(int[] Order, long Fill, double Work)
{
    /// <summary>The most entries that factors may have: some 120 MB.</summary>
    public const long MaxFill = 10_000_000;

    /// <summary>The most that one factorisation may cost: about a second.</summary>
    public const double MaxWork = 1e9;
}
