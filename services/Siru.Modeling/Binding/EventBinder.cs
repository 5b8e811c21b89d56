using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>Binds a <c>when</c> or <c>every</c> statement.</summary>
internal sealed class EventBinder(ExpressionBinder expressions, Scope scope, DiagnosticBag diagnostics)
{
    private readonly Indices _indices = expressions.Indices;

    /// <summary>One event for each element that the statement's condition or times name.</summary>
    public static Loop LoopOf(EventStatement statement, Indices indices) =>
        indices.LoopOf(statement.Condition, statement.Timetable?.Period, statement.Timetable?.From, statement.Timetable?.To);

    public List<ModelEvent> Bind(EventStatement statement)
    {
        var (loop, events, reports) = (LoopOf(statement, _indices), new List<ModelEvent>(), diagnostics.Reports);
        for (var turn = 0; turn < loop.Count && diagnostics.Reports == reports; turn++)
        {
            events.Add(Bind(statement, loop, turn));
        }

        _indices.Leave();
        if (statement.Timetable is null && !events.Exists(one => one.Condition.DependsOn(Dependence.Varying | Dependence.Symbols))
            && IsTruthValue(events[0].Condition))
        {
            diagnostics.Warn(statement.Place, "This condition never changes, so the event never happens.");
        }

        return events;
    }

    private ModelEvent Bind(EventStatement statement, Loop loop, int turn)
    {
        _indices.Enter(loop, turn);
        var label = loop.Indices.Length == 0 ? statement.Label : $"{statement.Label} ({loop})";
        var condition = expressions.Bind(statement.Condition);
        if (!IsTruthValue(condition) && !ExpressionBinder.IsFaulty(condition))
        {
            diagnostics.Error(statement.Place, "An event needs a condition, such as x > 1.");
        }

        var timetable = statement.Timetable is null ? null : Bind(statement.Timetable);
        var assignments = new List<Assignment>();
        new AssignmentBinder(expressions, diagnostics).Bind(
            statement.Assignments,
            (loop, turn),
            target => scope.Require(target,
                $"An event can change only a state. For one, write {target.Text}"
                    + $"{(expressions.IsMap ? $"(t + 1) = {target.Text}" : "' = 0")} and {target.Text}(0) = ...",
                SymbolKind.State),
            name => $"This event sets '{name}' twice. Its assignments are all made at once.",
            (state, value) => assignments.Add(new Assignment(state?.Index ?? 0, expressions.Bind(value))));
        return new ModelEvent(label, condition, assignments, statement.Stops) { Timetable = timetable };
    }

    private Timetable Bind(TimetableSyntax syntax)
    {
        var (period, from, to) = (Fixed(syntax.Period)!, Fixed(syntax.From), Fixed(syntax.To));
        if (period is { Op: Op.Constant, Value: not (> 0 and < double.PositiveInfinity) })
        {
            diagnostics.Error(syntax.Period.Place, "The period must be a finite number above zero.");
        }

        if (from?.Op == Op.Constant && to?.Op == Op.Constant && to.Value < from.Value)
        {
            diagnostics.Error(syntax.To!.Place, "This is before the first time, so the event would never happen.");
        }

        return new Timetable(period, from, to);

        Expr? Fixed(Node? node) => node is null ? null : expressions.Bind(
            node, Dependence.Varying, "The times of 'every' cannot change during a run; 'when t >= next' can follow a state.");
    }

    private static bool IsTruthValue(Expr value) =>
        value.Op is Op.Less or Op.LessOrEqual or Op.Equal or Op.NotEqual or Op.And or Op.Or or Op.Not or Op.If
        || value.Is(0) || value.Is(1);
}
