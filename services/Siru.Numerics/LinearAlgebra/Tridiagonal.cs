using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Siru.Numerics.LinearAlgebra;

/// <summary>
/// Elimination on a band of width one, stored three entries to a row. Each row waits for the one before it, so the work
/// goes from both ends at once to a middle row, and a solution takes two rows in one dependent multiply-add. A factored row
/// holds its pivot's inverse, between its other entries negated and divided by the pivot.
/// </summary>
internal static class Tridiagonal
{
    /// <summary>Adds the shift to the diagonal and factors in place. False if the factors have grown too much.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool Factor(Span<double> rows, double shift)
    {
        var (n, lower) = (rows.Length / 3, LowerRows(rows.Length / 3));
        ref var top = ref rows[1];
        ref var bottom = ref rows[^2];
        var (above, aboveInverse, below, belowInverse, stable) = (0.0, 0.0, 0.0, 0.0, true);
        for (var i = 0; i < n - 1 - lower; i++)
        {
            stable &= FactorRow(ref top, 1, shift, ref above, ref aboveInverse);
            top = ref Unsafe.Add(ref top, 3);
            if (i < lower)
            {
                stable &= FactorRow(ref bottom, -1, shift, ref below, ref belowInverse);
                bottom = ref Unsafe.Add(ref bottom, -3);
            }
        }

        var fromBelow = Unsafe.Add(ref top, 1) * below * belowInverse;
        stable &= LinearSystem.IsModest(fromBelow, shift, top);
        top -= fromBelow;
        return FactorRow(ref top, 1, shift, ref above, ref aboveInverse) && stable;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Solve(Span<double> rows, Span<double> x)
    {
        var (n, lower) = (x.Length, LowerRows(x.Length));
        ref var top = ref rows[..(3 * n)][1];
        ref var bottom = ref rows[(3 * n) - 2];
        ref var first = ref MemoryMarshal.GetReference(x);
        ref var last = ref x[^1];
        var (above, below) = (0.0, 0.0);
        nint i = 0;
        for (; i < lower; i += 2)
        {
            above = Inwards(ref Unsafe.Add(ref top, 3 * i), ref Unsafe.Add(ref first, i), 1, above);
            below = Inwards(ref Unsafe.Subtract(ref bottom, 3 * i), ref Unsafe.Subtract(ref last, i), -1, below);
        }

        var middle = n - 1 - lower;
        for (var k = lower; k <= middle; k++)
        {
            x[k] = above = (x[k] * rows[(3 * k) + 1]) + (rows[3 * k] * above);
        }

        x[middle] = above = below = above + (rows[(3 * middle) + 2] * below);
        for (var k = middle - 1; k >= lower; k--)
        {
            x[k] = above = x[k] + (rows[(3 * k) + 2] * above);
        }

        for (i--; i > 0; i -= 2)
        {
            above = Outwards(ref Unsafe.Add(ref top, 3 * i), ref Unsafe.Add(ref first, i), 1, above);
            below = Outwards(ref Unsafe.Subtract(ref bottom, 3 * i), ref Unsafe.Subtract(ref last, i), -1, below);
        }
    }

    // How many rows are eliminated from the bottom: an even number, and no more than from the top.
    private static int LowerRows(int n) => (n - 1) / 4 * 2;

    // Here and below, inwards is the direction of the middle row.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool FactorRow(ref double diagonal, int inwards, double shift, ref double lastInner, ref double lastInverse)
    {
        ref var outer = ref Unsafe.Add(ref diagonal, -inwards);
        ref var inner = ref Unsafe.Add(ref diagonal, inwards);
        var coupling = -outer * lastInner;
        var stable = LinearSystem.IsModest(coupling * lastInverse, shift, diagonal);
        var inverse = 1 / double.MultiplyAddEstimate(coupling, lastInverse, diagonal + shift);
        (lastInner, lastInverse) = (inner, inverse);
        (outer, diagonal, inner) = (-outer * inverse, inverse, -inner * inverse);
        return stable;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Inwards(ref double diagonal, ref double x, int inwards, double known) => TwoRows(
        ref x, x * diagonal, Unsafe.Add(ref diagonal, -inwards),
        ref Unsafe.Add(ref x, inwards), Unsafe.Add(ref x, inwards) * Unsafe.Add(ref diagonal, 3 * inwards),
        Unsafe.Add(ref diagonal, 2 * inwards), known);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Outwards(ref double diagonal, ref double x, int inwards, double known) => TwoRows(
        ref x, x, Unsafe.Add(ref diagonal, inwards),
        ref Unsafe.Add(ref x, -inwards), Unsafe.Add(ref x, -inwards), Unsafe.Add(ref diagonal, -2 * inwards), known);

    // Sets x = a + b known and y = c + d x, the second without waiting for the first.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double TwoRows(ref double x, double a, double b, ref double y, double c, double d, double known)
    {
        x = double.MultiplyAddEstimate(b, known, a);
        return y = double.MultiplyAddEstimate(b * d, known, double.MultiplyAddEstimate(d, a, c));
    }
}
