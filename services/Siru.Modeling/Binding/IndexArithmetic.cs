using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>Works out what rests on indices and plain numbers alone, such as a subscript, without adding to the graph.</summary>
internal sealed class IndexArithmetic(Scope scope, Func<string, int?> numberOfLabel)
{
    private readonly Dictionary<Symbol, double> _numbers = [];
    private ExprGraph? _scratch;
    private int _depth;

    /// <summary>The value, or NaN if the expression holds anything else.</summary>
    public double Of(Node node)
    {
        var value = ++_depth > ModelLimits.Nesting ? double.NaN : node switch
        {
            NameNode { IsIndexed: false } name => Name(name),
            NumberNode number => number.Value,
            ChainNode chain => Chain(chain),
            UnaryNode { Operator: Operator.Negate } sign => -Of(sign.Operand),
            UnaryNode negation => Apply(Op.Equal, Of(negation.Operand), 0),
            CallNode call when scope.Find(call.Function.Key) is null => Call(call),
            _ => double.NaN,
        };
        _depth--;
        return value;
    }

    /// <summary>The first name that is neither a number nor a quantity, which might come to one.</summary>
    public NameNode? Culprit(Node node) => node
        .Descendants(part => part is NameNode or CallNode { Function.Key: "sum" or "mean" or "prod" })
        .OfType<NameNode>()
        .FirstOrDefault(name => scope.Arguments.ContainsKey(name.Key)
            || (scope.Find(name.Key)?.Kind != SymbolKind.Quantity && double.IsNaN(Of(name))));

    /// <summary>Whether a factor is a condition that the indices make false, as (i > 1) is in (i > 1) u[i - 1].</summary>
    public bool IsFalse(Node factor) => factor is ChainNode { Precedence: <= Precedence.Comparison } && Of(factor) == 0;

    /// <summary>The number of 'old' in age == old, even if the model or another index has that name too.</summary>
    public int? ComparedLabel(ChainNode chain, Node operand) =>
        chain is { Precedence: Precedence.Comparison, First: NameNode a, Links: [{ Operand: NameNode b }] }
        && operand is NameNode { IsIndexed: false } name
            ? scope.Find((ReferenceEquals(name, a) ? b : a).Key)?.Variable?.Labels?.NumberOf(name.Key)
            : null;

    private static double Apply(Op op, double a, double b) =>
        double.IsNaN(a) || double.IsNaN(b) ? double.NaN : ScalarMath.Apply(op, a, b);

    private double Name(NameNode name)
    {
        switch (scope.Find(name.Key))
        {
            case var _ when scope.Arguments.Count > 0 && scope.Arguments.ContainsKey(name.Key):
                return double.NaN;
            case { Variable: { } index }:
                return index.Value ?? double.NaN;
            case { Kind: SymbolKind.Quantity, Name.IsIndexed: false } quantity:
                if (!_numbers.TryGetValue(quantity, out var value))
                {
                    _numbers[quantity] = double.NaN;
                    _numbers[quantity] = value = Of(quantity.Definitions[0].Body);
                }

                return value;
            case null:
                return numberOfLabel(name.Key) ?? (name.Key == "pi" ? Math.PI : double.NaN);
            default:
                return double.NaN;
        }
    }

    private double Chain(ChainNode chain)
    {
        var (left, all, isComparison) = (Operand(chain.First), 1.0, chain.Precedence == Precedence.Comparison);
        for (var i = 0; i < chain.Links.Count && !double.IsNaN(left); i++)
        {
            var (right, (op, isSwapped)) = (Operand(chain.Links[i].Operand), ExpressionBinder.OpOf(chain.Links[i].Operator));
            var result = isSwapped ? Apply(op, right, left) : Apply(op, left, right);
            (left, all) = isComparison ? (right, all * result) : (result, result);
        }

        return double.IsNaN(left) ? left : all;

        double Operand(Node node) => ComparedLabel(chain, node) ?? Of(node);
    }

    private double Call(CallNode call)
    {
        if (call is { Function.Key: "mod", Arguments: [var a, var b] })
        {
            return Apply(Op.Mod, Of(a), Of(b));
        }

        if (BuiltIns.Find(call.Function.Key) is not { } builtIn || !builtIn.Takes(call.Arguments.Count))
        {
            return double.NaN;
        }

        var values = call.Arguments.Select(Of).ToArray();
        _scratch = _scratch is { Count: < 1_000 } ? _scratch : new ExprGraph();
        return values.Any(double.IsNaN) ? double.NaN : builtIn.Build(_scratch, Array.ConvertAll(values, _scratch.Constant)).Value;
    }
}
