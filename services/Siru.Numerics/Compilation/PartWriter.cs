using System.Reflection.Emit;
using Siru.Modeling.Expressions;

namespace Siru.Numerics.Compilation;

/// <summary>Writes the IL of a kernel's parts: the loop round each, and its reads and writes.</summary>
internal sealed class PartWriter(Lanes lanes, int vectorsInTurn)
{
    public const int CallSlots = 2;

    private readonly VectorInstructions _isa = VectorInstructions.For(lanes.Width);
    private readonly List<double> _constants = [];
    private readonly List<LocalBuilder> _registers = [];
    private PartData? _data;
    private DynamicMethod _method = null!;
    private LocalBuilder _frame = null!;
    private LocalBuilder _constantsStart = null!;
    private Label _loop;

    public ILGenerator IL { get; private set; } = null!;

    public List<Column> Columns { get; } = [];

    public int AddConstant(double value)
    {
        _constants.Add(value);
        return _constants.Count - 1;
    }

    public void Begin()
    {
        var memory = typeof(double).MakeByRefType();
        _method = PartMethod.Create();
        IL = _method.GetILGenerator();
        _registers.Clear();
        (_frame, _constantsStart, _loop) = (IL.DeclareLocal(memory), IL.DeclareLocal(memory), IL.DefineLabel());
        IL.PushFirst(nameof(PartData.Constants));
        IL.Emit(OpCodes.Stloc, _constantsStart);

        IL.MarkLabel(_loop);
        IL.Emit(OpCodes.Ldarg_1);
        PushFirstLane();
        IL.Emit(OpCodes.Ldc_I4, sizeof(double));
        IL.Emit(OpCodes.Mul);
        IL.Emit(OpCodes.Conv_U);
        IL.Emit(OpCodes.Add);
        IL.Emit(OpCodes.Stloc, _frame);
    }

    public KernelPart End()
    {
        IL.Emit(OpCodes.Ldarg_S, (byte)4);
        IL.Emit(OpCodes.Ldc_I4, vectorsInTurn);
        IL.Emit(OpCodes.Add);
        IL.Emit(OpCodes.Dup);
        IL.Emit(OpCodes.Starg_S, (byte)4);
        IL.Emit(OpCodes.Ldarg_S, (byte)5);
        IL.Emit(OpCodes.Blt, _loop);
        IL.Emit(OpCodes.Ret);
        return _method.CreateDelegate<KernelPart>(_data ??= new PartData([.. _constants], Columns));
    }

    /// <summary>Pushes the first lane of the vector whose turn it is.</summary>
    public void PushFirstLane()
    {
        IL.Emit(OpCodes.Ldarg_S, (byte)4);
        IL.Emit(OpCodes.Ldc_I4, lanes.Vectors - 1);
        IL.Emit(OpCodes.And);
        IL.Emit(OpCodes.Ldc_I4, lanes.Width);
        IL.Emit(OpCodes.Mul);
    }

    public void PushRegister(int register) => IL.Emit(OpCodes.Ldloc, _registers[register]);

    public void PopRegister(int register)
    {
        while (_registers.Count <= register)
        {
            _registers.Add(IL.DeclareLocal(_isa.Vector));
        }

        IL.Emit(OpCodes.Stloc, _registers[register]);
    }

    public void Push(Memory memory, int slot)
    {
        PushAddress(memory, slot);
        if (lanes.Width > 1 && memory != Memory.Constants)
        {
            IL.Emit(OpCodes.Ldobj, _isa.Vector);
            return;
        }

        IL.Emit(OpCodes.Ldind_R8);
        IL.Emit(OpCodes.Call, _isa.Broadcast);
    }

    /// <summary>The value to write is pushed between this and <see cref="EndWrite"/>.</summary>
    public void BeginWrite(Memory memory, int slot) => PushAddress(memory, slot);

    public void EndWrite()
    {
        if (lanes.Width > 1)
        {
            IL.Emit(OpCodes.Stobj, _isa.Vector);
            return;
        }

        IL.Emit(OpCodes.Call, _isa.FirstLane);
        IL.Emit(OpCodes.Stind_R8);
    }

    private void PushAddress(Memory memory, int slot)
    {
        // Code between loops reads and writes their rows by their addresses.
        (memory, slot) = slot >= Address.Scratch ? (Memory.Scratch, Address.OffsetOf(slot)) : (memory, slot);
        if (memory == Memory.Scratch)
        {
            IL.Emit(OpCodes.Ldarg_2);
        }
        else
        {
            IL.Emit(OpCodes.Ldloc, memory == Memory.Frame ? _frame : _constantsStart);
        }

        var stride = memory == Memory.Frame ? lanes.Count : memory == Memory.Scratch ? lanes.Width : 1;
        (slot, var vector) = Pairing.PlaceOf(slot);
        IL.Emit(OpCodes.Ldc_I4, ((slot * stride) + (vector * lanes.Width)) * sizeof(double));
        IL.Emit(OpCodes.Add);
    }
}
