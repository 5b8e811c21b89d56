using System.Runtime.CompilerServices;

namespace Siru.Numerics.Compilation;

internal enum Memory
{
    None,
    Frame,
    Scratch,

    /// <summary>Kept in an array: the JIT would hold literal constants in registers, at the expense of the values.</summary>
    Constants,
}

/// <summary>Numbers the doubles of all three memories in one range, in which the frame's slots keep their own numbers.</summary>
internal static class Address
{
    public const int Scratch = 1 << 29;
    public const int Constants = 2 * Scratch;

    /// <summary>The scratch before this carries the arguments of calls.</summary>
    public const int FirstFree = Scratch + (PartWriter.CallSlots * Loop.WidestVector);

    public static Memory MemoryOf(int address) => Memory.Frame + (address / Scratch);

    public static int OffsetOf(int address) => address & (Scratch - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref double Resolve(int address, ref double slots, ref double scratch, ref double constants) =>
        ref Unsafe.Add(
            ref address < Scratch ? ref slots : ref address < Constants ? ref scratch : ref constants, OffsetOf(address));
}
