using Siru.Modeling.Expressions;

namespace Siru.Numerics.Lowering;

/// <summary>
/// Finds states whose rates are proportional to them, as a population's is. Such a state can fall by many powers of ten
/// and come back, so its small values matter, and they carry no rounding noise from the larger states.
/// </summary>
internal static class Vanishing
{
    /// <summary>Whether every term in these states' rates has one of them as a factor.</summary>
    public static bool Together(IReadOnlyList<int> states, IReadOnlyList<Expr> rates)
    {
        var vanishing = new HashSet<Expr>();
        Expr[] roots = [.. states.Select(state => rates[state])];
        foreach (var node in Expr.PostOrder(roots, node => !node.DependsOn(Dependence.State)))
        {
            if (node.Op switch
            {
                Op.State => states.Contains(node.Index),
                Op.Negate => Vanishes(node.Args[0]),
                Op.Multiply => Vanishes(node.Args[0]) || Vanishes(node.Args[1]),
                Op.Add or Op.Subtract or Op.If => Vanishes(node.Args[^2]) && Vanishes(node.Args[^1]),
                Op.Divide => Vanishes(node.Args[0]) && IsPlainDivisor(node.Args[1]),
                Op.Power => Vanishes(node.Args[0]) && node.Args[1] is { Op: Op.Constant, Value: >= 1 },
                _ => false,
            })
            {
                vanishing.Add(node);
            }
        }

        return Array.TrueForAll(roots, root => vanishing.Contains(root));

        bool Vanishes(Expr node) => node.Is(0) || vanishing.Contains(node);

        // x/abs(x) or x/sqrt(x) does not vanish in proportion.
        bool IsPlainDivisor(Expr node) =>
            !node.DependsOn(Dependence.State) || (node.Op is Op.Add or Op.Subtract or Op.State && !Vanishes(node));
    }
}
