namespace Siru.Numerics.Compilation;

/// <summary>
/// Asks for a single trajectory's kernel as loops over rows of slots. It is written for the first element of each row, and
/// runs for them all with neighbours in one vector, so the time to compile it does not grow with the rows.
/// </summary>
/// <param name="Length">The length of a row.</param>
/// <param name="SharedSlots">The slots below this one are the same for every element. All others lie in rows.</param>
/// <param name="Argument">The row that carries a vector out of a loop.</param>
/// <param name="Result">The row in which a called kernel leaves its vector.</param>
/// <param name="Results">Rows that keep the results of one kernel's calls.</param>
/// <param name="Sums">Shared slots that keep one kernel's sums.</param>
internal sealed record Loop(int Length, int SharedSlots, Block Argument, Block Result, Block Results, Block Sums);
