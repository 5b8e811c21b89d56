using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Siru.Numerics.LinearAlgebra;

/// <summary>The inner loops of elimination. Their vectors have one width everywhere, so that sums round alike.</summary>
internal static class RowOperations
{
    /// <summary>Takes a multiple of one row from another that is at least as long.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Subtract(Span<double> target, double factor, ReadOnlySpan<double> row)
    {
        ref var to = ref MemoryMarshal.GetReference(target[..row.Length]);
        ref var from = ref MemoryMarshal.GetReference(row);
        var (j, count, factors) = ((nuint)0, (nuint)row.Length, Vector256.Create(-factor));
        for (; j + 4 <= count; j += 4)
        {
            Vector256.MultiplyAddEstimate(factors, Vector256.LoadUnsafe(ref from, j), Vector256.LoadUnsafe(ref to, j))
                .StoreUnsafe(ref to, j);
        }

        for (; j < count; j++)
        {
            Unsafe.Add(ref to, j) = double.MultiplyAddEstimate(-factor, Unsafe.Add(ref from, j), Unsafe.Add(ref to, j));
        }
    }

    /// <summary>The sum of the products of a row with values that are at least as many.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> row, ReadOnlySpan<double> values)
    {
        ref var a = ref MemoryMarshal.GetReference(row);
        ref var b = ref MemoryMarshal.GetReference(values[..row.Length]);
        var (j, count, even, odd) = ((nuint)0, (nuint)row.Length, Vector256<double>.Zero, Vector256<double>.Zero);
        for (; j + 8 <= count; j += 8)
        {
            even = Vector256.MultiplyAddEstimate(Vector256.LoadUnsafe(ref a, j), Vector256.LoadUnsafe(ref b, j), even);
            odd = Vector256.MultiplyAddEstimate(Vector256.LoadUnsafe(ref a, j + 4), Vector256.LoadUnsafe(ref b, j + 4), odd);
        }

        var sum = Vector256.Sum(even + odd);
        for (; j < count; j++)
        {
            sum = double.MultiplyAddEstimate(Unsafe.Add(ref a, j), Unsafe.Add(ref b, j), sum);
        }

        return sum;
    }
}
