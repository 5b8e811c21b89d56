using Siru.Modeling;
using Siru.Modeling.Expressions;

namespace Siru.Numerics.Lowering;

/// <summary>Writes when an event is due, in conditions that become switches like any other.</summary>
internal static class EventLowering
{
    // So that 'every 0.1 to 0.3' has its last firing, though 0.3/0.1 is just under 3.
    private const double CountRounding = 1e-9;

    /// <summary>The event's condition, or for a timetable one that holds at its instants alone.</summary>
    public static Expr Condition(ExprGraph g, ModelEvent source)
    {
        if (source.Timetable is not { } timetable)
        {
            return source.Condition;
        }

        var (period, half) = (Own(timetable.Period), g.Constant(0.5));
        var from = timetable.From is null ? g.Symbol(Slots.Start) : Own(timetable.From);
        var count = g.Divide(g.Subtract(g.Time, from), period);

        // Outside its span the count stands still, and ends no steps.
        var held = timetable.From is null ? count : g.If(g.Apply(Op.Less, g.Negate(half), count), count, half);
        if (timetable.To is not null)
        {
            var last = g.Apply(Op.Floor, g.Add(g.Divide(g.Subtract(Own(timetable.To), from), period), g.Constant(CountRounding)));
            held = g.If(g.Apply(Op.Less, count, g.Add(last, half)), held, half);
        }

        return g.Apply(Op.Equal, held, g.Apply(Op.Floor, held));

        Expr Own(Expr value) => g.Rewrite([value])[0];
    }

    /// <summary>
    /// Whether the event names the present instant, as a timetable or t == 0 does. Only such a one fires at the start.
    /// </summary>
    public static Expr NamesPresent(ExprGraph g, ModelEvent source) => source.Timetable is not null
        ? g.Constant(1)
        : Expr.PostOrder(g.Rewrite([source.Condition]))
            .Where(node => node.Op == Op.Equal && (node.Dependence & Dependence.Varying) == Dependence.Time)
            .Where(node => Expr.PostOrder(node.Args, part => !part.DependsOn(Dependence.Time))
                .TrueForAll(part => part.Op is Op.Time or Op.Add or Op.Subtract or Op.Negate or Op.Multiply or Op.Divide))
            .Aggregate(g.Constant(0), (any, instant) => g.Apply(Op.Or, any, instant));
}
