namespace Siru.Numerics.Compilation;

/// <summary>
/// Alternates the instructions of neighbouring vectors. A short kernel is one long chain of dependent instructions, and
/// the processor does not look far enough ahead to overlap enough turns by itself. A longer one has no registers to spare.
/// </summary>
internal static class Pairing
{
    private const int MostInTurn = 4;
    private const int LongestPaired = 120;

    // The rounds of a random generator are a longer chain still, and need few registers.
    private const int LongestWithGenerator = 500;

    /// <summary>How many vectors a kernel should work on at once.</summary>
    public static int VectorsFor(Lanes lanes, List<Value> order, int registers) => order.Exists(value => value.IsCall) ? 1
        : order.Count <= LongestWithGenerator && order.Exists(value => value.Code == Opcode.RotateLeft)
            ? Math.Min(lanes.Vectors, MostInTurn)
        : lanes.Vectors > 1 && registers > 16 && order.Count <= LongestPaired ? 2
        : 1;

    /// <summary>The slot and the vector that the slot of a load or a store stands for. A twin's is negative.</summary>
    public static (int Slot, int Vector) PlaceOf(int slot) => slot < 0 ? Math.DivRem(~slot, MostInTurn) : (slot, 0);

    /// <summary>Each instruction, followed by its twins, whose indices come after all.</summary>
    public static List<Value> Pair(List<Value> order, int valueCount, int vectors)
    {
        var twins = new Value?[vectors * valueCount];
        return [.. order.SelectMany(value => Enumerable.Range(0, vectors).Select(vector => Twin(value, vector)))];

        // Operands come earlier in the order, or are loads and constants, so this goes one level deep at most.
        Value Twin(Value value, int vector) => vector == 0 || value.Code == Opcode.Constant
            ? value
            : twins[(vector * valueCount) + value.Index] ??= new Value(
                value.Builder,
                value.Code,
                value.Code is Opcode.Load or Opcode.Store ? ~((value.Immediate * MostInTurn) + vector) : value.Immediate,
                Array.ConvertAll(value.Operands, operand => Twin(operand, vector)))
            {
                Index = (vector * valueCount) + value.Index,
            };
    }
}
