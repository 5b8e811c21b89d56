namespace Siru.Numerics.Compilation;

/// <summary>
/// Where the values of a rolled kernel lie. A root is computed straight into the slot that it is stored in where that can be,
/// and otherwise into scratch, from which it is moved at the end.
/// </summary>
internal sealed class Placement
{
    /// <summary>The address of any constant, since each part keeps its own in whatever order suits it.</summary>
    public const int Anywhere = -2;

    private const int Nowhere = -4;

    private readonly List<Value> _stores;
    private readonly int[] _addresses;
    private readonly int[] _targets;
    private readonly bool _storesWhatItLoads;
    private int _free = Address.FirstFree;

    /// <param name="code">The instructions.</param>
    /// <param name="stores">The last store to each slot.</param>
    /// <param name="storesWhatItLoads">Whether no slot may be set until all have been read.</param>
    public Placement(List<Value> code, List<Value> stores, bool storesWhatItLoads)
    {
        (_stores, _storesWhatItLoads) = (stores, storesWhatItLoads);
        (_addresses, _targets) = (new int[code.Count], new int[code.Count]);
        foreach (var value in code)
        {
            _addresses[value.Index] = value.Code switch
            {
                Opcode.Load => (int)value.Immediate,
                Opcode.Constant => Anywhere,
                _ => Nowhere,
            };
        }

        _targets.AsSpan().Fill(Nowhere);
        foreach (var store in storesWhatItLoads ? [] : stores)
        {
            _targets[store.Operands[0].Index] = (int)store.Immediate;
        }
    }

    public int ScratchLength => Address.OffsetOf(_free);

    public int this[Value leaf] => _addresses[leaf.Index];

    /// <summary>Finds a row for the results of some trees.</summary>
    public int Place(ReadOnlySpan<Value> roots)
    {
        var first = _targets[roots[0].Index];
        for (var i = 1; i < roots.Length && first >= 0; i++)
        {
            first = _targets[roots[i].Index] == first + i ? first : Nowhere;
        }

        first = first >= 0 ? first : Take(roots.Length);
        for (var i = 0; i < roots.Length; i++)
        {
            _addresses[roots[i].Index] = first + i;
        }

        return first;
    }

    /// <summary>A new row of scratch, and the moves that fill it.</summary>
    public int Gather(ReadOnlySpan<Value> leaves, MoveList moves)
    {
        var row = Take(leaves.Length);
        for (var i = 0; i < leaves.Length; i++)
        {
            Move(leaves[i], row + i, moves);
        }

        return row;
    }

    /// <summary>The moves that make the stores which are still missing.</summary>
    public MoveList[] Finish()
    {
        var (staging, last) = (new MoveList(), new MoveList());
        var staged = _storesWhatItLoads ? Gather([.. _stores.Select(store => store.Operands[0])], staging) : Nowhere;
        foreach (var store in _stores)
        {
            if (_storesWhatItLoads)
            {
                last.Add(staged++, (int)store.Immediate);
            }
            else if (this[store.Operands[0]] != store.Immediate)
            {
                Move(store.Operands[0], (int)store.Immediate, last);
            }
        }

        return [staging, last];
    }

    public static double NumberOf(Value constant) => BitConverter.Int64BitsToDouble(constant.Immediate);

    private void Move(Value leaf, int to, MoveList moves)
    {
        if (leaf.Code == Opcode.Constant)
        {
            moves.AddConstant(NumberOf(leaf), to);
        }
        else
        {
            moves.Add(this[leaf], to);
        }
    }

    // With no gaps, so that the results of loops that follow each other make one row.
    private int Take(int length) => (_free += length) - length;
}
