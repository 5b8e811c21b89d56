using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Siru.Numerics.Compilation;

/// <summary>A kernel's part that adds up rows, or the products of two rows. A matrix product is one such sum a row.</summary>
internal sealed class SumList
{
    public const int NoRow = -1;

    private readonly List<Term> _terms = [];
    private readonly List<double> _constants = [];

    /// <summary>Gives numbers an address, for <see cref="Add"/>.</summary>
    public int Keep(ReadOnlySpan<double> constants)
    {
        _constants.AddRange(constants);
        return Address.Constants + _constants.Count - constants.Length;
    }

    /// <summary>Sets a target to a sum, or adds to it if the last one had the same target.</summary>
    public void Add(int target, double sign, int length, int row, int otherRow = NoRow) =>
        _terms.Add(new Term(target, _terms.Count > 0 && _terms[^1].Target == target, sign, length, row, otherRow));

    public KernelPart Compile() => new Compiled([.. _terms], [.. _constants]).Run;

    // In sixteen sums whatever the processor's vectors, so that the result does not depend on them.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Sum(ref double x, ref double y, bool hasFactors, nuint length)
    {
        Vector256<double> a = default, b = default, c = default, d = default;
        nuint i = 0;
        for (; i + 16 <= length; i += 16)
        {
            a = Step(a, ref x, ref y, hasFactors, i);
            b = Step(b, ref x, ref y, hasFactors, i + 4);
            c = Step(c, ref x, ref y, hasFactors, i + 8);
            d = Step(d, ref x, ref y, hasFactors, i + 12);
        }

        for (; i + 4 <= length; i += 4)
        {
            a = Step(a, ref x, ref y, hasFactors, i);
        }

        var all = a + b + (c + d);
        var half = all.GetLower() + all.GetUpper();
        var sum = half[0] + half[1];
        for (; i < length; i++)
        {
            sum += hasFactors ? Unsafe.Add(ref x, i) * Unsafe.Add(ref y, i) : Unsafe.Add(ref x, i);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Step(Vector256<double> sum, ref double x, ref double y, bool hasFactors, nuint i) =>
        hasFactors
            ? Vector256.MultiplyAddEstimate(Vector256.LoadUnsafe(ref x, i), Vector256.LoadUnsafe(ref y, i), sum)
            : Vector256.LoadUnsafe(ref x, i) + sum;

    private readonly record struct Term(int Target, bool Continues, double Sign, int Length, int Row, int OtherRow);

    private sealed class Compiled(Term[] terms, double[] constants)
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(ref double slots, ref double scratch, IPast[] pasts, int turn, int end)
        {
            ref var numbers = ref MemoryMarshal.GetArrayDataReference(constants);
            foreach (ref readonly var term in terms.AsSpan())
            {
                ref var row = ref Address.Resolve(term.Row, ref slots, ref scratch, ref numbers);
                ref var other = ref Address.Resolve(Math.Max(0, term.OtherRow), ref slots, ref scratch, ref numbers);
                var sum = term.OtherRow == NoRow
                    ? Sum(ref row, ref row, hasFactors: false, (nuint)term.Length)
                    : Sum(ref row, ref other, hasFactors: true, (nuint)term.Length);
                ref var target = ref Address.Resolve(term.Target, ref slots, ref scratch, ref numbers);
                target = (term.Continues ? target : 0) + (term.Sign * sum);
            }
        }
    }
}
