using Siru.Modeling;
using Siru.Modeling.Expressions;

namespace Siru.Numerics.Analysis;

/// <summary>
/// Equations made from a model's, for the ordinary solver to integrate. The model's parameters and initial values become plain
/// parameters, so that starting elsewhere does not move those that are defined by the start, as N = S(0) + I(0) is.
/// </summary>
internal sealed class DerivedSystem
{
    private readonly CompiledModel _compiled;

    /// <param name="model">The model that the rates come from.</param>
    /// <param name="graph">The graph that holds the rates.</param>
    /// <param name="rates">In the new system's states, the model's inputs, and symbols for values that each run gives.</param>
    /// <param name="symbols">How many such symbols there are.</param>
    public DerivedSystem(Model model, ExprGraph graph, IReadOnlyList<Expr> rates, int symbols)
    {
        var inputs = model.Parameters.Count + model.States.Count;
        var rewritten = graph.Rewrite(rates, (node, _) => node.Op switch
        {
            Op.Initial => graph.Parameter(model.Parameters.Count + node.Index),
            Op.Symbol => graph.Parameter(inputs + node.Index),
            _ => null,
        });
        var zero = graph.Constant(0);
        _compiled = new CompiledModel(new Model
        {
            Parameters = [.. Enumerable.Range(0, inputs + symbols).Select(i => new Parameter($"input {i}", zero))],
            States = [.. rewritten.Select((rate, i) => new StateVariable(NameOf(i), rate, zero))],
        });

        string NameOf(int state) => state < model.States.Count ? model.States[state].Name : $"added state {state}";
    }

    /// <summary>
    /// The steady rates of some states, numbered from 0, with the other states and time replaced.
    /// </summary>
    public static Expr[] Restricted(ModelCalculus calculus, ExprGraph graph, int[] states, Func<int, Expr> held, Expr time)
    {
        var rates = calculus.SteadyRates(graph);
        return graph.Rewrite([.. states.Select(state => rates[state])], (node, _) => node.Op switch
        {
            Op.State => Array.IndexOf(states, node.Index) is >= 0 and var place ? graph.State(place) : held(node.Index),
            Op.Time => time,
            _ => null,
        });
    }

    /// <param name="values">The model's parameters and initial values, then the symbols, then the new system's start.</param>
    /// <param name="start">When to start.</param>
    /// <param name="end">When to end.</param>
    /// <param name="sampleInterval">The spacing of rows.</param>
    /// <param name="options">How to integrate.</param>
    public Simulation Start(ReadOnlySpan<double> values, double start, double end, double sampleInterval, SolverOptions options)
    {
        var inputs = new Inputs(_compiled.Model);
        for (var i = 0; i < values.Length; i++)
        {
            inputs.Set(i, values[i]);
        }

        return new Simulation(
            _compiled, new RunSettings { Inputs = inputs, Start = start, End = end, Options = options }, sampleInterval);
    }
}
