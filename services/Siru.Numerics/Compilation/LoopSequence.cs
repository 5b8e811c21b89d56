using System.Diagnostics;

namespace Siru.Numerics.Compilation;

/// <summary>
/// Compiles a kernel that has a <see cref="Loop"/>: loops, and between them whatever needs a whole row. A loop reads what
/// earlier ones have stored, and computes the rest again.
/// </summary>
internal sealed class LoopSequence(Loop loop, List<Value> code)
{
    private readonly List<KernelPart> _parts = [];
    private readonly HashSet<long> _overwritten = [];
    private readonly Dictionary<int, Value> _held = [];
    private readonly List<(int Row, int Sum)> _pendingSums = [];
    private int _compiled;
    private int _scratchLength = Address.OffsetOf(Address.FirstFree);
    private int _calls;
    private int _sums;

    /// <summary>What to load for it: a slot in the result's row that tells this call's vector from the others'.</summary>
    public int ResultOfLastCall => loop.Result[_calls];

    public void Call(Kernel kernel)
    {
        EndLoop();
        _parts.AddRange(kernel.Parts);
        (_scratchLength, _calls) = (Math.Max(_scratchLength, kernel.ScratchLength), _calls + 1);
    }

    /// <summary>A row to store terms in, and the slot in which their sum will be.</summary>
    public (int Row, int Sum) NextSum()
    {
        Require(_sums < loop.Sums.Count, "The kernel has too many sums.");
        var row = Address.FirstFree + (_pendingSums.Count * Loop.Padded(loop.Length));
        _scratchLength = Math.Max(_scratchLength, Address.OffsetOf(row) + loop.Length);
        _pendingSums.Add((row, loop.Sums[_sums++]));
        return _pendingSums[^1];
    }

    public Kernel Compile()
    {
        EndLoop();
        return new Kernel([.. _parts], _scratchLength, VectorsInTurn: 1);
    }

    private void EndLoop()
    {
        var waiting = code.Where(value => value.Code == Opcode.Load && _pendingSums.Exists(sum => sum.Sum == value.Immediate))
            .ToHashSet();
        waiting.UnionWith(code.Skip(_compiled).Where(value => value.Operands.Any(waiting.Contains)));
        var stores = code[_compiled..].FindAll(value => value.Code == Opcode.Store);
        AddLoop(stores.FindAll(store => !waiting.Contains(store)));
        if (_pendingSums.Count > 0)
        {
            var sums = new SumList();
            _pendingSums.ForEach(sum => sums.Add(sum.Sum, sign: 1, loop.Length, sum.Row));
            _parts.Add(sums.Compile());
            AddLoop(stores.FindAll(waiting.Contains));
        }

        _pendingSums.Clear();
        _compiled = code.Count;
    }

    private void AddLoop(List<Value> stores)
    {
        if (stores.Count == 0)
        {
            return;
        }

        var (body, copies) = (new LoopBuilder(loop.Length), new Dictionary<Value, Value>());
        var rows = stores.Select(store => (int)store.Immediate).Where(IsRow).ToHashSet();
        var homes = _held.Where(held => !rows.Contains(held.Key)).DistinctBy(held => held.Value)
            .ToDictionary(held => held.Value, held => held.Key);
        stores.ForEach(store => body.Write((int)store.Immediate, IsRow((int)store.Immediate), Copy(store.Operands[0])));
        _parts.Add(body.Compile());
        foreach (var store in stores)
        {
            _overwritten.Add(store.Immediate);
            if (store.Immediate < Address.Scratch)
            {
                _held[(int)store.Immediate] = store.Operands[0];
            }
        }

        Value Copy(Value value) => copies.TryGetValue(value, out var copy) ? copy : copies[value] =
            homes.TryGetValue(value, out var home) ? body.Read(home, IsRow(home))
            : value.Code == Opcode.Load ? Load((int)value.Immediate)
            : body.Copy(value, Array.ConvertAll(value.Operands, Copy));

        Value Load(int slot)
        {
            var isResult = slot >= loop.Result.First && slot < loop.Result.End;
            Require(isResult ? slot == ResultOfLastCall : !_overwritten.Contains(slot), "An operand has been overwritten.");
            Require(!rows.Contains(slot), "A loop reads a row that it writes.");
            return body.Read(isResult ? loop.Result.First : slot, IsRow(slot));
        }
    }

    private bool IsRow(int address) => address >= loop.SharedSlots;

    private static void Require(bool condition, string fault)
    {
        if (!condition)
        {
            throw new UnreachableException(fault);
        }
    }
}
