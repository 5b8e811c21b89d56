using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling;

/// <summary>Writes expressions that were derived from a model in the model's own names, for people to read.</summary>
public sealed class FormulaText
{
    private const int MostNodes = 60;

    private readonly Model _model;
    private readonly Dictionary<Expr, string> _quantities = [];
    private int _nodes;

    /// <param name="model">The model.</param>
    /// <param name="graph">The graph of the expressions to write.</param>
    public FormulaText(Model model, ExprGraph graph)
    {
        _model = model;
        foreach (var (value, quantity) in graph.Rewrite([.. model.Quantities.Select(each => each.Value)]).Zip(model.Quantities))
        {
            if (!value.Args.IsEmpty)
            {
                _quantities.TryAdd(value, quantity.Name);
            }
        }
    }

    public string Of(Expr expression)
    {
        _nodes = 0;
        return SiruPrinter.Print(Spelt(expression));
    }

    private static NameNode Name(string text) => new(Place.Start, text);

    private Node ToNode(Expr node) =>
        ++_nodes > MostNodes ? Name("…") : _quantities.TryGetValue(node, out var name) ? Name(name) : Spelt(node);

    private Node Spelt(Expr node) => node.Op switch
    {
        Op.Constant => Name(FormattableString.Invariant($"{node.Value:g6}")),
        Op.Time => Name(NameNode.Time),
        Op.State => Name(_model.States[node.Index].Name),
        Op.Parameter => Name(_model.Parameters[node.Index].Name),
        Op.Initial => new ValueAtNode(Place.Start, Name(_model.States[node.Index].Name), null),
        Op.Delayed => new ValueAtNode(Place.Start, Name(_model.States[node.Index].Name),
            ChainNode.Of(Name(NameNode.Time), Operator.Subtract, ToNode(node.Args[0]))),
        Op.Negate => new UnaryNode(Place.Start, Operator.Negate, ToNode(node.Args[0])),
        Op.Multiply => Factors(node).OrderBy(Rank).Select(ToNode).Aggregate((a, b) => Joined(a, Operator.Multiply, b)),
        _ when Enum.TryParse<Operator>($"{node.Op}", out var op) && node.Args is [var left, var right] =>
            Joined(ToNode(left), op, ToNode(right)),
        _ => new CallNode(Place.Start, Name($"{node.Op}".ToLowerInvariant()), [.. node.Args.Select(ToNode)]),
    };

    private List<Expr> Factors(Expr product)
    {
        List<Expr> factors = [.. product.Args];
        while (factors.Count < MostNodes
            && factors.FindIndex(factor => factor.Op == Op.Multiply && !_quantities.ContainsKey(factor)) is >= 0 and var i)
        {
            factors = [.. factors[..i], .. factors[i].Args, .. factors[(i + 1)..]];
        }

        return factors;
    }

    // The graph forgets the order of factors, so they get the usual one: numbers, coefficients, then the states.
    private static int Rank(Expr factor) =>
        factor.Op is Op.State or Op.Delayed ? 3 + factor.Index
        : factor.DependsOn(Dependence.State | Dependence.Past) ? 2
        : factor.Op == Op.Constant ? 0 : 1;

    // Sums and products are flattened, so that they are written without needless brackets.
    private static Node Joined(Node left, Operator op, Node right)
    {
        var isFlat = op.Precedence() is Precedence.Sum or Precedence.Product;
        var (first, before) = isFlat && left is ChainNode head && head.Precedence == op.Precedence()
            ? (head.First, head.Links)
            : (left, []);
        return op is Operator.Add or Operator.Multiply && right is ChainNode tail && tail.Precedence == op.Precedence()
            ? ChainNode.Of(first, [.. before, new Link(op, tail.First), .. tail.Links])
            : ChainNode.Of(first, [.. before, new Link(op, right)]);
    }
}
