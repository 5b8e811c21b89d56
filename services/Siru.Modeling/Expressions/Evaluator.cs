namespace Siru.Modeling.Expressions;

/// <summary>Evaluates expressions directly, for one-off values such as defaults. Runs use compiled code.</summary>
public static class Evaluator
{
    /// <summary>The roots' values. <paramref name="leaf"/> gives time, states, parameters and delayed states.</summary>
    public static double[] Evaluate(IReadOnlyList<Expr> roots, Func<Expr, double> leaf)
    {
        var values = new Dictionary<Expr, double>();
        foreach (var node in Expr.PostOrder(roots))
        {
            var args = node.Args;
            values[node] = node.Op switch
            {
                Op.Constant => node.Value,
                Op.If => values[args[values[args[0]] != 0 ? 1 : 2]],
                Op.Delayed or Op.DelayedSlope => leaf(node),
                _ when args.IsEmpty => leaf(node),
                _ => ScalarMath.Apply(node.Op, values[args[0]], values[args[^1]]),
            };
        }

        return [.. roots.Select(root => values[root])];
    }
}
