using System.Reflection.Emit;
using System.Runtime.Intrinsics.X86;
using Siru.Modeling.Expressions;

namespace Siru.Numerics.Compilation;

/// <summary>Writes a kernel's instructions as IL, which the JIT turns into machine code that is freed with the kernel.</summary>
internal sealed class KernelEmitter
{
    // The JIT stops optimising a method at 8,000 uses of locals, 20,000 IL instructions or 60,000 bytes.
    private const int InstructionsInPart = 700;

    // The rest are left to the JIT for its temporaries.
    private static readonly int Registers = X86Base.IsSupported && !Avx512F.IsSupported ? 12 : 26;

    private readonly Lanes _lanes;
    private readonly int _vectorsInTurn;
    private readonly List<Value> _order;
    private readonly VectorInstructions _isa;
    private readonly PartWriter _writer;
    private readonly RegisterAllocator _values;
    private readonly Action<Value> _push;

    public KernelEmitter(Lanes lanes, List<Value> order, int valueCount, int firstScratch = PartWriter.CallSlots)
    {
        _vectorsInTurn = Pairing.VectorsFor(lanes, order, Registers);
        (_lanes, _order) = (lanes, _vectorsInTurn > 1 ? Pairing.Pair(order, valueCount, _vectorsInTurn) : order);
        (_isa, _writer) = (VectorInstructions.For(lanes.Width), new PartWriter(lanes, _vectorsInTurn));
        _values = new RegisterAllocator(_writer, _order, _vectorsInTurn * valueCount, Registers, firstScratch);
        _push = _values.Push;
    }

    private ILGenerator IL => _writer.IL;

    public Kernel Compile()
    {
        var parts = new KernelPart[1 + (_order.Count / InstructionsInPart)];
        for (var (part, position) = (0, 0); part < parts.Length; part++)
        {
            _writer.Begin();
            for (; position < _order.Count * (part + 1L) / parts.Length; position++)
            {
                Instruction(_order[position]);
            }

            _values.EvictAll();
            parts[part] = _writer.End();
        }

        return new Kernel(parts, _values.ScratchSlots * _lanes.Width, _vectorsInTurn);
    }

    private void Instruction(Value value)
    {
        if (value.Code == Opcode.Store)
        {
            _values.Store((int)value.Immediate, value.Operands[0]);
            _values.Consume(value);
            return;
        }

        if (!value.IsCall)
        {
            _values.MakeRoomFor(value);
            IL.Arithmetic(_isa, value, _push);
            _values.Consume(value);
        }
        else if (_lanes.Width > 1)
        {
            CallForEachLane(value);
        }
        else
        {
            CallForOneLane(value);
        }

        _values.Keep(value);
    }

    private void CallForOneLane(Value value)
    {
        var direct = value.Code is Opcode.Call or Opcode.QuickCall ? LaneCalls.Direct((Op)value.Immediate) : null;
        for (var i = 0; i < (direct?.GetParameters().Length ?? 2); i++)
        {
            _values.Push(value.Operands[i]);
            IL.Emit(OpCodes.Call, _isa.FirstLane);
        }

        _values.Consume(value);
        _values.EvictAll();
        if (direct is null)
        {
            IL.Dispatch(value, nameof(LaneCalls.One), _writer.Columns);
        }
        else
        {
            IL.Emit(OpCodes.Call, direct);
        }

        IL.Emit(OpCodes.Call, _isa.Broadcast);
    }

    private void CallForEachLane(Value value)
    {
        for (var i = 0; i < PartWriter.CallSlots; i++)
        {
            _writer.BeginWrite(Memory.Scratch, i);
            _values.Push(value.Operands[i]);
            _writer.EndWrite();
        }

        _values.Consume(value);
        _values.EvictAll();
        IL.Emit(OpCodes.Ldarg_2);
        _writer.PushFirstLane();
        IL.Emit(OpCodes.Ldc_I4, _lanes.Width);
        IL.Dispatch(value, nameof(LaneCalls.Each), _writer.Columns);
        _writer.Push(Memory.Scratch, 0);
    }
}
