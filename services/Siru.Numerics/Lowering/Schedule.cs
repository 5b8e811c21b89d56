using Siru.Modeling.Expressions;

namespace Siru.Numerics.Lowering;

/// <summary>A scheduled switch's mode at the present time, and direction × time of its next change, as expressions.</summary>
internal sealed record Schedule(int Slot, Expr Mode, Expr Next)
{
    /// <summary>
    /// Decides by comparing the time with the computed root, never by the function's own rounded sign, so that a switch
    /// that was stepped to always counts as passed.
    /// </summary>
    public static Schedule Of(Switch source, ExprGraph g)
    {
        var (zero, one) = (g.Constant(0), g.Constant(1));
        var direction = g.Symbol(Slots.Direction);
        var slope = g.Differentiate([source.Function], g.Time)[0];
        var offset = g.Rewrite([source.Function], (node, _) => node.Op == Op.Time ? zero : null)[0];
        var heading = g.Apply(Op.Sign, g.Multiply(slope, direction));
        var now = g.Multiply(g.Time, direction);
        var blur = g.Multiply(g.Constant(Instants.Blur), g.Apply(Op.Abs, g.Time));

        Expr mode, next;
        if (source.IsFloor)
        {
            var rising = g.Apply(Op.Less, zero, heading);
            var floor = g.Apply(Op.Floor, source.Function);
            var after = g.If(Reached(g.Add(floor, rising)), g.Add(floor, heading), floor);
            var lastLevel = g.Add(after, g.Apply(Op.Not, rising));
            mode = g.If(IsNow(lastLevel), lastLevel, after);
            next = Root(g.Add(after, rising));
        }
        else
        {
            mode = g.If(IsNow(zero), zero, g.If(Reached(zero), heading, g.Negate(heading)));
            next = g.If(Reached(zero), g.Constant(double.PositiveInfinity), Root(zero));
        }

        // A flat or undefined function never switches.
        var moves = g.Apply(Op.And, g.Apply(Op.Less, zero, g.Apply(Op.Abs, slope)), g.Apply(Op.Equal, offset, offset));
        var still = g.Apply(source.IsFloor ? Op.Floor : Op.Sign, source.Function);
        return new Schedule(source.Mode, g.If(moves, mode, still), g.If(moves, next, g.Constant(double.PositiveInfinity)));

        Expr Root(Expr level) => g.Multiply(g.Divide(g.Subtract(level, offset), slope), direction);

        Expr Reached(Expr level) => g.Apply(Op.LessOrEqual, Root(level), g.Add(now, blur));

        Expr IsNow(Expr level) => g.Apply(
            Op.And,
            g.Apply(Op.Less, g.Symbol(Slots.InstantIsOver), one),
            g.Apply(Op.LessOrEqual, g.Apply(Op.Abs, g.Subtract(Root(level), now)), blur));
    }
}
