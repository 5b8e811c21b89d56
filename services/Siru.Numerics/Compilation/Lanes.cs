using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Siru.Numerics.Compilation;

/// <summary>How many members a kernel works on at once.</summary>
/// <param name="Width">The doubles in one vector, or 1 for a single trajectory.</param>
/// <param name="Vectors">
/// Independent vectors that take turns, a power of two. The processor overlaps the turns, so each hides the others' latency.
/// </param>
internal sealed record Lanes(int Width, int Vectors)
{
    public static Lanes Single { get; } = new(1, 1);

    public int Count { get; } = Width * Vectors;

    /// <summary>The processor's widest vectors, as many as keep a model of this size in the first cache.</summary>
    public static Lanes For(int states) =>
        new(Avx512F.IsSupported ? 8 : Vector256.IsHardwareAccelerated ? 4 : 2, states <= 4 ? 4 : states <= 16 ? 2 : 1);
}
