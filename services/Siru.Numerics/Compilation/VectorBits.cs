using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Siru.Numerics.Compilation;

/// <summary>Whole-number instructions on the bits of doubles, which the JIT inlines into a kernel.</summary>
internal static class VectorBits
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<double> Add(Vector128<double> a, Vector128<double> b) => (a.AsInt64() + b.AsInt64()).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<double> RotateLeft(Vector128<double> a, int bits) => Avx512F.VL.IsSupported
        ? Avx512F.VL.RotateLeftVariable(a.AsInt64(), Vector128.Create((ulong)bits)).AsDouble()
        : (a << bits) | (a >>> (64 - bits));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Add(Vector256<double> a, Vector256<double> b) => (a.AsInt64() + b.AsInt64()).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> RotateLeft(Vector256<double> a, int bits) => Avx512F.VL.IsSupported
        ? Avx512F.VL.RotateLeftVariable(a.AsInt64(), Vector256.Create((ulong)bits)).AsDouble()
        : (a << bits) | (a >>> (64 - bits));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Add(Vector512<double> a, Vector512<double> b) => (a.AsInt64() + b.AsInt64()).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> RotateLeft(Vector512<double> a, int bits) => Avx512F.IsSupported
        ? Avx512F.RotateLeftVariable(a.AsInt64(), Vector512.Create((ulong)bits)).AsDouble()
        : (a << bits) | (a >>> (64 - bits));
}
