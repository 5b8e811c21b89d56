using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>Binds a <c>when</c> statement.</summary>
internal sealed class EventBinder(ExpressionBinder expressions, Scope scope, DiagnosticBag diagnostics)
{
    private readonly ExprGraph _graph = expressions.Graph;

    public IEnumerable<ModelEvent> Bind(EventStatement statement)
    {
        var condition = expressions.Bind(statement.Condition);
        if (!IsTruthValue(condition) && !ExpressionBinder.IsFaulty(condition))
        {
            diagnostics.Error(statement.Place, "An event needs a condition, such as x > 1.");
        }
        else if (!condition.DependsOn(Dependence.Varying | Dependence.Symbols))
        {
            diagnostics.Warn(statement.Place, "This condition never changes, so the event never happens.");
        }

        var assignments = new List<Assignment>();
        var assigned = new HashSet<Symbol>();
        foreach (var (target, value) in statement.Assignments)
        {
            var rule = $"An event can change only a state. To make {target.Text} one, write {target.Text}' = 0 and {target.Text}(0) = ...";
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

        return Triggers(condition).Select(trigger => new ModelEvent(statement.Label, trigger, assignments, statement.Stops));
    }

    private static bool IsTruthValue(Expr value) => value.Op
        is Op.Less or Op.LessOrEqual or Op.Equal or Op.NotEqual or Op.And or Op.Or or Op.Not or Op.If || value.Is(0) || value.Is(1);

    /// <summary>An equality holds only for an instant, which no step need land on. It becomes a crossing from either side.</summary>
    private Expr[] Triggers(Expr condition)
    {
        if (condition is not { Op: Op.Equal, Args: [var a, var b] })
        {
            return [condition];
        }

        if (a.Op != Op.Mod && b.Op != Op.Mod)
        {
            return [_graph.Apply(Op.LessOrEqual, b, a), _graph.Apply(Op.LessOrEqual, a, b)];
        }

        // mod(x, p) == c: the remainder also passes c when it jumps back, so watch the count of whole periods turn odd and even.
        var (mod, level) = a.Op == Op.Mod ? (a, b) : (b, a);
        var periods = _graph.Apply(Op.Floor, _graph.Divide(_graph.Subtract(mod.Args[0], level), mod.Args[1]));
        var (parity, half) = (_graph.Apply(Op.Mod, periods, _graph.Constant(2)), _graph.Constant(0.5));
        return [_graph.Apply(Op.Less, half, parity), _graph.Apply(Op.Less, parity, half)];
    }
}
