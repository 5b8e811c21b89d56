namespace Siru.Modeling.Expressions;

/// <summary>Evaluates expressions directly, for one-off values such as defaults. Runs use compiled code.</summary>
public static class Evaluator
{
    /// <summary>The roots' values. <paramref name="leaf"/> gives time, states, parameters and delayed states.</summary>
    public static double[] Evaluate(IReadOnlyList<Expr> roots, Func<Expr, double> leaf) => Evaluate(roots, leaf, []);

    /// <summary>The same, building on and adding to the values known at this point.</summary>
    public static double[] Evaluate(IReadOnlyList<Expr> roots, Func<Expr, double> leaf, Dictionary<Expr, double> values)
    {
        foreach (var node in Expr.PostOrder(roots, values.ContainsKey))
        {
            var args = node.Args;
            values[node] = node.Op switch
            {
                Op.Constant => node.Value,
                Op.If => values[args[values[args[0]] != 0 ? 1 : 2]],
                Op.Delayed or Op.DelayedSlope => leaf(node),
                _ when args.IsEmpty => leaf(node),
                _ => node.Apply(values[args[0]], values[args[^1]]),
            };
        }

        return [.. roots.Select(root => values[root])];
    }
}
