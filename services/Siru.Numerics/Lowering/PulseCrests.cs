using Siru.Modeling.Expressions;

namespace Siru.Numerics.Lowering;

/// <summary>
/// A smooth pulse such as exp(-((t - 5)/0.001)^2) has no condition, and a long step can miss it altogether. These are
/// the crests and midpoints of steep functions: a step that ends on one shows the pulse to the error control.
/// </summary>
internal static class PulseCrests
{
    /// <summary>Functions whose zeros are the crests of expressions that have no switch left in them.</summary>
    public static IEnumerable<Expr> Of(ExprGraph graph, IReadOnlyList<Expr> roots)
    {
        var quotients = MayBeZeroOverZero(roots);
        foreach (var node in Expr.PostOrder(roots, node => !node.DependsOn(Dependence.Varying) || quotients.Contains(node)))
        {
            var inner = node.Op switch
            {
                Op.Exp or Op.Tanh or Op.Cosh or Op.Atan or Op.Erf or Op.Erfc => node.Args[0],
                Op.Power when node.Args[1].DependsOn(Dependence.Time) => node.Args[1],
                Op.Power when node.Args[1] is not { Op: Op.Constant, Value: < 8 } => node.Args[0],
                _ => null,
            };
            if (inner is not null && (inner.Dependence & Dependence.Varying) == Dependence.Time)
            {
                var slope = graph.Differentiate([inner], graph.Time)[0];
                if (WithoutFactors(slope.DependsOn(Dependence.Time) ? slope : inner) is { Op: not Op.Exp } mark)
                {
                    yield return mark;
                }
            }
            else if (node.Op == Op.Exp && WithoutFactors(node.Args[0]) is { Op: Op.Power, Args: [var distance, var two] }
                && two.Is(2))
            {
                // Of the functions of the state only the bell is marked; the others are too common to stop at.
                yield return WithoutFactors(distance);
            }
        }
    }

    // A step must not end where sin(t)/t, say, is undefined.
    private static HashSet<Expr> MayBeZeroOverZero(IReadOnlyList<Expr> roots)
    {
        var (positive, quotients) = (new HashSet<Expr>(), new HashSet<Expr>());
        foreach (var node in Expr.PostOrder(roots, node => !node.DependsOn(Dependence.Time)))
        {
            if (node.Op is Op.Exp or Op.Cosh || (node.Op is Op.Add or Op.Multiply or Op.Power && node.Args.All(IsPositive)))
            {
                positive.Add(node);
            }

            if (node.Op == Op.Divide && !IsPositive(node.Args[1]))
            {
                quotients.Add(node);
            }
        }

        return quotients;

        bool IsPositive(Expr node) => !node.DependsOn(Dependence.Time) || positive.Contains(node);
    }

    // Factors that cannot change sign do not move the zeros.
    private static Expr WithoutFactors(Expr node)
    {
        while (node.Op is Op.Negate or Op.Multiply or Op.Divide)
        {
            var moving = node.Args.Where(arg => arg.DependsOn(Dependence.Varying) && arg.Op != Op.Exp).ToList();
            if (moving.Count > 1)
            {
                break;
            }

            node = moving.Count == 1 ? moving[0] : node.Args[0];
        }

        return node;
    }
}
