using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Siru.Numerics.Compilation;

/// <summary>A kernel's part that gathers values into rows, or scatters them. No move may read another's target.</summary>
internal sealed class MoveList
{
    private const int LeastBlock = 16;

    private readonly List<int> _from = [];
    private readonly List<int> _to = [];
    private readonly List<double> _constants = [];

    public bool IsEmpty => _to.Count == 0;

    public void Add(int from, int to)
    {
        _from.Add(from);
        _to.Add(to);
    }

    public void AddConstant(double value, int to)
    {
        Add(Address.Constants + _constants.Count, to);
        _constants.Add(value);
    }

    public KernelPart Compile()
    {
        var (blocks, singles) = (new List<int>(), new List<int>?[6]);
        for (var (first, end) = (0, 1); first < _to.Count; first = end++)
        {
            while (end < _to.Count && _from[end] == _from[end - 1] + 1 && _to[end] == _to[end - 1] + 1)
            {
                end++;
            }

            if (end - first >= LeastBlock)
            {
                blocks.AddRange([_from[first], _to[first], end - first]);
                continue;
            }

            // Sorted by their two memories, so that the loop over them has no branch.
            for (var i = first; i < end; i++)
            {
                var pairs = singles[(2 * (_from[i] / Address.Scratch)) + (_to[i] / Address.Scratch)] ??= [];
                pairs.Add(Address.OffsetOf(_from[i]));
                pairs.Add(Address.OffsetOf(_to[i]));
            }
        }

        return new Compiled([.. blocks], Array.ConvertAll(singles, pairs => pairs?.ToArray() ?? []), [.. _constants]).Run;
    }

    private sealed class Compiled(int[] blocks, int[][] singles, double[] constants)
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(ref double slots, ref double scratch, IPast[] pasts, int turn, int end)
        {
            ref var numbers = ref MemoryMarshal.GetArrayDataReference(constants);
            for (var i = 0; i < blocks.Length; i += 3)
            {
                ref var from = ref Address.Resolve(blocks[i], ref slots, ref scratch, ref numbers);
                ref var to = ref Address.Resolve(blocks[i + 1], ref slots, ref scratch, ref numbers);
                MemoryMarshal.CreateSpan(ref from, blocks[i + 2]).CopyTo(MemoryMarshal.CreateSpan(ref to, blocks[i + 2]));
            }

            for (var memories = 0; memories < singles.Length; memories++)
            {
                ref var from = ref Address.Resolve(memories / 2 * Address.Scratch, ref slots, ref scratch, ref numbers);
                ref var to = ref memories % 2 == 0 ? ref slots : ref scratch;
                var pairs = singles[memories];
                for (var i = 1; i < pairs.Length; i += 2)
                {
                    Unsafe.Add(ref to, pairs[i]) = Unsafe.Add(ref from, pairs[i - 1]);
                }
            }
        }
    }
}
