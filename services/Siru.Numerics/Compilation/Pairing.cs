namespace Siru.Numerics.Compilation;

/// <summary>
/// Alternates the instructions of two neighbouring vectors. A short kernel is one long chain of dependent instructions, and
/// the processor does not look far enough ahead to overlap enough turns by itself. A longer one has no registers to spare.
/// </summary>
internal static class Pairing
{
    private const int LongestPaired = 120;

    public static bool Suits(Lanes lanes, List<Value> order, int registers) =>
        lanes.Vectors > 1 && registers > 16 && order.Count <= LongestPaired && !order.Exists(value => value.IsCall);

    /// <summary>
    /// Each instruction, followed by its twin. A twin's slot is the complement of its own, and its index comes after all.
    /// </summary>
    public static List<Value> Pair(List<Value> order, int valueCount)
    {
        var twins = new Value?[valueCount];
        return [.. order.SelectMany(value => new[] { value, Twin(value) })];

        // Operands come earlier in the order, or are loads and constants, so this goes one level deep at most.
        Value Twin(Value value) => value.Code == Opcode.Constant ? value : twins[value.Index] ??= new Value(
            value.Builder,
            value.Code,
            value.Code is Opcode.Load or Opcode.Store ? ~value.Immediate : value.Immediate,
            Array.ConvertAll(value.Operands, Twin))
        {
            Index = valueCount + value.Index,
        };
    }
}
