using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

internal enum SymbolKind
{
    State,
    Parameter,
    Quantity,
    Function,
}

/// <summary>A name that a model declares.</summary>
internal sealed class Symbol(NameNode name, SymbolKind kind, int index, Statement declaration, Node body)
{
    public NameNode Name { get; } = name;

    public SymbolKind Kind { get; } = kind;

    /// <summary>Its place among the symbols of its kind.</summary>
    public int Index { get; } = index;

    public Statement Declaration { get; } = declaration;

    /// <summary>A state's rate, a parameter's default, or what a quantity or a function stands for.</summary>
    public Node Body { get; set; } = body;

    /// <summary>The body once it is bound. A function's has its arguments as <see cref="Op.Symbol"/> leaves.</summary>
    public Expr? Value { get; set; }

    public IReadOnlyList<NameNode> Arguments => (Declaration as FunctionStatement)?.Arguments ?? [];

    public string Noun => Kind switch
    {
        SymbolKind.State => "a state",
        SymbolKind.Parameter => "a parameter",
        SymbolKind.Quantity => "a named quantity",
        _ => "a function",
    };
}
