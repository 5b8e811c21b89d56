using Siru.Modeling.Expressions;

namespace Siru.Numerics.Compilation;

/// <summary>
/// Takes the turns from <paramref name="turn"/> up to <paramref name="end"/>; the frame's vectors have one each, in a ring.
/// </summary>
internal delegate void KernelPart(ref double slots, ref double scratch, IPast[] pasts, int turn, int end);

/// <summary>
/// Machine code that reads and writes a <see cref="Frame"/>. It has no state, so any number of threads may run it.
/// </summary>
/// <param name="Parts">Run in order. A long kernel is cut into parts, because the JIT does not optimise a huge method.</param>
/// <param name="ScratchLength">The doubles that it needs for the values that find no register.</param>
/// <param name="VectorsInTurn">How many vectors it works on at once; see <see cref="Pairing"/>.</param>
internal sealed record Kernel(KernelPart[] Parts, int ScratchLength, int VectorsInTurn);

/// <summary>What a part's machine code is closed over.</summary>
internal sealed record PartData(double[] Constants, List<Column> Columns)
{
    /// <summary>For a loop, its length and then where each of its operands begins.</summary>
    public int[] Offsets { get; init; } = [];
}

/// <summary>What a kernel asks of one lane's recorded past.</summary>
internal interface IPast
{
    /// <summary>A state at an earlier time. At a jump, a positive side takes the value after it.</summary>
    double Value(int channel, double time, double side);

    double Slope(int channel, double time, double side);
}
