using Siru.Modeling.Expressions;
using Siru.Numerics.Lowering;

namespace Siru.Numerics.Switching;

/// <summary>Estimates how far rounding can move an expression: a few last digits of the terms that cancel in it.</summary>
internal static class RoundingNoise
{
    public static Expr[] Of(ExprGraph graph, Expr[] roots)
    {
        var sizes = new Dictionary<Expr, Expr>();
        foreach (var node in Expr.PostOrder(roots))
        {
            var args = node.Args;
            sizes[node] = node.Op switch
            {
                Op.Add or Op.Subtract => graph.Add(sizes[args[0]], sizes[args[1]]),
                Op.Multiply => graph.Multiply(sizes[args[0]], sizes[args[1]]),
                Op.Divide => graph.Divide(sizes[args[0]], graph.Apply(Op.Abs, args[1])),
                Op.Negate => sizes[args[0]],
                Op.If => graph.If(args[0], sizes[args[1]], sizes[args[2]]),
                _ => graph.Apply(Op.Abs, node),
            };
        }

        return Array.ConvertAll(roots, root => graph.Multiply(graph.Constant(4 * Instants.Epsilon), sizes[root]));
    }
}
