using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

internal enum SymbolKind
{
    State,
    Parameter,
    Quantity,
    Noise,
    Function,
    Index,
}

/// <summary>A statement that gives a value to a name, or to some of its elements.</summary>
internal sealed record Definition(Statement Statement, NameNode Target, Node Body);

/// <summary>A name that a model declares. An indexed one has many elements, and any other has one.</summary>
internal sealed class Symbol(NameNode name, SymbolKind kind, Statement declaration)
{
    public NameNode Name { get; } = name;

    public SymbolKind Kind { get; } = kind;

    /// <summary>The first statement that declares it.</summary>
    public Statement Declaration { get; } = declaration;

    /// <summary>A state's equations or flows, a parameter's defaults, or what a quantity or a function stands for.</summary>
    public List<Definition> Definitions { get; } = [];

    /// <summary>The place of its first element among those of its kind.</summary>
    public int Index { get; set; }

    /// <summary>The elements of an indexed name.</summary>
    public Shape? Shape { get; set; }

    public int Count => (int)(Shape?.Size ?? 1);

    /// <summary>Which definition each element has, unless it has flows.</summary>
    public Coverage? Coverage { get; set; }

    /// <summary>The elements beyond a state's ends that are defined as quantities, such as u[0] = 0.</summary>
    public Symbol? Boundary { get; set; }

    public IndexVariable? Variable { get; set; }

    /// <summary>Each element's body once it is bound. A function's has its arguments as <see cref="Op.Symbol"/> leaves.</summary>
    public Expr?[] Values { get; set; } = [];

    /// <summary>The same for a name with no index.</summary>
    public Expr? Value
    {
        get => Values[0];
        set => Values[0] = value;
    }

    /// <summary>Which elements of an indexed name some expression uses.</summary>
    public bool[]? IsUsed { get; set; }

    public bool HasFlows => Declaration is FlowStatement;

    /// <summary>The name as it would be written for all of its elements: S[i].</summary>
    public string Pattern =>
        Shape is null ? Name.Text : $"{Name.Text}[{string.Join(", ", Shape.Ranges.Select(range => range.Name))}]";

    public IReadOnlyList<NameNode> Arguments => (Declaration as FunctionStatement)?.Arguments ?? [];

    public string Noun => Kind switch
    {
        SymbolKind.State => "a state",
        SymbolKind.Parameter => "a parameter",
        SymbolKind.Quantity => "a named quantity",
        SymbolKind.Noise => "a noise",
        SymbolKind.Index => "an index",
        _ => "a function",
    };

    public string NameOf(int element) => Shape?.NameOf(Name.Text, element) ?? Name.Text;
}
