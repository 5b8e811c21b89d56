using Siru.Modeling.Expressions;

namespace Siru.Numerics.Lowering;

/// <summary>
/// Finds states whose rates are proportional to them, as a population's is. Such a state can fall by many powers of ten
/// and come back, so its small values matter, and they carry no rounding noise from the larger states.
/// </summary>
internal static class Vanishing
{
    // A longer product is rare, and its other factors merely keep the usual tolerance.
    private const int MostFactors = 16;

    /// <summary>For each state, whether every term in its rate has it as a factor.</summary>
    public static bool[] Each(IReadOnlyList<Expr> rates)
    {
        var factors = new ExprMap<int[]>();
        foreach (var node in Expr.PostOrder(rates, node => !node.DependsOn(Dependence.State)))
        {
            var args = node.Args;
            factors[node] = node.Op switch
            {
                Op.State => [node.Index],
                Op.Negate => Of(args[0]),
                Op.Multiply => Union(Of(args[0]), Of(args[1])),
                Op.Add or Op.Subtract or Op.If when args[^2].Is(0) || args[^1].Is(0) => Of(args[args[^1].Is(0) ? ^2 : ^1]),
                Op.Add or Op.Subtract or Op.If => Filter(Of(args[^2]), Of(args[^1]), keepsCommon: true),
                Op.Divide when IsPlain(args[1]) => Filter(Of(args[0]), Of(args[1]), keepsCommon: false),
                Op.Power when args[1] is { Op: Op.Constant, Value: >= 1 } => Of(args[0]),
                _ => [],
            };
        }

        bool[] each = [.. rates.Select((rate, state) => rate.Is(0) || Of(rate).Contains(state))];
        factors.Release();
        return each;

        int[] Of(Expr node) => factors.TryGetValue(node, out var known) ? known : [];
    }

    /// <summary>Whether every term in these states' rates has one of them as a factor.</summary>
    public static bool Together(IReadOnlyList<int> states, IReadOnlyList<Expr> rates)
    {
        var (group, vanishing) = (states.ToHashSet(), new ExprMap<bool>());
        Expr[] roots = [.. states.Select(state => rates[state])];
        foreach (var node in Expr.PostOrder(roots, node => !node.DependsOn(Dependence.State)))
        {
            if (node.Op switch
            {
                Op.State => group.Contains(node.Index),
                Op.Negate => Vanishes(node.Args[0]),
                Op.Multiply => Vanishes(node.Args[0]) || Vanishes(node.Args[1]),
                Op.Add or Op.Subtract or Op.If => Vanishes(node.Args[^2]) && Vanishes(node.Args[^1]),
                Op.Divide => Vanishes(node.Args[0]) && IsPlain(node.Args[1]) && !vanishing.ContainsKey(node.Args[1]),
                Op.Power => Vanishes(node.Args[0]) && node.Args[1] is { Op: Op.Constant, Value: >= 1 },
                _ => false,
            })
            {
                vanishing[node] = true;
            }
        }

        var areAll = Array.TrueForAll(roots, vanishing.ContainsKey);
        vanishing.Release();
        return areAll;

        bool Vanishes(Expr node) => node.Is(0) || vanishing.ContainsKey(node);
    }

    // x/abs(x) or x/sqrt(x) does not vanish in proportion.
    private static bool IsPlain(Expr divisor) =>
        !divisor.DependsOn(Dependence.State) || divisor.Op is Op.Add or Op.Subtract or Op.State;

    private static int[] Union(int[] a, int[] b) =>
        a.Length == 0 ? b : b.Length == 0 || a.Length >= MostFactors ? a : [.. a.Union(b)];

    private static int[] Filter(int[] states, int[] others, bool keepsCommon)
    {
        var kept = 0;
        foreach (var state in states)
        {
            kept += others.Contains(state) == keepsCommon ? 1 : 0;
        }

        return kept == 0 ? []
            : kept == states.Length ? states
            : [.. keepsCommon ? states.Intersect(others) : states.Except(others)];
    }
}
