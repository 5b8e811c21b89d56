using System.Globalization;
using Siru.Modeling;
using Siru.Modeling.Expressions;
using Siru.Numerics.Analysis;
using Siru.Numerics.Lowering;

namespace Siru.Numerics.Bifurcations;

/// <summary>
/// A model as continuation needs it: without counters, with one state fewer for each conserved total, and with the inputs that
/// follow a varied one written out. Its parameters are the model's inputs, then two spare ones, then the start time.
/// </summary>
internal sealed class ReducedModel
{
    private readonly Lazy<Formula> _slopes;
    private readonly Lazy<Formula> _whole;
    private readonly Lazy<MultilinearForms> _forms;

    private ReducedModel(Model source, ExprGraph graph, Reduction reduction)
    {
        var inputs = source.Parameters.Count + source.States.Count;
        Varied = [.. reduction.Varied.Concat([inputs, inputs + 1]).Take(2)];
        Kept = [.. reduction.Active.Except(reduction.Totals.Select(total => total.Eliminated))];
        var (start, values) = (graph.Parameter(inputs + 2), new Expr[inputs]);
        for (var i = 0; i < inputs; i++)
        {
            values[i] = graph.Parameter(i);
        }

        foreach (var follower in reduction.Followers)
        {
            values[follower] = Translate([DefaultOf(source, follower)], start)[0];
        }

        var rates = Translate([.. Kept.Select(state => source.States[state].Rate)], reduction.IsForced ? graph.Time : start);
        Compiled = new CompiledModel(new Model
        {
            Parameters = [.. Enumerable.Range(0, inputs + 3).Select(i => new Parameter($"input {i}", graph.Constant(0)))],
            States = [.. Kept.Select((state, i) => new StateVariable(source.States[state].Name, rates[i], Initial(state)))],
        });
        var nodes = Expr.PostOrder(rates);
        (Operations, Used) = (nodes.Count, [.. nodes.Where(node => node.Op == Op.Parameter).Select(node => node.Index)]);
        Expr[] whole = [.. source.States.Select((_, state) => WithoutNoise(state, StateOf(state, graph.State)))];
        _slopes = new(() => new Formula(Compiled.Model, rates, WithSlopes));
        _whole = new(() => new Formula(Compiled.Model, whole));
        _forms = new(() => new MultilinearForms(Compiled.Model));

        Expr Initial(int state) => values[source.Parameters.Count + state];

        // What a total leaves over for its last state is zero if it is within the rounding of the others.
        Expr WithoutNoise(int state, Expr value)
        {
            if (reduction.Totals.FirstOrDefault(total => total.Eliminated == state).Weights is not { } weights)
            {
                return value;
            }

            var noise = Kept.Select(other => graph.Multiply(graph.Constant(weights[other]), Initial(other)))
                .Append(Initial(state)).Select(term => graph.Multiply(graph.Constant(1e-15), graph.Apply(Op.Abs, term)));
            return graph.If(
                graph.Apply(Op.Less, graph.Apply(Op.Abs, value), noise.Aggregate(graph.Add)), graph.Constant(0), value);
        }

        Expr[] Translate(Expr[] roots, Expr time) => graph.Rewrite(roots, (node, args) => node.Op switch
        {
            Op.Time => time,
            Op.State => StateOf(node.Index, graph.State),
            Op.Delayed => StateOf(node.Index, place => graph.Delayed(place, args[0])),
            _ => source.InputOf(node) is >= 0 and var input ? values[input] : null,
        });

        Expr StateOf(int state, Func<int, Expr> kept) =>
            Array.IndexOf(Kept, state) is >= 0 and var place ? kept(place)
            : reduction.Totals.FirstOrDefault(total => total.Eliminated == state).Weights is not { } weights
                ? graph.Constant(double.NaN)
            : Kept.Select((other, i) => graph.Multiply(graph.Constant(weights[other]), graph.Subtract(Initial(other), kept(i))))
                .Aggregate(Initial(state), graph.Add);
    }

    public CompiledModel Compiled { get; }

    /// <summary>The two parameters that vary. Where fewer do, the spare ones stand in.</summary>
    public int[] Varied { get; }

    /// <summary>The states of the whole model that this one has.</summary>
    public int[] Kept { get; }

    /// <summary>The parameters that the rates use.</summary>
    public HashSet<int> Used { get; }

    public int Operations { get; }

    /// <summary>The rates, then for each its slopes by the states, the two varied parameters and time.</summary>
    public Formula Slopes => _slopes.Value;

    /// <summary>The states of the whole model.</summary>
    public Formula Whole => _whole.Value;

    public MultilinearForms Forms => _forms.Value;

    public static ReducedModel Of(ModelSetting setting, Reduction reduction)
    {
        var totals = reduction.Totals.SelectMany(total => total.Weights.Prepend(total.Eliminated))
            .Select(number => number.ToString("G12", CultureInfo.InvariantCulture));
        var key = (string.Join(' ', reduction.Varied), string.Join(' ', reduction.Followers), string.Join(' ', totals));
        return setting.Calculus.Derive((key, reduction.IsForced), graph => new ReducedModel(setting.Model, graph, reduction));
    }

    public static Expr DefaultOf(Model model, int input) =>
        input < model.Parameters.Count ? model.Parameters[input].Default : model.States[input - model.Parameters.Count].Initial;

    private Expr[] WithSlopes(Expr[] written)
    {
        var graph = new ExprGraph();
        var rates = graph.Rewrite(written);
        Expr[] variables = [.. rates.Select((_, i) => graph.State(i)), .. Varied.Select(graph.Parameter), graph.Time];
        return [.. rates, .. ModelCalculus.Jacobian(graph, rates, variables)];
    }
}
