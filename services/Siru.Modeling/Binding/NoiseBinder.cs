using Siru.Modeling.Expressions;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Binding;

/// <summary>Parts each rate into its drift and a factor for each noise, so that nothing after the binder meets a noise.</summary>
internal sealed class NoiseBinder(ExpressionBinder expressions, Scope scope, DiagnosticBag diagnostics)
{
    private readonly ExprGraph _graph = expressions.Graph;

    // For each node that holds noise, the factor of each; null where they do not enter linearly.
    private readonly Dictionary<Expr, SortedDictionary<int, Expr>?> _factors = [];

    public Model Bind(Model model, IReadOnlyList<Statement> statements)
    {
        if (scope[SymbolKind.Noise] is not [var first, ..] declared)
        {
            return model;
        }

        if (model.IsMap)
        {
            diagnostics.Error(first.Name.Place, "Siru does not solve maps with noise. It belongs in a rate: x' = -x + sigma xi");
            return model;
        }

        if (model.Events.FirstOrDefault(when => HoldsNoise(when.Condition) || when.Assignments.Any(a => HoldsNoise(a.Value)))
            is { } noisy)
        {
            diagnostics.Error(
                statements.OfType<EventStatement>().First(e => noisy.Label.StartsWith(e.Label, StringComparison.Ordinal)).Place,
                "Noise has no value at an instant, so an event cannot use it. It belongs in a rate.");
        }

        var terms = Terms(model);
        var drifts = new Queue<Expr>(_graph.Rewrite(
            [
                .. model.States.Select(state => state.Rate),
                .. model.Flows.Select(flow => flow.Rate),
                .. model.Quantities.Select(quantity => quantity.Value),
            ],
            (node, args) => node.Op == Op.Noise || (node.Op == Op.Divide && HoldsNoise(node) && args[0].Is(0))
                ? _graph.Constant(0)
                : null));
        return model with
        {
            States = [.. model.States.Select(state => state with { Rate = drifts.Dequeue() })],
            Flows = [.. model.Flows.Select(flow => flow with { Rate = drifts.Dequeue() })],
            Quantities = [.. model.Quantities.Select(q => q with { Value = drifts.Dequeue(), HoldsNoise = HoldsNoise(q.Value) })],
            Noises = [.. declared.SelectMany(noise => Enumerable.Range(0, noise.Count).Select(noise.NameOf))],
            NoiseTerms = terms,
        };
    }

    private static bool HoldsNoise(Expr value) => value.DependsOn(Dependence.Noise);

    private List<NoiseTerm> Terms(Model model)
    {
        foreach (var node in Expr.PostOrder(model.States.Select(state => state.Rate), node => !HoldsNoise(node)))
        {
            _factors[node] = FactorsOf(node);
        }

        var terms = new List<NoiseTerm>();
        foreach (var symbol in scope[SymbolKind.State])
        {
            foreach (var state in Enumerable.Range(symbol.Index, symbol.Count).Where(i => HoldsNoise(model.States[i].Rate)))
            {
                if (_factors[model.States[state].Rate] is not { } factors)
                {
                    diagnostics.Error(symbol.Name.Place, $"Noise must enter the rate of {model.States[state].Name} linearly, as "
                        + "in f + g xi: white noise has no square, nor any other function. For noise that has, make it a state: "
                        + "z' = -z/tau + xi");
                    break;
                }

                expressions.Expander.Step(factors.Count);
                terms.AddRange(factors.Where(one => !one.Value.Is(0)).Select(one => new NoiseTerm(state, one.Key, one.Value)));
            }
        }

        return terms;
    }

    private SortedDictionary<int, Expr>? FactorsOf(Expr node)
    {
        if (node.Op == Op.Noise)
        {
            return new() { [node.Index] = _graph.Constant(1) };
        }

        var isLinear = node.Op switch
        {
            Op.Add or Op.Subtract or Op.Negate => true,
            Op.Multiply => !node.Args.All(HoldsNoise),
            Op.Divide => !HoldsNoise(node.Args[1]),
            Op.If => !HoldsNoise(node.Args[0]),
            _ => false,
        };
        var noisy = node.Args.Where(HoldsNoise).Select(arg => _factors[arg]).ToList();
        if (!isLinear || noisy.Contains(null))
        {
            return null;
        }

        var factors = new SortedDictionary<int, Expr>();
        foreach (var noise in noisy.SelectMany(part => part!.Keys).Distinct())
        {
            expressions.Expander.Step();
            factors[noise] = _graph.Apply(node.Op, [.. node.Args.Select((arg, place) =>
                HoldsNoise(arg) ? _factors[arg]!.GetValueOrDefault(noise) ?? _graph.Constant(0)
                : node.Op is Op.Multiply or Op.Divide || (node.Op == Op.If && place == 0) ? arg
                : _graph.Constant(0))]);
        }

        return factors;
    }
}
