using System.Reflection.Emit;
using Siru.Modeling.Expressions;

namespace Siru.Numerics.Compilation;

/// <summary>Writes a kernel's instructions as IL, which the JIT turns into machine code that is freed with the kernel.</summary>
internal sealed class KernelEmitter(Lanes lanes, List<Value> code, int valueCount)
{
    // The JIT stops optimising a method at 8,000 uses of locals, 20,000 IL instructions or 60,000 bytes.
    private const int VectorOperationsInPart = 1000;

    // Scratch slots 0 and 1 carry the arguments of library calls.
    private const int CallSlots = 2;

    private readonly VectorInstructions _isa = VectorInstructions.For(lanes.Width);
    private readonly int[] _lastUse = new int[valueCount];
    private readonly int[] _scratchSlot = new int[valueCount];
    private readonly LocalBuilder[]?[] _locals = new LocalBuilder[]?[valueCount];
    private readonly Stack<LocalBuilder[]> _freeLocals = new();
    private int _scratchSlots = CallSlots;
    private ILGenerator _il = null!;

    public Kernel Compile()
    {
        for (var i = 0; i < code.Count; i++)
        {
            foreach (var operand in code[i].Operands)
            {
                _lastUse[operand.Index] = i;
            }
        }

        var count = Math.Max(1, ((code.Count * lanes.Vectors) + VectorOperationsInPart - 1) / VectorOperationsInPart);
        var parts = new KernelPart[count];
        for (var i = 0; i < count; i++)
        {
            parts[i] = Part((int)((long)code.Count * i / count), (int)((long)code.Count * (i + 1) / count));
        }

        return new Kernel(parts, _scratchSlots * lanes.Count);
    }

    private KernelPart Part(int first, int end)
    {
        // A delegate that is closed over a first argument is called without shuffling the others.
        var memory = typeof(double).MakeByRefType();
        Type[] parameters = [typeof(object), memory, memory, typeof(IPast[]), typeof(int)];
        var method = new DynamicMethod("SiruKernel", null, parameters, typeof(KernelEmitter).Module, skipVisibility: true)
        {
            InitLocals = false,
        };
        _il = method.GetILGenerator();
        _freeLocals.Clear();

        var again = _il.DefineLabel();
        _il.MarkLabel(again);
        for (var i = first; i < end; i++)
        {
            Instruction(i, end);
        }

        _il.Emit(OpCodes.Ldarg_S, (byte)4);
        _il.Emit(OpCodes.Ldc_I4_1);
        _il.Emit(OpCodes.Sub);
        _il.Emit(OpCodes.Dup);
        _il.Emit(OpCodes.Starg_S, (byte)4);
        _il.Emit(OpCodes.Brtrue, again);
        _il.Emit(OpCodes.Ret);

        for (var i = first; i < end; i++)
        {
            _locals[code[i].Index] = null;
        }

        return method.CreateDelegate<KernelPart>(lanes);
    }

    private void Instruction(int position, int partEnd)
    {
        var value = code[position];
        if (value.Code == Opcode.Store)
        {
            Write(OpCodes.Ldarg_1, (int)value.Immediate, value.Operands[0]);
        }
        else
        {
            Compute(value);
            if (_lastUse[value.Index] >= partEnd)
            {
                Write(OpCodes.Ldarg_2, _scratchSlot[value.Index] = _scratchSlots++, value);
            }
        }

        foreach (var operand in value.Operands)
        {
            if (_lastUse[operand.Index] == position && _locals[operand.Index] is { } locals)
            {
                _freeLocals.Push(locals);
                _locals[operand.Index] = null;
            }
        }
    }

    private void Compute(Value value)
    {
        var isCall = value.Code >= Opcode.Call;
        if (isCall && lanes.Count > 1)
        {
            CallForEachLane(value);
        }

        if (!_freeLocals.TryPop(out var locals))
        {
            locals = [.. Enumerable.Range(0, lanes.Vectors).Select(_ => _il.DeclareLocal(_isa.Vector))];
        }

        for (var vector = 0; vector < lanes.Vectors; vector++)
        {
            if (value.Code == Opcode.Load)
            {
                Read(OpCodes.Ldarg_1, (int)value.Immediate, vector);
            }
            else if (!isCall)
            {
                Arithmetic(value, vector);
            }
            else if (lanes.Count > 1)
            {
                Read(OpCodes.Ldarg_2, 0, vector);
            }
            else
            {
                CallForOneLane(value);
            }

            _il.Emit(OpCodes.Stloc, locals[vector]);
        }

        _locals[value.Index] = locals;
    }

