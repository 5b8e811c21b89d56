namespace Siru.Modeling.Expressions;

/// <summary>L'Hôpital's rule, as an expression that also holds beside the common zero and can be differentiated.</summary>
internal static class QuotientLimit
{
    /// <summary>
    /// a/b, by Taylor's series about the nearest zero of b wherever that agrees with the plain quotient to its rounding
    /// noise. So the series is never the worse of the two, and no distance has to be chosen. A pole stays a pole.
    /// </summary>
    public static Expr Of(ExprGraph g, Expr a, Expr b, IReadOnlySet<Expr> variablesOfB)
    {
        var zero = g.Constant(0);
        var across = Slopes(g, a, b, 3, leaf => variablesOfB.Contains(leaf) ? Weight(g, leaf, Math.Sqrt(2)) : null);
        var (a1, b1) = (across[0][0], across[0][1]);
        var newton = g.Divide(b, b1);
        var distance = g.Multiply(newton, g.Add(g.Constant(1), g.Divide(g.Multiply(newton, across[1][1]), g.Add(b1, b1))));
        var series = g.Divide(MeanSlope(0), MeanSlope(1));
        var isDouble = g.Apply(Op.Equal, b1, zero);
        var ofDouble = g.If(g.Apply(Op.Equal, a1, zero), g.Divide(across[1][0], across[1][1]), g.Constant(double.NaN));
        var limit = g.If(isDouble, ofDouble, g.If(g.Apply(Op.Equal, series, series), series, g.Divide(a1, b1)));

        // Where a total is zero with all its parts, S I/N tends to zero but has no slope, and must not seed I with one.
        if (IsTotal(b))
        {
            limit = g.If(g.Apply(Op.Equal, limit, zero), zero, limit);
        }

        var noise = RoundingNoise.Of(g, [a, b]);
        var agrees = Near(a, g.Multiply(limit, b), g.Add(noise[0], g.Multiply(Abs(limit), noise[1])));

        // x/(x + y) at the origin has a different limit from each side, which is to have none.
        var oblique = Slopes(g, a, b, 2, leaf => leaf.Op == Op.Symbol ? null : Weight(g, leaf, Math.Sqrt(3)));
        var rise = g.If(isDouble, oblique[1][0], oblique[0][0]);
        var expected = g.Multiply(limit, g.If(isDouble, oblique[1][1], oblique[0][1]));
        var isUnique = g.Apply(
            Op.Or, g.Apply(Op.NotEqual, b, zero), Near(rise, expected, g.Multiply(g.Constant(1e-6), Abs(rise))));
        return g.If(g.Apply(Op.And, agrees, isUnique), limit, g.Divide(a, b));

        Expr MeanSlope(int i) => g.Subtract(across[0][i], g.Multiply(distance, g.Subtract(
            g.Multiply(g.Constant(0.5), across[1][i]), g.Multiply(distance, g.Divide(across[2][i], g.Constant(6))))));

        Expr Abs(Expr x) => g.Apply(Op.Abs, x);

        Expr Near(Expr x, Expr y, Expr within) => g.Apply(Op.LessOrEqual, Abs(g.Subtract(x, y)), within);
    }

    private static bool IsTotal(Expr divisor) => Expr.PostOrder([divisor]) is var parts
        && parts.Count(part => part.Op == Op.State) > 1
        && parts.TrueForAll(part => part.Args.IsEmpty || part.Op is Op.Add or Op.Multiply or Op.Power);

    // A leaf's share in a direction that no model's zeros lie along.
    private static Expr Weight(ExprGraph g, Expr leaf, double irrational) =>
        g.Constant(1 + (((4.0 * leaf.Index) + (int)leaf.Op) * irrational % 1));

    private static List<Expr[]> Slopes(ExprGraph g, Expr a, Expr b, int orders, Func<Expr, Expr?> direction)
    {
        var slopes = new List<Expr[]> { g.Along([a, b], direction) };
        while (slopes.Count < orders)
        {
            slopes.Add(g.Along(slopes[^1], direction));
        }

        return slopes;
    }
}
