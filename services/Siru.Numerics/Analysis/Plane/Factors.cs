using Siru.Modeling.Expressions;

namespace Siru.Numerics.Analysis;

/// <summary>
/// Splits a rate into factors. A contour of a x - b x y rounds off the corner where its two branches cross, and one of x² finds
/// nothing at all; traced one by one, x and a - b y are exact.
/// </summary>
internal static class Factors
{
    private const int MaxFactors = 24;

    /// <summary>The different factors at whose zeros the rate may vanish.</summary>
    public static List<Expr> Of(ExprGraph graph, Expr rate)
    {
        var factors = new Dictionary<Expr, List<Expr>>();
        foreach (var node in Expr.PostOrder([rate]))
        {
            var args = node.Args;
            List<Expr> split = node.Op switch
            {
                Op.Multiply => [.. factors[args[0]], .. factors[args[1]]],
                Op.Negate => [graph.Constant(-1), .. factors[args[0]]],
                Op.Divide => [graph.Divide(graph.Constant(1), args[1]), .. factors[args[0]]],
                Op.Power when args[1] is { Op: Op.Constant, Value: 2 or 3 or 4 or 5 or 6 } =>
                    [.. Enumerable.Repeat(factors[args[0]], (int)args[1].Value).SelectMany(list => list)],
                Op.Add or Op.Subtract => OfSum(graph, node, factors[args[0]], factors[args[1]]),
                _ => [node],
            };
            factors[node] = split.Count <= MaxFactors ? split : [node];
        }

        return [.. factors[rate].Select(Base)
            .Where(factor => factor.DependsOn(Dependence.State) && factor.Op is not (Op.Divide or Op.Exp)).Distinct()];
    }

    // These vanish where their argument does, but without changing sign.
    private static Expr Base(Expr factor) => factor.Op is Op.Abs or Op.Power ? factor.Args[0] : factor;

    private static List<Expr> OfSum(ExprGraph graph, Expr sum, List<Expr> left, List<Expr> right)
    {
        var (common, onlyLeft, onlyRight) = (new List<Expr>(), new List<Expr>(), right.ToList());
        foreach (var factor in left)
        {
            (onlyRight.Remove(factor) ? common : onlyLeft).Add(factor);
        }

        return common.Count == 0 ? [sum] : [.. common, graph.Apply(sum.Op, Product(onlyLeft), Product(onlyRight))];

        Expr Product(List<Expr> factors) => factors.Aggregate(graph.Constant(1), graph.Multiply);
    }
}
