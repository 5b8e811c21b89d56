using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Siru.Numerics.Compilation;

/// <summary>
/// The JIT's intrinsics for one vector width. A single trajectory uses 128-bit vectors too, with both halves alike: they
/// are as quick as scalars, choose without branching, and leave one kind of code to emit.
/// </summary>
internal sealed class VectorInstructions
{
    private static readonly ConcurrentDictionary<Type, VectorInstructions> ByType = new();

    private readonly Type _functions;
    private readonly MethodInfo?[] _methods = new MethodInfo?[(int)Opcode.Call];

    private VectorInstructions(Type vector, Type functions)
    {
        (Vector, _functions) = (vector, functions);
        Broadcast = Function("Create", typeof(double));
        FirstLane = Function("ToScalar", vector);
    }

    public Type Vector { get; }

    public MethodInfo Broadcast { get; }

    public MethodInfo FirstLane { get; }

    /// <summary>Whether a fused instruction can change an operand's sign itself. If not, the caller negates it first.</summary>
    public bool HasSignedFma => _functions == typeof(Vector512) ? Avx512F.IsSupported : Fma.IsSupported;

    public MethodInfo this[Opcode code] => _methods[(int)code] ??= code switch
    {
        Opcode.Add => Operator("op_Addition", Vector, Vector),
        Opcode.Subtract => Operator("op_Subtraction", Vector, Vector),
        Opcode.Multiply => Operator("op_Multiply", Vector, Vector),
        Opcode.Divide => Operator("op_Division", Vector, Vector),
        Opcode.Negate => Operator("op_UnaryNegation", Vector),
        Opcode.And => Operator("op_BitwiseAnd", Vector, Vector),
        Opcode.Or => Operator("op_BitwiseOr", Vector, Vector),
        Opcode.Xor => Operator("op_ExclusiveOr", Vector, Vector),
        Opcode.AddBits => typeof(VectorBits).GetMethod(nameof(VectorBits.Add), [Vector, Vector])!,
        Opcode.RotateLeft => typeof(VectorBits).GetMethod(nameof(VectorBits.RotateLeft), [Vector, typeof(int)])!,
        Opcode.Not => Operator("op_OnesComplement", Vector),
        Opcode.ShiftLeft => Operator("op_LeftShift", Vector, typeof(int)),
        Opcode.ShiftRight => Operator("op_UnsignedRightShift", Vector, typeof(int)),
        Opcode.NegatedMultiplyAdd when HasSignedFma => SignedFma("MultiplyAddNegated"),
        Opcode.MultiplySubtract when HasSignedFma => SignedFma("MultiplySubtract"),
        Opcode.MultiplyAdd or Opcode.NegatedMultiplyAdd or Opcode.MultiplySubtract =>
            Function("MultiplyAddEstimate", Vector, Vector, Vector),
        Opcode.Abs => Function("Abs", Vector),
        Opcode.Sqrt => Function("Sqrt", Vector),
        Opcode.Floor => Function("Floor", Vector),
        Opcode.Min => Function("Min", Vector, Vector),
        Opcode.Max => Function("Max", Vector, Vector),
        Opcode.MinNative => Function("MinNative", Vector, Vector),
        Opcode.MaxNative => Function("MaxNative", Vector, Vector),
        Opcode.Less => Function("LessThan", Vector, Vector),
        Opcode.LessOrEqual => Function("LessThanOrEqual", Vector, Vector),
        Opcode.Equal => Function("Equals", Vector, Vector),
        Opcode.Select => Function("ConditionalSelect", Vector, Vector, Vector),
        _ => throw new ArgumentOutOfRangeException(nameof(code), code, "Not a vector instruction."),
    };

    public static VectorInstructions For(int width)
    {
        var (vector, functions) = width switch
        {
            8 => (typeof(Vector512<double>), typeof(Vector512)),
            4 => (typeof(Vector256<double>), typeof(Vector256)),
            _ => (typeof(Vector128<double>), typeof(Vector128)),
        };
        return ByType.GetOrAdd(vector, _ => new VectorInstructions(vector, functions));
    }

    private MethodInfo SignedFma(string name) => _functions == typeof(Vector512)
        ? typeof(Avx512F).GetMethod("Fused" + name, [Vector, Vector, Vector])!
        : typeof(Fma).GetMethod(name, [Vector, Vector, Vector])!;

    private MethodInfo Operator(string name, params Type[] parameters) => Vector.GetMethod(name, parameters)!;

    private MethodInfo Function(string name, params Type[] parameters) =>
        _functions.GetMethod(name, genericParameterCount: 0, parameters)
        ?? _functions.GetMember(name, BindingFlags.Public | BindingFlags.Static).Cast<MethodInfo>()
            .Single(method => method.IsGenericMethod && method.GetParameters().Length == parameters.Length)
            .MakeGenericMethod(typeof(double));
}
