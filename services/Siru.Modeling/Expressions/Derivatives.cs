namespace Siru.Modeling.Expressions;

/// <summary>Symbolic differentiation. Jumps count as flat, and a kink takes the slope of the branch in force.</summary>
public static class Derivatives
{
    /// <summary>The roots' partial derivatives by one leaf. By time, delayed states move with it.</summary>
    public static Expr[] Differentiate(this ExprGraph graph, IReadOnlyList<Expr> roots, Expr variable)
    {
        var one = graph.Constant(1);
        var moving = variable.Op == Op.Time ? Dependence.Time | Dependence.Past : variable.Dependence;
        return graph.Along(roots, leaf => leaf.Op == variable.Op && leaf.Index == variable.Index ? one : null, moving);
    }

    /// <summary>The roots' derivatives along a direction, which gives each leaf's rate of change, or null for none.</summary>
    public static Expr[] Along(this ExprGraph graph, IReadOnlyList<Expr> roots, Func<Expr, Expr?> direction) =>
        graph.Along(roots, direction, moving: ~Dependence.None);

    private static Expr[] Along(this ExprGraph graph, IReadOnlyList<Expr> roots, Func<Expr, Expr?> direction, Dependence moving)
    {
        var zero = graph.Constant(0);
        var clock = direction(graph.Time) ?? zero;
        var slopes = new ExprMap<Expr>();
        foreach (var node in Expr.PostOrder(roots, node => !node.DependsOn(moving)))
        {
            slopes[node] = node.Args.IsEmpty
                ? direction(node) ?? zero
                : Chain(graph, node, SlopeOf(node.Args[node.Op == Op.If ? 1 : 0]), SlopeOf(node.Args[^1]), clock);
        }

        return [.. roots.Select(SlopeOf)];

        Expr SlopeOf(Expr node) => slopes.TryGetValue(node, out var slope) ? slope : zero;
    }

    /// <summary>A node's slope from those of its first and last arguments, or of its two branches, and that of time.</summary>
    internal static Expr Chain(ExprGraph g, Expr node, Expr da, Expr db, Expr clock) => node.Op switch
    {
        Op.Delayed => g.Multiply(g.DelayedSlope(node.Index, node.Args[0]), g.Subtract(clock, da)),
        Op.If => g.If(node.Args[0], da, db),
        _ when da.Is(0) && db.Is(0) => da,
        Op.Add => g.Add(da, db),
        Op.Subtract => g.Subtract(da, db),
        Op.Negate => g.Negate(da),
        Op.Multiply => g.Add(g.Multiply(da, node.Args[1]), g.Multiply(node.Args[0], db)),
        _ => OfFunction(g, node, da, db),
    };

    private static Expr OfFunction(ExprGraph g, Expr node, Expr da, Expr db)
    {
        var (a, b) = (node.Args[0], node.Args[^1]);
        var one = g.Constant(1);
        return node.Op switch
        {
            Op.Divide => g.Divide(g.Subtract(da, g.Multiply(node, db)), b),
            Op.Power => g.Add(
                g.Multiply(g.Multiply(b, g.Apply(Op.Power, a, g.Subtract(b, one))), da),
                g.Multiply(g.Multiply(node, g.Apply(Op.Log, a)), db)),
            Op.Min => g.If(g.Apply(Op.LessOrEqual, a, b), da, db),
            Op.Max => g.If(g.Apply(Op.LessOrEqual, b, a), da, db),
            Op.Abs => Times(g.Apply(Op.Sign, a)),
            Op.Mod => g.Subtract(da, g.Multiply(g.Apply(Op.Floor, g.Divide(a, b)), db)),
            Op.Sqrt => Over(g.Multiply(g.Constant(2), node)),
            Op.Cbrt => Over(g.Multiply(g.Constant(3), Square(node))),
            Op.Exp => Times(node),
            Op.Log => Over(a),
            Op.Log10 => Over(g.Multiply(g.Constant(Math.Log(10)), a)),
            Op.Sin => Times(g.Apply(Op.Cos, a)),
            Op.Cos => g.Negate(Times(g.Apply(Op.Sin, a))),
            Op.Tan => Times(g.Add(one, Square(node))),
            Op.Asin => Over(g.Apply(Op.Sqrt, g.Subtract(one, Square(a)))),
            Op.Acos => g.Negate(Over(g.Apply(Op.Sqrt, g.Subtract(one, Square(a))))),
            Op.Atan => Over(g.Add(one, Square(a))),
            Op.Atan2 => g.Divide(g.Subtract(g.Multiply(b, da), g.Multiply(a, db)), g.Add(Square(a), Square(b))),
            Op.Sinh => Times(g.Apply(Op.Cosh, a)),
            Op.Cosh => Times(g.Apply(Op.Sinh, a)),
            Op.Tanh => Times(g.Subtract(one, Square(node))),
            Op.Asinh => Over(g.Apply(Op.Sqrt, g.Add(Square(a), one))),
            Op.Acosh => Over(g.Apply(Op.Sqrt, g.Subtract(Square(a), one))),
            Op.Atanh => Over(g.Subtract(one, Square(a))),
            Op.Erf => Times(Bell()),
            Op.Erfc => g.Negate(Times(Bell())),
            Op.LogGamma => Times(g.Apply(Op.Digamma, a)),
            Op.Digamma => Times(Difference(a, x => g.Apply(Op.Digamma, x))),
            Op.BesselJ or Op.BesselY or Op.BesselI => Bessel(),
            _ => g.Constant(0),
        };

        Expr Times(Expr factor) => g.Multiply(factor, da);
        Expr Over(Expr divisor) => g.Divide(da, divisor);
        Expr Square(Expr x) => g.Multiply(x, x);
        Expr Bell() => g.Multiply(g.Constant(2 / Math.Sqrt(Math.PI)), g.Apply(Op.Exp, g.Negate(Square(a))));

        // For the two slopes that have no closed form among our functions; good to about ten digits.
        Expr Difference(Expr x, Func<Expr, Expr> f) =>
            g.Divide(g.Subtract(f(g.Add(x, g.Constant(1e-5))), f(g.Subtract(x, g.Constant(1e-5)))), g.Constant(2e-5));

        Expr Bessel()
        {
            var (below, above) = (g.Apply(node.Op, g.Subtract(a, one), b), g.Apply(node.Op, g.Add(a, one), b));
            var twice = node.Op == Op.BesselI ? g.Add(below, above) : g.Subtract(below, above);
            var byOrder = Times(Difference(a, order => g.Apply(node.Op, order, b)));
            return g.Add(g.Multiply(g.Multiply(g.Constant(0.5), twice), db), byOrder);
        }
    }
}
