using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Siru.Numerics.Compilation;

/// <summary>A run of consecutive slots.</summary>
internal readonly record struct Block(int First, int Count)
{
    public int End => First + Count;

    public int this[int index] => First + index;

    /// <summary>One of the equal rows that the block is cut into.</summary>
    public Block Row(int row, int length) => new(First + (row * length), length);
}

/// <summary>The memory that kernels work on: numbered slots, each with one double a lane.</summary>
internal sealed class Frame
{
    private const int CacheLine = 64 / sizeof(double);

    // A single trajectory with fewer slots has no loops.
    private const int LeastAligned = 32 * Loop.LeastStates;

    private readonly int _lanes;
    private readonly int _vectors;
    private readonly bool _isAligned;
    private double[] _slots;
    private int _origin;
    private double[] _scratch = [];
    private int _scratchOrigin;
    private int _scratchLength;

    public Frame(Lanes lanes, int slots)
    {
        Lanes = lanes;
        (_lanes, _vectors, _isAligned) = (lanes.Count, lanes.Vectors, lanes.Count > 1 || slots >= LeastAligned);
        (_slots, _origin) = Allocate(slots * _lanes);
    }

    public Lanes Lanes { get; }

    /// <summary>Each lane's past, for a model with delays.</summary>
    public IPast[] Pasts { get; set; } = [];

    /// <summary>A slot of a frame with a single lane.</summary>
    public ref double this[int slot] => ref _slots[_origin + slot];

    public ref double this[int slot, int lane] => ref _slots[_origin + (slot * _lanes) + lane];

    public Span<double> this[Block block] => _slots.AsSpan(_origin + (block.First * _lanes), block.Count * _lanes);

    /// <summary>One slot in all the lanes.</summary>
    public Span<double> Across(int slot) => _slots.AsSpan(_origin + (slot * _lanes), _lanes);

    /// <summary>The place of a block's first value that is not a finite number, or -1.</summary>
    public int FirstUndefined(Block block)
    {
        var values = this[block];
        for (var i = 0; i < values.Length; i++)
        {
            if (!double.IsFinite(values[i]))
            {
                return i;
            }
        }

        return -1;
    }

    /// <summary>Grows to hold this many slots, keeping their values.</summary>
    public void Reserve(int slots)
    {
        if (_slots.Length - _origin < slots * _lanes)
        {
            var old = _slots.AsSpan(_origin);
            (_slots, _origin) = Allocate(Math.Max(slots * _lanes, old.Length));
            old.CopyTo(_slots.AsSpan(_origin));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run(Kernel kernel, int repeats = 1)
    {
        var parts = kernel.Parts;
        if (parts.Length == 1 && kernel.ScratchLength <= _scratchLength)
        {
            parts[0](ref _slots[_origin], ref Scratch, Pasts, 0, repeats * _vectors);
        }
        else
        {
            RunInParts(kernel, repeats);
        }
    }

    private ref double Scratch => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(_scratch), _scratchOrigin);

    private void RunInParts(Kernel kernel, int repeats)
    {
        if (kernel.ScratchLength > _scratchLength)
        {
            _scratchLength = kernel.ScratchLength;
            (_scratch, _scratchOrigin) = Allocate(_scratchLength);
        }

        for (var turn = 0; turn < repeats * _vectors; turn += kernel.VectorsInTurn)
        {
            foreach (var part in kernel.Parts)
            {
                part(ref _slots[_origin], ref Scratch, Pasts, turn, turn + 1);
            }
        }
    }

    // A vector that straddles two cache lines costs double, so vectors live in aligned memory. Pinning is
    // too dear for a single run, whose frame is either too large to be moved or soon done with.
    private (double[] Array, int Origin) Allocate(int length)
    {
        if (!_isAligned)
        {
            return (new double[length], 0);
        }

        var array = GC.AllocateArray<double>(length + CacheLine, pinned: _lanes > 1);
        var address = Marshal.UnsafeAddrOfPinnedArrayElement(array, 0) / sizeof(double);
        return (array, (int)(-address & (CacheLine - 1)));
    }
}
