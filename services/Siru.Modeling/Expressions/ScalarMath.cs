using MathNet.Numerics;

namespace Siru.Modeling.Expressions;

/// <summary>The meaning of every operator and function, on plain numbers.</summary>
public static class ScalarMath
{
    /// <summary>Applies an operation of one or two arguments; one of one argument ignores <paramref name="b"/>.</summary>
    public static double Apply(Op op, double a, double b) => op switch
    {
        Op.Add => a + b,
        Op.Subtract => a - b,
        Op.Multiply => a * b,
        Op.Divide => a / b,
        Op.Power => Math.Pow(a, b),
        Op.Negate => -a,
        Op.Less => a < b ? 1 : 0,
        Op.LessOrEqual => a <= b ? 1 : 0,
        Op.Equal => a == b ? 1 : 0,
        Op.NotEqual => a != b ? 1 : 0,
        Op.And => a != 0 && b != 0 ? 1 : 0,
        Op.Or => a != 0 || b != 0 ? 1 : 0,
        Op.Not => a == 0 ? 1 : 0,
        Op.Min => Math.Min(a, b),
        Op.Max => Math.Max(a, b),
        Op.Abs => Math.Abs(a),
        Op.Sign => a > 0 ? 1 : a < 0 ? -1 : a,
        Op.Floor => Math.Floor(a),
        Op.Mod => a - (b * Math.Floor(a / b)),
        Op.Sqrt => Math.Sqrt(a),
        Op.Cbrt => Math.Cbrt(a),
        Op.Exp => Math.Exp(a),
        Op.Log => Math.Log(a),
        Op.Log10 => Math.Log10(a),
        Op.Sin => Math.Sin(a),
        Op.Cos => Math.Cos(a),
        Op.Tan => Math.Tan(a),
        Op.Asin => Math.Asin(a),
        Op.Acos => Math.Acos(a),
        Op.Atan => Math.Atan(a),
        Op.Atan2 => Math.Atan2(a, b),
        Op.Sinh => Math.Sinh(a),
        Op.Cosh => Math.Cosh(a),
        Op.Tanh => Math.Tanh(a),
        Op.Asinh => Math.Asinh(a),
        Op.Acosh => Math.Acosh(a),
        Op.Atanh => Math.Atanh(a),
        _ => Special(op, a, b),
    };

    // Apart from the rest, so that MathNet is loaded only for a model that needs it.
    private static double Special(Op op, double a, double b) => op switch
    {
        Op.Erf => SpecialFunctions.Erf(a),
        Op.Erfc => SpecialFunctions.Erfc(a),
        Op.LogGamma => SpecialFunctions.GammaLn(a),
        Op.Digamma => a < -1e6 ? double.NaN : SpecialFunctions.DiGamma(a),
        Op.BesselJ or Op.BesselY or Op.BesselI when !(Math.Abs(a) < 1e4 && double.IsFinite(b)) => double.NaN,
        Op.BesselJ => SpecialFunctions.BesselJ(a, b),
        Op.BesselY => SpecialFunctions.BesselY(a, b),
        Op.BesselI => SpecialFunctions.BesselI(a, b),
        _ => throw new ArgumentOutOfRangeException(nameof(op), op, "Not an operation on numbers."),
    };
}
