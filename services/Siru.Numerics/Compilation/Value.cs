using Siru.Modeling.Expressions;

namespace Siru.Numerics.Compilation;

internal enum Opcode
{
    Constant,
    Load,
    Store,
    Add,
    Subtract,
    Multiply,
    Divide,
    MultiplyAdd,
    NegatedMultiplyAdd,
    MultiplySubtract,
    Negate,
    Abs,
    Sqrt,
    Floor,
    Min,
    Max,
    MinNative,
    MaxNative,
    Less,
    LessOrEqual,
    Equal,
    And,
    Or,
    Xor,
    Not,
    Select,
    ShiftLeft,
    ShiftRight,
    RotateLeft,

    /// <summary>The sum of two values' bits, as whole numbers modulo 2^64.</summary>
    AddBits,

    /// <summary>A library function, called lane by lane.</summary>
    Call,

    /// <summary>The same, where a loop may use <see cref="VectorMath"/>.</summary>
    QuickCall,

    /// <summary>Look-ups in a table, lane by lane.</summary>
    Piece,
    Entry,

    /// <summary>A look-up in the recorded past, lane by lane.</summary>
    Past,
    PastSlope,
}

/// <summary>
/// One instruction of a kernel, and the value it gives in every lane. The operators write further instructions, so a
/// numerical method is stated once, as arithmetic, and compiled for any vector width. A comparison gives a mask of bits.
/// </summary>
internal sealed class Value(KernelBuilder builder, Opcode code, long immediate, Value[] operands)
{
    public KernelBuilder Builder { get; } = builder;

    public Opcode Code { get; } = code;

    /// <summary>A constant's bits, a slot, a shift, a function or a channel of the past.</summary>
    public long Immediate { get; } = immediate;

    public Value[] Operands { get; } = operands;

    /// <summary>What a look-up in a table reads.</summary>
    public Column? Column { get; init; }

    /// <summary>The place in the builder's list.</summary>
    public int Index { get; set; }

    public bool IsCall => Code >= Opcode.Call;

    public static Value operator +(Value a, Value b) => a.Then(Opcode.Add, b);

    public static Value operator +(Value a, double b) => a + a.Builder.Constant(b);

    public static Value operator -(Value a, Value b) => a.Then(Opcode.Subtract, b);

    public static Value operator -(Value a, double b) => a - a.Builder.Constant(b);

    public static Value operator -(double a, Value b) => b.Builder.Constant(a) - b;

    public static Value operator -(Value a) => a.Then(Opcode.Negate);

    public static Value operator *(Value a, Value b) => a.Then(Opcode.Multiply, b);

    public static Value operator *(Value a, double b) => b == 1 ? a : a * a.Builder.Constant(b);

    public static Value operator /(Value a, Value b) => a.Then(Opcode.Divide, b);

    public static Value operator <(Value a, Value b) => a.Then(Opcode.Less, b);

    public static Value operator >(Value a, Value b) => b < a;

    public static Value operator <(Value a, double b) => a < a.Builder.Constant(b);

    public static Value operator >(Value a, double b) => a > a.Builder.Constant(b);

    public static Value operator <=(Value a, Value b) => a.Then(Opcode.LessOrEqual, b);

    public static Value operator >=(Value a, Value b) => b <= a;

    public static Value operator <=(Value a, double b) => a <= a.Builder.Constant(b);

    public static Value operator >=(Value a, double b) => a >= a.Builder.Constant(b);

    public static Value operator &(Value a, Value b) => a.Then(Opcode.And, b);

    public static Value operator |(Value a, Value b) => a.Then(Opcode.Or, b);

    public static Value operator ^(Value a, Value b) => a.Then(Opcode.Xor, b);

    public static Value operator !(Value a) => a.Then(Opcode.Not);

    public static Value operator <<(Value a, int bits) => a.Builder.Emit(Opcode.ShiftLeft, bits, a);

    public static Value operator >>>(Value a, int bits) => a.Builder.Emit(Opcode.ShiftRight, bits, a);

    public Value RotateLeft(int bits) => Builder.Emit(Opcode.RotateLeft, bits, this);

    public Value Is(Value other) => Then(Opcode.Equal, other);

    public Value Is(double other) => Is(Builder.Constant(other));

    public Value Abs() => Then(Opcode.Abs);

    public Value Floor() => Then(Opcode.Floor);

    /// <summary>The quick minimum, whose result for a NaN is the processor's choice.</summary>
    public Value AtMost(Value limit) => Then(Opcode.MinNative, limit);

    public Value AtMost(double limit) => AtMost(Builder.Constant(limit));

    public Value AtLeast(Value limit) => Then(Opcode.MaxNative, limit);

    public Value AtLeast(double limit) => AtLeast(Builder.Constant(limit));

    /// <summary>this × factor + addend, rounded once where the processor has FMA.</summary>
    public Value MultiplyAdd(Value factor, Value addend) => Builder.Emit(Opcode.MultiplyAdd, 0, this, factor, addend);

    public Value MultiplyAdd(double factor, Value addend) => MultiplyAdd(Builder.Constant(factor), addend);

    public Value MultiplyAdd(double factor, double addend) => MultiplyAdd(factor, Builder.Constant(addend));

    /// <summary>Chooses lane by lane, with this as the mask.</summary>
    public Value Select(Value then, Value otherwise) => Builder.Emit(Opcode.Select, 0, this, then, otherwise);

    public Value Select(double then, Value otherwise) => Select(Builder.Constant(then), otherwise);

    public Value Then(Opcode code) => Builder.Emit(code, 0, this);

    public Value Then(Opcode code, Value other) => Builder.Emit(code, 0, this, other);
}
