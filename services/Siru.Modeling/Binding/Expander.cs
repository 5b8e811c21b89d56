using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>Writes out function calls and delayed quantities, within the limits on a model's size.</summary>
internal sealed class Expander(ExprGraph graph, bool isIndexed)
{
    private readonly int _mostOperations = isIndexed ? ModelLimits.IndexedOperations : ModelLimits.Operations;
    private readonly int _mostSteps = isIndexed ? ModelLimits.IndexedExpansionSteps : ModelLimits.ExpansionSteps;

    // An indexed statement asks the same of a large sum for each of its elements.
    private readonly Dictionary<Expr, List<Expr>> _openParts = [];
    private readonly Dictionary<Expr, Expr> _starts = [];
    private readonly Dictionary<Moment, Expr> _pasts = [];
    private long _steps;

    /// <summary>What is being expanded, for the error at a limit.</summary>
    public Place Place { get; set; }

    public void CheckSize()
    {
        if (graph.Count > _mostOperations)
        {
            throw TooLarge($"{_mostOperations} operations");
        }
    }

    public Expr Call(Expr body, Expr[] arguments) => Call(body, arguments, takesLimits: true);

    /// <summary>All that is under the roots, with the walk counted against the limit.</summary>
    public List<Expr> Nodes(IEnumerable<Expr> roots)
    {
        var nodes = Expr.PostOrder(roots);
        nodes.ForEach(_ => Step());
        return nodes;
    }

    /// <summary>How long before now a time is.</summary>
    public Expr LagOf(Expr time) => Collect(graph.Subtract(graph.Time, time));

    /// <summary>The value at another time: t is replaced, states are delayed, and delays grow.</summary>
    public Expr At(Expr value, Expr time, Expr lag)
    {
        if (value.Op == Op.State)
        {
            return graph.Delayed(value.Index, lag);
        }

        var moment = new Moment(value, time);
        return _pasts.GetValueOrDefault(moment) ?? (_pasts[moment] = Rewrite(value, (node, args) => node.Op switch
        {
            Op.Time => time,
            Op.State => graph.Delayed(node.Index, lag),
            Op.Delayed => graph.Delayed(node.Index, Collect(graph.Add(lag, args[0]))),
            _ => null,
        }));
    }

    /// <summary>The value at t = 0, with the states at their initial values.</summary>
    public Expr AtStart(Expr value) => value.Op == Op.State
        ? graph.Initial(value.Index)
        : _starts.GetValueOrDefault(value) ?? (_starts[value] = Rewrite(value, (node, _) => node.Op switch
        {
            Op.Time => graph.Constant(0),
            Op.State => graph.Initial(node.Index),
            _ => null,
        }));

    /// <summary>Counts work against the limit.</summary>
    public void Step(int count = 1)
    {
        CheckSize();
        if ((_steps += count) > _mostSteps)
        {
            throw TooLarge($"{_mostSteps} steps of expansion");
        }
    }

    /// <summary>Copies the parts of a function's body that hold an argument.</summary>
    private Expr Call(Expr body, Expr[] arguments, bool takesLimits)
    {
        var parts = _openParts.GetValueOrDefault(body)
            ?? (_openParts[body] = Expr.PostOrder([body], node => !node.DependsOn(Dependence.Symbols)));
        var copies = new Dictionary<Expr, Expr>(parts.Count);
        foreach (var node in parts)
        {
            Step();
            var args = new Expr[node.Args.Length];
            for (var i = 0; i < args.Length; i++)
            {
                args[i] = copies.GetValueOrDefault(node.Args[i], node.Args[i]);
            }

            copies[node] = node.Op switch
            {
                Op.Symbol => node.Index < arguments.Length ? arguments[node.Index] : node,
                Op.Delayed => graph.Delayed(node.Index, Collect(args[0])),
                Op.DelayedSlope => graph.DelayedSlope(node.Index, args[0]),
                Op.Divide when takesLimits && Array.TrueForAll(args, IsNearZero) && Limit(node, arguments) is { } limit => limit,
                _ => graph.Apply(node.Op, args),
            };
        }

        return copies.GetValueOrDefault(body, body);
    }

    private static bool IsNearZero(Expr value) => value.Op == Op.Constant && Math.Abs(value.Value) < 1e-14;

    /// <summary>
    /// Numbers are folded at once, so a call that comes to 0/0, as am(-40) does, takes its limit here or never. If two numbers
    /// move the quotient's terms, there is no telling which of them tends to its value.
    /// </summary>
    private Expr? Limit(Expr quotient, Expr[] arguments)
    {
        var (top, parts) = (quotient.Args[0], Expr.PostOrder([quotient]));
        if (!At(quotient.Args[1]).Is(0) || Math.Abs(At(top).Value) > At(RoundingNoise.Of(graph, [top])[0]).Value
            || parts.Exists(node => node.Op is Op.Abs or Op.Sign or Op.Min or Op.Max))
        {
            return null;
        }

        var slopes = parts
            .Where(node => node.Op == Op.Symbol && node.Index < arguments.Length && arguments[node.Index].Op == Op.Constant)
            .Select(number => Array.ConvertAll(graph.Differentiate(quotient.Args, number), At))
            .Where(pair => !Array.TrueForAll(pair, IsNearZero))
            .ToList();
        return slopes is [[var rise, var run]] ? graph.Divide(rise, run) : null;

        Expr At(Expr value) => Call(value, arguments, takesLimits: false);
    }

    private Expr Rewrite(Expr root, Func<Expr, Expr[], Expr?> replace) => graph.Rewrite([root], (node, args) =>
    {
        Step();
        return replace(node, args);
    })[0];

    /// <summary>Gathers like terms of a sum in t, so that t - (t - a - b) is a + b exactly, and plainly constant.</summary>
    private Expr Collect(Expr sum)
    {
        if (!IsOpened(sum))
        {
            return sum;
        }

        // Weights are pushed down from users to arguments, since a shared sum may be reached by exponentially many paths.
        var weights = new Dictionary<Expr, double> { [sum] = 1 };
        var opened = Expr.PostOrder([sum], node => !IsOpened(node));
        for (var i = opened.Count - 1; i >= 0; i--)
        {
            Step();
            var node = opened[i];
            weights.Remove(node, out var weight);
            for (var k = 0; k < node.Args.Length; k++)
            {
                var isNegated = node.Op == Op.Negate || (node.Op == Op.Subtract && k == 1);
                weights[node.Args[k]] = weights.GetValueOrDefault(node.Args[k]) + (isNegated ? -weight : weight);
            }
        }

        var total = graph.Constant(0);
        foreach (var term in weights.Keys.OrderBy(term => term.Id))
        {
            total = graph.Add(total, graph.Multiply(graph.Constant(weights[term]), term));
        }

        return total;

        static bool IsOpened(Expr node) => node.Op is Op.Add or Op.Subtract or Op.Negate && node.DependsOn(Dependence.Time);
    }

    private ModelTextException TooLarge(string limit) => new(Place,
        $"With its {(isIndexed ? "indices, " : "")}functions and delayed quantities written out, the model passes the limit of "
        + $"{limit}.");

    private sealed record Moment(Expr Value, Expr Time);
}
