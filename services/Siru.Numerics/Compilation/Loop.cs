namespace Siru.Numerics.Compilation;

/// <summary>
/// Asks for a single trajectory's kernel as loops over rows of slots. It is written for the first element of each row, and
/// runs for them all with neighbours in one vector, so the time to compile it does not grow with the rows.
/// </summary>
/// <param name="Length">The length of a row.</param>
/// <param name="SharedSlots">The slots below this one are the same for every element. All others lie in rows.</param>
/// <param name="Argument">The row that carries a vector to a called kernel.</param>
/// <param name="Result">The row in which a called kernel leaves its vector.</param>
/// <param name="Sums">Shared slots that keep one kernel's sums.</param>
internal sealed record Loop(int Length, int SharedSlots, Block Argument, Block Result, Block Sums)
{
    /// <summary>Below this, a step with the equations inside it keeps its values in registers, and is soon compiled.</summary>
    public const int LeastStates = 64;

    /// <summary>The doubles in the widest vector. No loop is shorter, and rows begin on multiples of it.</summary>
    public const int WidestVector = 8;

    public static int Padded(int length) => (length + WidestVector - 1) / WidestVector * WidestVector;
}
