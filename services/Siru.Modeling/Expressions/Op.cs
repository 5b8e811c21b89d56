namespace Siru.Modeling.Expressions;

/// <summary>What an expression node does. Truth values are the numbers 1 and 0, and anything but 0 counts as true.</summary>
public enum Op : byte
{
    Constant,
    Time,
    State,
    Parameter,

    /// <summary>A state's value at the start of the run.</summary>
    Initial,

    /// <summary>A value that the solver supplies and holds still during a step. No model contains one.</summary>
    Symbol,

    /// <summary>White noise, while a text is being bound. No model contains one.</summary>
    Noise,

    /// <summary>A state's value in the past. The one argument is the lag.</summary>
    Delayed,

    /// <summary>The slope of <see cref="Delayed"/>. Only differentiation makes one.</summary>
    DelayedSlope,

    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Negate,

    Less,
    LessOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
    Not,
    If,

    Min,
    Max,
    Abs,
    Sign,
    Floor,

    /// <summary>a - b floor(a/b), which takes the sign of b.</summary>
    Mod,

    /// <summary>How many of a <see cref="Column"/>'s rising values are at most the second argument.</summary>
    Piece,

    /// <summary>A <see cref="Column"/>'s value at the place that the second argument gives.</summary>
    Entry,

    Sqrt,
    Cbrt,
    Exp,
    Log,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Atan2,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    Erf,
    Erfc,
    LogGamma,
    Digamma,

    /// <summary>Bessel functions take the order, then the argument.</summary>
    BesselJ,
    BesselY,
    BesselI,
}
