using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Siru.Modeling;
using Siru.Modeling.Expressions;

namespace Siru.Numerics.Analysis;

/// <summary>
/// What analysis derives from a model's expressions. It is compiled once, so that a moved slider compiles nothing.
/// </summary>
internal sealed class ModelCalculus
{
    private const int MaxDerived = 32;

    private static readonly ConditionalWeakTable<CompiledModel, ModelCalculus> Known = [];

    private readonly ConcurrentDictionary<object, object> _derived = [];
    private readonly Lazy<bool> _isLinear;

    private ModelCalculus(Model model)
    {
        Model = model;
        var nodes = Expr.PostOrder(model.States.Select(state => state.Rate));
        HasDelays = nodes.Exists(node => node.Op == Op.Delayed);
        DependsOnTime = nodes.Exists(node => node.Op == Op.Time);
        SwitchesOnState = nodes.Exists(node => node.DependsOn(Dependence.State)
            && node.Op is Op.Less or Op.LessOrEqual or Op.Sign or Op.Floor or Op.Mod);
        _isLinear = new(() => !SwitchesOnState && model.States.Count <= Analysis.Jacobian.MaxStates
            && new ExprGraph() is var graph
            && !Jacobian(graph, SteadyRates(graph), model.States.Select((_, i) => graph.State(i)))
                .Any(slope => slope.DependsOn(Dependence.State)));
    }

    public Model Model { get; }

    public bool HasDelays { get; }

    public bool DependsOnTime { get; }

    /// <summary>Whether a rate may jump where a state crosses a threshold.</summary>
    public bool SwitchesOnState { get; }

    /// <summary>Whether the rates are known to be linear in the states. It is not worked out for a large model.</summary>
    public bool IsLinear => _isLinear.Value;

    public static ModelCalculus Of(CompiledModel model) => Known.GetValue(model, compiled => new ModelCalculus(compiled.Model));

    /// <summary>Copies expressions as they are for states that stand still, whose past is their present.</summary>
    public static Expr[] Steady(ExprGraph graph, IEnumerable<Expr> roots) =>
        graph.Rewrite([.. roots], (node, _) => node.Op == Op.Delayed ? graph.State(node.Index) : null);

    /// <summary>The expressions' derivatives by the given states, row by row.</summary>
    public static Expr[] Jacobian(ExprGraph graph, Expr[] rows, IEnumerable<Expr> variables)
    {
        var columns = variables.Select(variable => graph.Differentiate(rows, variable)).ToList();
        return [.. rows.SelectMany((_, row) => columns.Select(column => column[row]))];
    }

    /// <summary>What vanishes at an equilibrium: the rates, or the change that one step of a map makes.</summary>
    public Expr[] SteadyRates(ExprGraph graph) => [.. Steady(graph, Model.States.Select(state => state.Rate))
        .Select((rate, i) => Model.IsMap ? graph.Subtract(rate, graph.State(i)) : rate)];

    /// <summary>Makes something from the model in a graph of its own, or finds it made under the same key.</summary>
    public T Derive<T>(object key, Func<ExprGraph, T> make)
        where T : class
    {
        if (_derived.Count > MaxDerived)
        {
            _derived.Clear();
        }

        return (T)_derived.GetOrAdd((typeof(T), key), _ => make(new ExprGraph()));
    }
}
