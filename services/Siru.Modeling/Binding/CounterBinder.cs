using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>Finds the flows whose rates stand in the equation of a state that <c>count</c> names, or could name.</summary>
internal sealed class CounterBinder(ExpressionBinder expressions, Scope scope, DiagnosticBag diagnostics)
{
    private const string Rule = "Only a state with an equation can count, such as CR' = nu I beside I -> R: nu I.";

    private readonly ExprGraph _graph = expressions.Graph;

    public List<Counter> Bind(Model model, IReadOnlyList<Statement> statements)
    {
        var flowsByRate = Enumerable.Range(0, model.Flows.Count).ToLookup(flow => model.Flows[flow].Rate);
        var counters = new SortedDictionary<int, Counter>();
        foreach (var name in statements.OfType<CountStatement>().SelectMany(count => count.States))
        {
            var symbol = scope.Require(name, Rule, SymbolKind.State);
            if (symbol is { HasFlows: true })
            {
                diagnostics.Error(name.Place, $"'{name.Text}' has flows, and jumps with them already. {Rule}");
                continue;
            }

            foreach (var element in symbol is null ? [] : expressions.Elements.All(symbol, name))
            {
                if (Declared(element.Index, model, flowsByRate, name.Place) is not { } counter)
                {
                    break;
                }

                counters[element.Index] = counter;
            }
        }

        foreach (var symbol in scope[SymbolKind.State].Where(state => !state.HasFlows && flowsByRate.Count > 0))
        {
            foreach (var state in Enumerable.Range(symbol.Index, symbol.Count))
            {
                var rate = model.States[state].Rate;
                if (rate.Op != Op.Constant && flowsByRate[rate].Count() == 1)
                {
                    counters.TryAdd(state, new(state, [(flowsByRate[rate].Single(), 1)], _graph.Constant(0), IsDeclared: false));
                }
            }
        }

        return [.. counters.Values];
    }

    private Counter? Declared(int state, Model model, ILookup<Expr, int> flowsByRate, Place place)
    {
        var (name, rate) = (model.States[state].Name, model.States[state].Rate);
        var (flows, rest, isAmbiguous) = (new List<(int, double)>(), _graph.Constant(0), false);
        for (var terms = new Stack<(Expr Node, double Weight)>(rate.Is(0) ? [] : [(rate, 1)]); terms.TryPop(out var term);)
        {
            expressions.Expander.Step();
            var (node, weight) = term;
            if (flowsByRate.Contains(node))
            {
                flows.Add((flowsByRate[node].First(), weight));
                isAmbiguous |= flowsByRate[node].Count() > 1;
            }
            else if (node.Op is Op.Add or Op.Subtract or Op.Negate)
            {
                terms.Push((node.Args[^1], node.Op == Op.Add ? weight : -weight));
                node.Args.SkipLast(1).ToList().ForEach(arg => terms.Push((arg, weight)));
            }
            else
            {
                rest = _graph.Add(rest, _graph.Multiply(_graph.Constant(weight), node));
            }
        }

        if (!isAmbiguous && (flows.Count > 0 || rate.Is(0)))
        {
            return new Counter(state, flows, rest, IsDeclared: true);
        }

        diagnostics.Error(place, (isAmbiguous
            ? $"Several flows have the rate that {name} is to count. In place of its equation, add it to the one that is meant"
            : $"No term of the equation of {name} is the rate of a flow. Write it just as the flow has it, or in place of the "
                + "equation add it to the flow") + $": A -> B + {name}: rate");
        return null;
    }
}
