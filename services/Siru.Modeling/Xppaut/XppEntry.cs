namespace Siru.Modeling.Xppaut;

internal enum XppKind
{
    Comment,
    Parameter,

    /// <summary>A constant that the user cannot set.</summary>
    Number,

    /// <summary>!name=formula, which follows the parameters.</summary>
    Derived,
    Fixed,
    Function,
    Wiener,
    Equation,
    Aux,
    Init,

    /// <summary>x(0)=formula: its leading number is the initial value, and the whole of it is the history.</summary>
    InitAndHistory,

    /// <summary>x[1..4](0)=formula, which is evaluated, and is no history.</summary>
    InitFormula,

    /// <summary>Its name is the sign and the condition, and its body the actions.</summary>
    Event,
    Set,
    Option,
}

/// <summary>One statement of an .ode file, or one item of a list, with its formula still unread.</summary>
/// <param name="Order">Its position among the entries.</param>
/// <param name="Kind">What it is.</param>
/// <param name="Name">What stands on the left.</param>
/// <param name="Body">What stands on the right.</param>
/// <param name="Arguments">A function's arguments.</param>
internal sealed record XppEntry(int Order, XppKind Kind, XppText Name, XppText Body, IReadOnlyList<XppText> Arguments)
{
    /// <summary>A table is a function of t. Its body is a formula if it has a <see cref="Grid"/>, or a file's name.</summary>
    public bool IsTable { get; init; }

    /// <summary>Whether an equation is written x(t+1)=...</summary>
    public bool IsMap { get; init; }

    public XppGrid? Grid { get; init; }

    public bool NamesFile => IsTable && Grid is null;

    /// <summary>Whether it declares a name that formulas can use.</summary>
    public bool Declares => Kind is >= XppKind.Parameter and <= XppKind.Equation;
}
