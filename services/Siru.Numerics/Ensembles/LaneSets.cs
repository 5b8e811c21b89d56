using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Siru.Numerics.Compilation;

namespace Siru.Numerics.Ensembles;

/// <summary>Picks out lanes of a frame, as bit masks. The comparisons serve a single trajectory too.</summary>
internal static class LaneSets
{
    public static ulong AtMost(this Frame frame, int slot, int limitSlot)
    {
        var values = Pairs(frame, slot);
        var limits = Pairs(frame, limitSlot);
        var lanes = values.IsEmpty && frame[slot] <= frame[limitSlot] ? 1UL : 0;
        for (var i = values.Length - 1; i >= 0; i--)
        {
            lanes = (lanes << 2) | Vector128.LessThanOrEqual(values[i], limits[i]).ExtractMostSignificantBits();
        }

        return lanes;
    }

    public static ulong Above(this Frame frame, int slot, double limit)
    {
        var values = Pairs(frame, slot);
        var lanes = values.IsEmpty && frame[slot] > limit ? 1UL : 0;
        for (var i = values.Length - 1; i >= 0; i--)
        {
            lanes = (lanes << 2) | Vector128.GreaterThan(values[i], Vector128.Create(limit)).ExtractMostSignificantBits();
        }

        return lanes;
    }

    /// <summary>The lanes of a slot that holds a kernel's mask.</summary>
    public static ulong Marked(this Frame frame, int slot)
    {
        var values = Pairs(frame, slot);
        var lanes = 0UL;
        for (var i = values.Length - 1; i >= 0; i--)
        {
            lanes = (lanes << 2) | values[i].ExtractMostSignificantBits();
        }

        return lanes;
    }

    /// <summary>Makes a slot a kernel's mask of some lanes.</summary>
    public static void Mark(this Frame frame, int slot, ulong lanes) =>
        frame.Set(slot, lanes, BitConverter.Int64BitsToDouble(-1), 0);

    public static void Set(this Frame frame, int slot, ulong lanes, double marked, double others)
    {
        var values = frame.Across(slot);
        values.Fill(others);
        for (lanes &= ulong.MaxValue >> (64 - values.Length); lanes != 0; lanes &= lanes - 1)
        {
            values[BitOperations.TrailingZeroCount(lanes)] = marked;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector128<double>> Pairs(Frame frame, int slot) =>
        MemoryMarshal.Cast<double, Vector128<double>>(frame.Across(slot));
}
