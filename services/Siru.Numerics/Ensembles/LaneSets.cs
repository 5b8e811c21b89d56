using System.Runtime.Intrinsics;
using Siru.Numerics.Compilation;

namespace Siru.Numerics.Ensembles;

/// <summary>Picks out lanes of a frame, as bit masks.</summary>
internal static class LaneSets
{
    public static ulong AtMost(this Frame frame, int slot, int limitSlot)
    {
        ReadOnlySpan<double> values = frame.Across(slot);
        ReadOnlySpan<double> limits = frame.Across(limitSlot);
        var lanes = 0UL;
        for (var i = 0; i < values.Length; i += Vector128<double>.Count)
        {
            var pair = Vector128.LessThanOrEqual(Vector128.Create(values[i..]), Vector128.Create(limits[i..]));
            lanes |= (ulong)pair.ExtractMostSignificantBits() << i;
        }

        return lanes;
    }

    public static ulong Above(this Frame frame, int slot, double limit)
    {
        ReadOnlySpan<double> values = frame.Across(slot);
        var lanes = 0UL;
        for (var i = 0; i < values.Length; i += Vector128<double>.Count)
        {
            var pair = Vector128.GreaterThan(Vector128.Create(values[i..]), Vector128.Create(limit));
            lanes |= (ulong)pair.ExtractMostSignificantBits() << i;
        }

        return lanes;
    }
}
