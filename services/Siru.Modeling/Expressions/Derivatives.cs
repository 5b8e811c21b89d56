namespace Siru.Modeling.Expressions;

/// <summary>Symbolic differentiation. Jumps count as flat, and a kink takes the slope of the branch in force.</summary>
public static class Derivatives
{
    /// <summary>The roots' partial derivatives by one leaf. By time, delayed states move with it.</summary>
    public static Expr[] Differentiate(this ExprGraph graph, IReadOnlyList<Expr> roots, Expr variable) =>
        graph.Along(roots, leaf => leaf == variable ? graph.Constant(1) : null);

    /// <summary>The roots' derivatives along a direction, which gives each leaf's rate of change, or null for none.</summary>
    public static Expr[] Along(this ExprGraph graph, IReadOnlyList<Expr> roots, Func<Expr, Expr?> direction)
    {
        var zero = graph.Constant(0);
        var clock = direction(graph.Time) ?? zero;
        var slopes = new Dictionary<Expr, Expr>();
        foreach (var node in Expr.PostOrder(roots))
        {
            var args = node.Args;
            slopes[node] = node.Op switch
            {
                Op.Constant or Op.DelayedSlope => zero,
                Op.Delayed => graph.Multiply(graph.DelayedSlope(node.Index, args[0]), graph.Subtract(clock, slopes[args[0]])),
                Op.If => graph.If(args[0], slopes[args[1]], slopes[args[2]]),
                _ when args.IsEmpty => direction(node) ?? zero,
                _ when slopes[args[0]].Is(0) && slopes[args[^1]].Is(0) => zero,
                _ => Chain(graph, node, slopes[args[0]], slopes[args[^1]]),
            };
        }

        return [.. roots.Select(root => slopes[root])];
    }

    private static Expr Chain(ExprGraph g, Expr node, Expr da, Expr db)
    {
        var (a, b) = (node.Args[0], node.Args[^1]);
        var one = g.Constant(1);
        return node.Op switch
        {
            Op.Add => g.Add(da, db),
            Op.Subtract => g.Subtract(da, db),
            Op.Negate => g.Negate(da),
            Op.Multiply => g.Add(g.Multiply(da, b), g.Multiply(a, db)),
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
