namespace Siru.Modeling.Expressions;

/// <summary>Estimates how far rounding can move an expression: a few last digits of the terms that cancel in it.</summary>
public static class RoundingNoise
{
    private const double LastDigits = 4 * 2.220446049250313e-16;

    public static Expr[] Of(ExprGraph graph, IReadOnlyList<Expr> roots)
    {
        var sizes = new ExprMap<Expr>();
        foreach (var node in Expr.PostOrder(roots))
        {
            var args = node.Args;
            sizes[node] = node.Op switch
            {
                Op.Add or Op.Subtract => graph.Add(sizes[args[0]], sizes[args[1]]),
                Op.Multiply => graph.Multiply(sizes[args[0]], sizes[args[1]]),
                Op.Divide => graph.Divide(sizes[args[0]], Abs(args[1])),
                Op.Negate => sizes[args[0]],
                Op.If => graph.If(args[0], sizes[args[1]], sizes[args[2]]),

                // These have zeros at which the argument's last digits are all that is left.
                Op.Log or Op.Log10 => graph.Add(Abs(node), graph.Constant(1)),
                Op.Sin or Op.Cos => graph.Add(Abs(node), sizes[args[0]]),
                _ => Abs(node),
            };
        }

        return [.. roots.Select(root => graph.Multiply(graph.Constant(LastDigits), sizes[root]))];

        Expr Abs(Expr node) => graph.Apply(Op.Abs, node);
    }
}
