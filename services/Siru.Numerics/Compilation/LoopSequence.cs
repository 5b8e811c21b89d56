using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Siru.Numerics.Compilation;

/// <summary>
/// Compiles a kernel that has a <see cref="Loop"/>: loops, and between them whatever needs a whole row. No value is carried
/// from one loop to the next; each computes what it needs from the frame.
/// </summary>
internal sealed class LoopSequence(Loop loop, List<Value> code)
{
    private readonly List<KernelPart> _parts = [];
    private readonly HashSet<long> _overwritten = [];
    private int _compiled;
    private int _scratchLength;
    private int _results;
    private int _sums;

    public void Call(Kernel kernel)
    {
        EndLoop();
        Add(kernel);
    }

    /// <summary>Copies the last call's result out of the next one's way, and gives its row.</summary>
    public Block KeepResult()
    {
        var (from, to) = (loop.Result, loop.Results.Row(_results++, loop.Length));
        Require(to.End <= loop.Results.End, "The kernel makes too many calls.");
        _parts.Add((ref slots, ref _, _, _, _) => Row(ref slots, from).CopyTo(Row(ref slots, to)));
        return to;
    }

    /// <summary>Adds up the argument's row, and gives the slot of the sum.</summary>
    public int SumArgument()
    {
        EndLoop();
        var (terms, slot) = (loop.Argument, loop.Sums[_sums++]);
        Require(slot < loop.Sums.End, "The kernel has too many sums.");
        _parts.Add((ref slots, ref _, _, _, _) => Unsafe.Add(ref slots, slot) = Sum(Row(ref slots, terms)));
        return slot;
    }

    public Kernel Compile()
    {
        EndLoop();
        return new Kernel([.. _parts], _scratchLength, VectorsInTurn: 1);
    }

    private void EndLoop()
    {
        var stores = code[_compiled..].FindAll(value => value.Code == Opcode.Store);
        var (rows, shared) = (Order(inRows: true), Order(inRows: false));
        var width = Lanes.For(loop.Length).Width;
        AddLoop(rows, width, 0, loop.Length / width);
        AddLoop(rows, 1, loop.Length / width * width, loop.Length);
        if (shared.Count > 0)
        {
            Add(new KernelEmitter(Lanes.Single, shared, code.Count).Compile());
        }

        _overwritten.UnionWith(stores.Select(store => store.Immediate));
        _compiled = code.Count;

        List<Value> Order(bool inRows)
        {
            var order = Scheduler.Order(code, store => store.Index >= _compiled && store.Immediate >= loop.SharedSlots == inRows);
            var loads = order.SelectMany(value => value.Operands).Where(value => value.Code == Opcode.Load).ToList();
            Require(!loads.Exists(load => _overwritten.Contains(load.Immediate)), "An earlier loop has overwritten an operand.");
            Require(inRows || loads.TrueForAll(load => load.Immediate < loop.SharedSlots), "A shared slot is set from a row.");
            return order;
        }
    }

    private void AddLoop(List<Value> order, int width, int first, int end)
    {
        if (order.Count > 0 && first < end)
        {
            var kernel = new KernelEmitter(new Lanes(width, 1), order, code.Count, loop).Compile();
            var body = kernel.Parts.Single();
            KernelPart whole = (ref slots, ref scratch, pasts, _, _) => body(ref slots, ref scratch, pasts, first, end);
            Add(kernel with { Parts = [whole] });
        }
    }

    private void Add(Kernel kernel)
    {
        _parts.AddRange(kernel.Parts);
        _scratchLength = Math.Max(_scratchLength, kernel.ScratchLength);
    }

    private static Span<double> Row(ref double slots, Block row) =>
        MemoryMarshal.CreateSpan(ref Unsafe.Add(ref slots, row.First), row.Count);

    // In four sums whatever the processor's vectors, so that the result does not depend on them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Sum(ReadOnlySpan<double> terms)
    {
        var (a, b, c, d) = (0.0, 0.0, 0.0, 0.0);
        for (; terms.Length >= 4; terms = terms[4..])
        {
            (a, b, c, d) = (a + terms[0], b + terms[1], c + terms[2], d + terms[3]);
        }

        foreach (var term in terms)
        {
            a += term;
        }

        return a + b + (c + d);
    }

    private static void Require(bool condition, string fault)
    {
        if (!condition)
        {
            throw new UnreachableException(fault);
        }
    }
}
