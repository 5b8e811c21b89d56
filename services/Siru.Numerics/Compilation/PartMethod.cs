using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.InteropServices;
using Siru.Modeling.Expressions;

namespace Siru.Numerics.Compilation;

/// <summary>The IL that straight code and loops have in common.</summary>
internal static class PartMethod
{
    private static readonly MethodInfo FirstElement = typeof(MemoryMarshal)
        .GetMethod(nameof(MemoryMarshal.GetArrayDataReference), 1, [Type.MakeGenericMethodParameter(0).MakeArrayType()])!;

    /// <summary>A method with the arguments of a <see cref="KernelPart"/>, after its <see cref="PartData"/>.</summary>
    public static DynamicMethod Create()
    {
        var memory = typeof(double).MakeByRefType();
        Type[] parameters = [typeof(PartData), memory, memory, typeof(IPast[]), typeof(int), typeof(int)];
        return new DynamicMethod("SiruKernel", null, parameters, typeof(PartMethod).Module, skipVisibility: true)
        {
            InitLocals = false,
        };
    }

    /// <summary>Pushes a reference to the first element of one of the data's arrays.</summary>
    public static void PushFirst(this ILGenerator il, string array)
    {
        var property = typeof(PartData).GetProperty(array)!;
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(OpCodes.Call, property.GetMethod!);
        il.Emit(OpCodes.Call, FirstElement.MakeGenericMethod(property.PropertyType.GetElementType()!));
    }

    /// <summary>Applies an instruction that is no call to its operands, each of which <paramref name="push"/> pushes.</summary>
    public static void Arithmetic(this ILGenerator il, VectorInstructions isa, Value value, Action<Value> push)
    {
        for (var i = 0; i < value.Operands.Length; i++)
        {
            push(value.Operands[i]);
            if (!isa.HasSignedFma && (value.Code, i) is (Opcode.NegatedMultiplyAdd, 0) or (Opcode.MultiplySubtract, 2))
            {
                il.Emit(OpCodes.Call, isa[Opcode.Negate]);
            }
        }

        if (value.Code is Opcode.ShiftLeft or Opcode.ShiftRight or Opcode.RotateLeft)
        {
            il.Emit(OpCodes.Ldc_I4, (int)value.Immediate);
        }

        il.Emit(OpCodes.Call, isa[value.Code]);
    }

    /// <summary>Ends a call of one of the <see cref="LaneCalls"/>, whose own first arguments have been pushed.</summary>
    public static void Dispatch(this ILGenerator il, Value value, string method, List<Column> columns)
    {
        if (value.Column is { } column && !columns.Contains(column))
        {
            columns.Add(column);
        }

        il.Emit(OpCodes.Ldc_I4, (int)value.Code);
        il.Emit(OpCodes.Ldc_I4, value.Column is null ? (int)value.Immediate : columns.IndexOf(value.Column));
        il.Emit(OpCodes.Ldarg_3);
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(OpCodes.Call, typeof(LaneCalls).GetMethod(method)!);
    }
}
