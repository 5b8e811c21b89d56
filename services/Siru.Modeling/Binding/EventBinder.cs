using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>Binds a <c>when</c> or <c>every</c> statement.</summary>
internal sealed class EventBinder(ExpressionBinder expressions, Scope scope, DiagnosticBag diagnostics)
{
    public ModelEvent Bind(EventStatement statement)
    {
        var condition = expressions.Bind(statement.Condition);
        if (!IsTruthValue(condition) && !ExpressionBinder.IsFaulty(condition))
        {
            diagnostics.Error(statement.Place, "An event needs a condition, such as x > 1.");
        }
        else if (statement.Timetable is null && !condition.DependsOn(Dependence.Varying | Dependence.Symbols))
        {
            diagnostics.Warn(statement.Place, "This condition never changes, so the event never happens.");
        }

        var assignments = new List<Assignment>();
        var assigned = new HashSet<Symbol>();
        foreach (var (target, value) in statement.Assignments)
        {
            var rule = $"An event can change only a state. For one, write {target.Text}' = 0 and {target.Text}(0) = ...";
            var (state, bound) = (scope.Require(target, rule, SymbolKind.State), expressions.Bind(value));
            if (state is not null && assigned.Add(state))
            {
                assignments.Add(new Assignment(state.Index, bound));
            }
            else if (state is not null)
            {
                diagnostics.Error(target.Place, $"This event sets '{target.Text}' twice. Its assignments are all made at once.");
            }
        }

        return new ModelEvent(statement.Label, condition, assignments, statement.Stops)
        {
            Timetable = statement.Timetable is { } timetable ? Bind(timetable) : null,
        };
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
