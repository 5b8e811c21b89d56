using Siru.Modeling.Expressions;

namespace Siru.Numerics.Lowering;

/// <summary>A scheduled switch at the present time, as expressions. Its times are given as direction × time.</summary>
/// <param name="Slot">Where its mode is kept.</param>
/// <param name="Mode">Its mode.</param>
/// <param name="Next">The time of its next change.</param>
/// <param name="PassedSlot">Where <paramref name="Passed"/> is kept.</param>
/// <param name="Passed">The last root whose instant is over. Steps can end twice within rounding of one root.</param>
internal sealed record Schedule(int Slot, Expr Mode, Expr Next, int PassedSlot, Expr Passed)
{
    /// <summary>
    /// Decides by comparing the time with the computed root, never by the function's own rounded sign, so that a switch
    /// that was stepped to always counts as passed.
    /// </summary>
    public static Schedule Of(Switch source, ExprGraph g, int passedSlot)
    {
        var (zero, one) = (g.Constant(0), g.Constant(1));
        var direction = g.Symbol(Slots.Direction);
        var slope = g.Differentiate([source.Function], g.Time)[0];
        var offset = g.Rewrite([source.Function], (node, _) => node.Op == Op.Time ? zero : null)[0];
        var heading = g.Apply(Op.Sign, g.Multiply(slope, direction));
        var now = g.Multiply(g.Time, direction);
        var isOver = g.Apply(Op.LessOrEqual, one, g.Symbol(Slots.InstantIsOver));

        // A root is as uncertain as the terms that cancel in it: that of t + 0.3 - 3*0.1 is not 0 to the last digit.
        var noise = g.Divide(RoundingNoise.Of(g, [offset])[0], g.Apply(Op.Abs, slope));
        var blur = g.Add(
            g.Multiply(g.Constant(Instants.Blur), g.Apply(Op.Abs, g.Time)), g.Apply(Op.Min, noise, g.Constant(1e290)));

        var (levels, still) = (default(Expr), g.Apply(source.IsFloor ? Op.Floor : Op.Sign, source.Function));
        if (source.Corners is { } corners)
        {
            levels = g.Column(new Column(corners.Name, [double.NegativeInfinity, .. corners.Values, double.PositiveInfinity]));
            still = g.Apply(Op.Piece, g.Column(corners), source.Function);
        }

        Expr mode, next, nearest;
        if (source.IsFloor)
        {
            var rising = g.Apply(Op.Less, zero, heading);
            var after = g.If(Reached(g.Add(still, rising)), g.Add(still, heading), still);
            nearest = g.Add(after, g.Apply(Op.Not, rising));
            mode = g.If(IsNow(nearest), nearest, after);
            next = Root(g.Add(after, rising));
        }
        else
        {
            nearest = zero;
            mode = g.If(IsNow(zero), zero, g.If(Reached(zero), heading, g.Negate(heading)));
            next = g.If(Reached(zero), g.Constant(double.PositiveInfinity), Root(zero));
        }

        // A flat or undefined function never switches.
        var moves = g.Apply(Op.And, g.Apply(Op.Less, zero, g.Apply(Op.Abs, slope)), g.Apply(Op.Equal, offset, offset));
        return new Schedule(
            source.Mode,
            g.If(moves, mode, still),
            g.If(moves, next, g.Constant(double.PositiveInfinity)),
            passedSlot,
            g.If(g.Apply(Op.And, isOver, IsHere(nearest)), Root(nearest), g.Symbol(passedSlot)));

        Expr Root(Expr level) =>
            g.Multiply(g.Divide(g.Subtract(levels is null ? level : g.Apply(Op.Entry, levels, level), offset), slope), direction);

        Expr Reached(Expr level) => g.Apply(Op.LessOrEqual, Root(level), g.Add(now, blur));

        // Whatever counts as reached has its instant, or an equality would be passed without ever holding.
        Expr IsHere(Expr level) => g.Apply(Op.And, Reached(level), g.Apply(Op.LessOrEqual, g.Subtract(now, blur), Root(level)));

        Expr IsNow(Expr level) => g.Apply(
            Op.And,
            g.Apply(Op.Not, isOver),
            g.Apply(Op.And, IsHere(level), g.Apply(Op.NotEqual, Root(level), g.Symbol(passedSlot))));
    }
}
