using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>Binds every rate, quantity and function after those that it uses, and solves rates that use each other.</summary>
internal sealed class DefinitionBinder(ExpressionBinder expressions, FlowBinder flows, Scope scope, DiagnosticBag diagnostics)
{
    private readonly Dictionary<Symbol, List<Symbol>> _uses = [];

    public void Bind()
    {
        foreach (var knot in DependencyOrder.Knots(scope.Defined, Uses))
        {
            if (knot.Exists(symbol => symbol.Shape is not null))
            {
                BindByElement(knot);
                continue;
            }

            if (knot is [var only] && !IsResidual(only) && !Uses(only).Contains(only))
            {
                only.Value = BindBody(only);
                continue;
            }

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
                order.ForEach(symbol => symbol.Value = BindBody(symbol));
            }
        }

        expressions.Indices.Leave();
    }

    private static bool IsResidual(Symbol state) =>
        state.Definitions.Exists(definition => definition.Statement is EquationStatement { IsResidual: true });

    private static IEnumerable<Node> NodesOf(Symbol symbol) =>
        symbol.Definitions.SelectMany(definition => definition.Body.Descendants());

    private static string Shown(Symbol symbol) => symbol.Name.Text + (symbol.Kind == SymbolKind.State ? "'" : "");

    private static string Shown(Element element) => element.Name + (element.Symbol.Kind == SymbolKind.State ? "'" : "");

    private Expr BindBody(Symbol symbol) => symbol.HasFlows ? flows.Rates(symbol)[0] : expressions.BindBody(symbol, 0);

    /// <summary>
    /// Elements may use one another in any order, as in c[i] = c[i + 1] + x[i]. One that meets others which are not yet bound
    /// waits on a stack, and is bound again after them.
    /// </summary>
    private void BindByElement(List<Symbol> knot)
    {
        if (knot.Find(IsResidual) is { } implicitState)
        {
            var equation = implicitState.Definitions.Find(found => found.Statement is EquationStatement { IsResidual: true })!;
            diagnostics.Error(equation.Target.Place,
                $"With indices, an equation has one derivative on its left, as a factor. Write {implicitState.Pattern}' = ...");
            knot.ForEach(symbol => Array.Fill(symbol.Values, expressions.Faulty));
            return;
        }

        var (members, stack, waiting) = (knot.ToHashSet(), new List<Element>(), new HashSet<Element>());
        foreach (var symbol in knot)
        {
            for (var offset = 0; offset < symbol.Count; offset++)
            {
                for (stack.Add(new Element(symbol, offset)); stack.Count > 0;)
                {
                    var (top, height) = (stack[^1], stack.Count);
                    if (top.Symbol.Values[top.Offset] is null && !TryBind(top, members))
                    {
                        waiting.Add(top);
                        if (expressions.Awaited.FindIndex(waiting.Contains) is >= 0 and var again)
                        {
                            ReportCycle([.. stack.Skip(stack.LastIndexOf(expressions.Awaited[again])).Where(waiting.Contains)]);
                            knot.ForEach(member => Array.Fill(member.Values, expressions.Faulty));
                            return;
                        }

                        expressions.Expander.Step(expressions.Awaited.Count);
                        stack.AddRange(expressions.Awaited);
                        continue;
                    }

                    waiting.Remove(top);
                    stack.RemoveAt(height - 1);
                }
            }
        }
    }

    private bool TryBind(Element element, HashSet<Symbol> knot)
    {
        var (symbol, awaited) = (element.Symbol, expressions.Awaited);
        awaited.Clear();
        var rates = symbol.HasFlows ? flows.Rates(symbol) : null;
        var value = rates is null ? expressions.BindBody(symbol, element.Offset) : rates[element.Offset];
        if (awaited.Count > 0 && !KeepsOnly(knot, awaited))
        {
            return false;
        }

        rates?.CopyTo(symbol.Values, 0);
        symbol.Values[element.Offset] = value;
        return true;

        // What is outside the knot and not yet bound has had its error. True if nothing is left.
        static bool KeepsOnly(HashSet<Symbol> knot, List<Element> awaited) =>
            awaited.Count == awaited.RemoveAll(used => !knot.Contains(used.Symbol));
    }

    private void ReportCycle(List<Element> cycle) => diagnostics.Error(
        cycle[0].Symbol.Coverage?[cycle[0].Offset]?.Target.Place ?? cycle[0].Symbol.Name.Place,
        $"{Shown(cycle[0])} is defined in terms of itself: {DependencyOrder.Describe(cycle.Select(Shown))}.");

    private void Solve(List<Symbol> states, List<Symbol> quantities)
    {
        var graph = expressions.Graph;
        var names = string.Join(" and ", states.Take(ModelLimits.CoupledRates + 1).Select(Shown));
        var unknowns = states.Select((state, k) => state.Value = graph.Symbol(k)).ToArray();
        quantities.ForEach(quantity => quantity.Value = BindBody(quantity));
        Expr[] residuals = [.. states.Select(state =>
            IsResidual(state) ? BindBody(state) : graph.Subtract(state.Value!, BindBody(state)))];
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

        expressions.ForgetSums();
        flows.Forget(states);
        quantities.ForEach(quantity => quantity.Value = BindBody(quantity));
    }

    private List<Symbol> Uses(Symbol user) =>
        _uses.GetValueOrDefault(user) ?? (_uses[user] = Uses(user, onlyPast: false));

    private List<Symbol> Uses(Symbol user, bool onlyPast)
    {
        var (uses, hidden) =
            (new List<Symbol>(), user.Arguments.Count == 0 ? null : user.Arguments.Select(name => name.Key).ToHashSet());
        user.Definitions.ForEach(definition => Visit(definition.Body, counts: !onlyPast));
        return uses;

        void Visit(Node node, bool counts)
        {
            if (counts && Used(node) is { } used)
            {
                uses.Add(used);
            }

            foreach (var child in node.Children)
            {
                var past = node is ValueAtNode { Time: not NameNode { Key: NameNode.Time } } at
                    && ReferenceEquals(child, at.Target)
                    ? at
                    : null;

                // A delayed derivative is refused by name where it stands.
                if (past?.Time is null || scope.Find(past.Target.Key) is not null)
                {
                    Visit(child, !onlyPast || past is not null);
                }
            }
        }

        Symbol? Used(Node node) => node switch
        {
            CallNode call when scope.Find(call.Function.Key) is { Kind: SymbolKind.Function } function => function,
            NameNode name when hidden?.Contains(name.Key) != true => scope.Find(name.Key) switch
            {
                null => expressions.IsMap ? null : scope.FindRate(name.Key),
                { Kind: SymbolKind.Quantity } quantity => quantity,
                var other => other.Boundary,
            },
            _ => null,
        };
    }

    private void ReportCycle(List<Symbol> path, int start)
    {
        if (diagnostics.IsFull)
        {
            return;
        }

        var (first, cycle) = (path[start], path[start..]);
        var way = DependencyOrder.Describe(cycle.Select(Shown));
        var isDelayed = cycle.Index().Any(link => NodesOf(link.Item).Any(node =>
            node is ValueAtNode { Time: not (null or NameNode { Key: NameNode.Time }) } at
            && at.Target.Key == cycle[(link.Index + 1) % cycle.Count].Name.Key));
        diagnostics.Error(first.Name.Place,
            first.Kind == SymbolKind.Function ? $"A function cannot call itself: {way}."
                + (first.Arguments.Count == 1 ? $" A recurrence is written {first.Name.Text}(t + 1) = ..." : "")
            : !isDelayed ? $"{Shown(first)} is defined in terms of itself: {way}."
                + (first.Kind == SymbolKind.Quantity && cycle.Count == 1 ? $" A map is written {Shown(first)}(t + 1) = ..." : "")
            : cycle.Exists(symbol => symbol.Kind == SymbolKind.State)
                ? $"{Shown(first)} rests on its own past ({way}): Siru does not solve neutral equations."
            : $"{Shown(first)} rests on its own past ({way}). Only a state keeps one: write {Shown(first)}' = ..., "
                + $"or for a map {Shown(first)}(t + 1) = ...");
    }
}
