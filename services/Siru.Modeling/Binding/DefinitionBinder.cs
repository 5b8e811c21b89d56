using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>Binds every rate, quantity and function after those that it uses, and solves rates that use each other.</summary>
internal sealed class DefinitionBinder(ExpressionBinder expressions, Scope scope, DiagnosticBag diagnostics)
{
    public void Bind()
    {
        var roots = scope[SymbolKind.State].Concat(scope[SymbolKind.Quantity]).Concat(scope[SymbolKind.Function]);
        foreach (var knot in DependencyOrder.Knots(roots, Uses))
        {
            var states = knot.FindAll(symbol => symbol.Kind == SymbolKind.State);
            var members = knot.ToHashSet();

            // x' = -x - x' is a slip for x'', not an equation to solve.
            var isSystem = (states.Count > 1 || states.Exists(IsResidual))
                && !knot.Exists(symbol =>
                    symbol.Kind == SymbolKind.Function || Uses(symbol, onlyPast: true).Any(members.Contains));
            var order = DependencyOrder.Of(
                knot.OrderBy(symbol => symbol.Name.Place.Line).ThenBy(symbol => symbol.Kind),
                user => Uses(user).Where(used => members.Contains(used) && !(isSystem && used.Kind == SymbolKind.State)),
                ReportCycle);
            if (isSystem)
            {
                Solve([.. states.OrderBy(state => state.Index)], order.FindAll(symbol => symbol.Kind != SymbolKind.State));
            }
            else
            {
                order.ForEach(symbol => symbol.Value = expressions.BindBody(symbol));
            }
        }
    }

    private static bool IsResidual(Symbol state) => state.Declaration is EquationStatement { IsResidual: true };

    private static string Shown(Symbol symbol) => symbol.Name.Text + (symbol.Kind == SymbolKind.State ? "'" : "");

    private void Solve(List<Symbol> states, List<Symbol> quantities)
    {
        var graph = expressions.Graph;
        var names = string.Join(" and ", states.Take(ModelLimits.CoupledRates + 1).Select(Shown));
        var unknowns = states.Select((state, k) => state.Value = graph.Symbol(k)).ToArray();
        quantities.ForEach(quantity => quantity.Value = expressions.BindBody(quantity));
        Expr[] residuals = [.. states.Select(state =>
            IsResidual(state) ? expressions.BindBody(state) : graph.Subtract(state.Value!, expressions.BindBody(state)))];
        var (solution, fault) = ((Expr[]?)null, (string?)null);
        if (states.Count > ModelLimits.CoupledRates)
        {
            fault = $"More than the limit of {ModelLimits.CoupledRates} derivatives are defined in terms of each other: {names}.";
        }
        else if (!expressions.Expander.Nodes(residuals).Contains(expressions.Faulty))
        {
            var isLinear = LinearEquations.AreLinear(residuals);
            solution = isLinear ? LinearEquations.Solve(graph, residuals, unknowns) : null;
            fault = solution is not null ? null
                : isLinear ? $"The equations do not determine {names}: they repeat or contradict each other."
                : $"Siru cannot solve this for {names}, which must enter linearly. Write it as {Shown(states[0])} = ...";
            expressions.Expander.CheckSize();
        }

        if (fault is not null)
        {
            diagnostics.Error(states[0].Name.Place, fault);
        }

        foreach (var (k, state) in states.Index())
        {
            state.Value = solution?[k] ?? expressions.Faulty;
        }

        quantities.ForEach(quantity => quantity.Value = expressions.BindBody(quantity));
    }

    private IEnumerable<Symbol> Uses(Symbol user) => Uses(user, onlyPast: false);

    private IEnumerable<Symbol> Uses(Symbol user, bool onlyPast)
    {
        var hidden = user.Arguments.Select(argument => argument.Key).ToHashSet();
        var nodes = user.Body.Descendants();
        var past = nodes.OfType<ValueAtNode>().Where(at => at.Time is not NameNode { Key: NameNode.Time }).ToList();

        // A delayed derivative is refused by name where it stands.
        var neutral = past.Where(at => at.Time is not null && scope.Find(at.Target.Key) is null).Select(at => at.Target)
            .ToHashSet();
        return (onlyPast ? [.. past.Select(at => at.Target)] : nodes).Select(node => node switch
        {
            CallNode call when scope.Find(call.Function.Key) is { Kind: SymbolKind.Function } function => function,
            NameNode name when !hidden.Contains(name.Key) && !neutral.Contains(name) => scope.Find(name.Key) switch
            {
                null => scope.FindRate(name.Key),
                { Kind: SymbolKind.Quantity } quantity => quantity,
                _ => null,
            },
            _ => null,
        }).OfType<Symbol>();
    }

    private void ReportCycle(List<Symbol> path, int start)
    {
        if (diagnostics.IsFull)
        {
            return;
        }

        var (first, cycle) = (path[start], path[start..]);
        var way = DependencyOrder.Describe(cycle.Select(Shown));
        var isDelayed = cycle.Index().Any(link => link.Item.Body.Descendants().Exists(node =>
            node is ValueAtNode { Time: not (null or NameNode { Key: NameNode.Time }) } at
            && at.Target.Key == cycle[(link.Index + 1) % cycle.Count].Name.Key));
        diagnostics.Error(first.Name.Place,
            first.Kind == SymbolKind.Function ? $"A function cannot call itself: {way}."
            : !isDelayed ? $"{Shown(first)} is defined in terms of itself: {way}."
            : cycle.Exists(symbol => symbol.Kind == SymbolKind.State)
                ? $"{Shown(first)} rests on its own past ({way}): Siru does not solve neutral equations."
            : $"{Shown(first)} rests on its own past ({way}). Only a state keeps one: write {Shown(first)}' = ...");
    }
}