    private void Arithmetic(Value value, int vector)
    {
        for (var i = 0; i < value.Operands.Length; i++)
        {
            Push(value.Operands[i], vector);

            // The JIT folds these signs into the fused instruction.
            if ((value.Code, i) is (Opcode.NegatedMultiplyAdd, 0) or (Opcode.MultiplySubtract, 2))
            {
                _il.Emit(OpCodes.Call, _isa[Opcode.Negate]);
            }
        }

        if (value.Code is Opcode.ShiftLeft or Opcode.ShiftRight)
        {
            _il.Emit(OpCodes.Ldc_I4, (int)value.Immediate);
        }

        _il.Emit(OpCodes.Call, _isa[value.Code]);
    }

    private void CallForOneLane(Value value)
    {
        var direct = value.Code == Opcode.Call ? LaneCalls.Direct((Op)value.Immediate) : null;
        for (var i = 0; i < (direct?.GetParameters().Length ?? 2); i++)
        {
            Push(value.Operands[i], 0);
            _il.Emit(OpCodes.Call, _isa.FirstLane);
        }

        if (direct is null)
        {
            Dispatch(value, nameof(LaneCalls.One));
        }
        else
        {
            _il.Emit(OpCodes.Call, direct);
        }

        _il.Emit(OpCodes.Call, _isa.Broadcast);
    }

    private void CallForEachLane(Value value)
    {
        Write(OpCodes.Ldarg_2, 0, value.Operands[0]);
        Write(OpCodes.Ldarg_2, 1, value.Operands[1]);
        _il.Emit(OpCodes.Ldarg_2);
        _il.Emit(OpCodes.Ldc_I4, lanes.Count);
        Dispatch(value, nameof(LaneCalls.Each));
    }

    private void Dispatch(Value value, string method)
    {
        _il.Emit(OpCodes.Ldc_I4, (int)value.Code);
        _il.Emit(OpCodes.Ldc_I4, (int)value.Immediate);
        _il.Emit(OpCodes.Ldarg_3);
        _il.Emit(OpCodes.Call, LaneCalls.Method(method));
    }

    private void Push(Value value, int vector)
    {
        if (_locals[value.Index] is { } locals)
        {
            _il.Emit(OpCodes.Ldloc, locals[vector]);
        }
        else if (_scratchSlot[value.Index] != 0)
        {
            Read(OpCodes.Ldarg_2, _scratchSlot[value.Index], vector);
        }
        else if (value.Code == Opcode.Load)
        {
            Read(OpCodes.Ldarg_1, (int)value.Immediate, vector);
        }
        else
        {
            _il.Emit(OpCodes.Ldc_R8, BitConverter.Int64BitsToDouble(value.Immediate));
            _il.Emit(OpCodes.Call, _isa.Broadcast);
        }
    }

    private void Read(OpCode memory, int slot, int vector)
    {
        Address(memory, slot, vector);
        if (lanes.Count > 1)
        {
            _il.Emit(OpCodes.Ldobj, _isa.Vector);
            return;
        }

        _il.Emit(OpCodes.Ldind_R8);
        _il.Emit(OpCodes.Call, _isa.Broadcast);
    }

    private void Write(OpCode memory, int slot, Value value)
    {
        for (var vector = 0; vector < lanes.Vectors; vector++)
        {
            Address(memory, slot, vector);
            Push(value, vector);
            if (lanes.Count > 1)
            {
                _il.Emit(OpCodes.Stobj, _isa.Vector);
                continue;
            }

            _il.Emit(OpCodes.Call, _isa.FirstLane);
            _il.Emit(OpCodes.Stind_R8);
        }
    }

    private void Address(OpCode memory, int slot, int vector)
    {
        _il.Emit(memory);
        _il.Emit(OpCodes.Ldc_I4, ((slot * lanes.Count) + (vector * lanes.Width)) * sizeof(double));
        _il.Emit(OpCodes.Add);
    }
}
