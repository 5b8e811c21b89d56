using System.Reflection.Emit;
using Siru.Modeling.Expressions;

namespace Siru.Numerics.Compilation;

/// <summary>
/// Writes a loop as IL. What is the same for every element comes before it. Its last vector is moved back to end with the
/// rows, and computes some elements again, so there is no code for a remainder.
/// </summary>
internal sealed class LoopEmitter(List<LoopOperand> operands, int valueCount, List<Column> columns)
{
    private static readonly int Width = Lanes.For(Loop.LeastStates).Width;

    private readonly VectorInstructions _isa = VectorInstructions.For(Width);
    private readonly DynamicMethod _method = PartMethod.Create();
    private readonly LocalBuilder?[] _values = new LocalBuilder?[valueCount];
    private readonly LocalBuilder[] _rows = new LocalBuilder[operands.Count];
    private LocalBuilder _position = null!;

    private ILGenerator IL => field ??= _method.GetILGenerator();

    public DynamicMethod Emit(List<Value> order)
    {
        var varying = new HashSet<Value>();
        foreach (var value in order)
        {
            varying.UnionWith(value.Operands.Where(IsRow));
            if (IsRow(value) || value.Operands.Any(varying.Contains))
            {
                varying.Add(value);
            }
        }

        // All of these are read before any is set.
        foreach (var value in order.SelectMany(value => value.Operands).Where(value => !varying.Contains(value)))
        {
            Compute(value);
        }

        order.FindAll(value => value.Code == Opcode.Store && !varying.Contains(value)).ForEach(Store);
        if (varying.Count > 0)
        {
            Repeat(order.FindAll(varying.Contains));
        }

        IL.Emit(OpCodes.Ret);
        return _method;
    }

    private bool IsRow(Value value) => value.Code is Opcode.Load or Opcode.Store && operands[(int)value.Immediate].IsRow;

    private void Repeat(List<Value> body)
    {
        var (last, top) = (IL.DeclareLocal(typeof(long)), IL.DefineLabel());
        foreach (var number in Enumerable.Range(0, operands.Count).Where(number => operands[number].IsRow))
        {
            PushStart(number);
            IL.Emit(OpCodes.Stloc, _rows[number] = IL.DeclareLocal(typeof(double).MakeByRefType()));
        }

        PushBytes(0);
        IL.Emit(OpCodes.Ldc_I8, (long)Width * sizeof(double));
        IL.Emit(OpCodes.Sub);
        IL.Emit(OpCodes.Stloc, last);
        IL.Emit(OpCodes.Ldc_I8, 0L);
        IL.Emit(OpCodes.Stloc, _position = IL.DeclareLocal(typeof(long)));

        IL.MarkLabel(top);
        body.ForEach(value => (value.Code == Opcode.Store ? Store : (Action<Value>)Compute)(value));

        IL.Emit(OpCodes.Ldloc, _position);
        IL.Emit(OpCodes.Ldc_I8, (long)Width * sizeof(double));
        IL.Emit(OpCodes.Add);
        IL.Emit(OpCodes.Dup);
        IL.Emit(OpCodes.Stloc, _position);
        IL.Emit(OpCodes.Ldloc, last);
        IL.Emit(OpCodes.Ble, top);

        IL.Emit(OpCodes.Ldloc, _position);
        IL.Emit(OpCodes.Ldloc, last);
        IL.Emit(OpCodes.Dup);
        IL.Emit(OpCodes.Stloc, _position);
        IL.Emit(OpCodes.Sub);
        IL.Emit(OpCodes.Ldc_I8, (long)Width * sizeof(double));
        IL.Emit(OpCodes.Blt, top);
    }

    private void Compute(Value value)
    {
        if (_values[value.Index] is not null)
        {
            return;
        }

        Array.ForEach(value.Operands, Compute);
        if (value.Code == Opcode.Constant)
        {
            IL.Emit(OpCodes.Ldc_R8, BitConverter.Int64BitsToDouble(value.Immediate));
            IL.Emit(OpCodes.Call, _isa.Broadcast);
        }
        else if (value.Code == Opcode.Load)
        {
            Load(value);
        }
        else if (value.IsCall)
        {
            CallForEachElement(value);
        }
        else
        {
            IL.Arithmetic(_isa, value, Push);
        }

        IL.Emit(OpCodes.Stloc, _values[value.Index] = IL.DeclareLocal(_isa.Vector));
    }

    private void Push(Value value) => IL.Emit(OpCodes.Ldloc, _values[value.Index]!);

    private void Load(Value load)
    {
        PushAddress(load);
        if (IsRow(load))
        {
            IL.Emit(OpCodes.Ldobj, _isa.Vector);
            return;
        }

        IL.Emit(OpCodes.Ldind_R8);
        IL.Emit(OpCodes.Call, _isa.Broadcast);
    }

    private void Store(Value store)
    {
        Compute(store.Operands[0]);
        PushAddress(store);
        Push(store.Operands[0]);
        if (IsRow(store))
        {
            IL.Emit(OpCodes.Stobj, _isa.Vector);
            return;
        }

        IL.Emit(OpCodes.Call, _isa.FirstLane);
        IL.Emit(OpCodes.Stind_R8);
    }

    private void CallForEachElement(Value call)
    {
        for (var i = 0; i < PartWriter.CallSlots; i++)
        {
            IL.Emit(OpCodes.Ldarg_2);
            IL.Emit(OpCodes.Ldc_I4, i * Width * sizeof(double));
            IL.Emit(OpCodes.Add);
            Push(call.Operands[i]);
            IL.Emit(OpCodes.Stobj, _isa.Vector);
        }

        IL.Emit(OpCodes.Ldarg_2);
        IL.Emit(OpCodes.Ldc_I4_0);
        IL.Emit(OpCodes.Ldc_I4, Width);
        IL.Dispatch(call, nameof(LaneCalls.Each), columns);
        IL.Emit(OpCodes.Ldarg_2);
        IL.Emit(OpCodes.Ldobj, _isa.Vector);
    }

    private void PushAddress(Value access)
    {
        if (!IsRow(access))
        {
            PushStart((int)access.Immediate);
            return;
        }

        IL.Emit(OpCodes.Ldloc, _rows[access.Immediate]);
        IL.Emit(OpCodes.Ldloc, _position);
        IL.Emit(OpCodes.Conv_I);
        IL.Emit(OpCodes.Add);
    }

    private void PushStart(int operand)
    {
        var memory = Address.MemoryOf(operands[operand].Address);
        if (memory == Memory.Constants)
        {
            IL.PushFirst(nameof(PartData.Constants));
        }
        else
        {
            IL.Emit(memory == Memory.Frame ? OpCodes.Ldarg_1 : OpCodes.Ldarg_2);
        }

        PushBytes(1 + operand);
        IL.Emit(OpCodes.Conv_I);
        IL.Emit(OpCodes.Add);
    }

    // One of the offsets, in bytes.
    private void PushBytes(int place)
    {
        IL.PushFirst(nameof(PartData.Offsets));
        IL.Emit(OpCodes.Ldc_I4, place * sizeof(int));
        IL.Emit(OpCodes.Add);
        IL.Emit(OpCodes.Ldind_I4);
        IL.Emit(OpCodes.Conv_I8);
        IL.Emit(OpCodes.Ldc_I8, (long)sizeof(double));
        IL.Emit(OpCodes.Mul);
    }
}
