using Siru.Modeling;
using Siru.Modeling.Expressions;
using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

/// <summary>
/// The derivatives of a model's rates by their arguments, which are the present states and then each delayed value. The
/// formulas' inputs are the model's parameters, the delayed values, and three directions among the arguments.
/// </summary>
internal sealed class MultilinearForms
{
    private readonly Lazy<Formula> _first;
    private readonly Lazy<Formula> _higher;

    public MultilinearForms(Model model)
    {
        var (graph, n, first) = (new ExprGraph(), model.States.Count, model.Parameters.Count);
        var written = graph.Rewrite([.. model.States.Select(state => state.Rate)]);
        var delayed = Expr.PostOrder(written).FindAll(node => node.Op == Op.Delayed);
        var rates =
            graph.Rewrite(written, (node, _) => node.Op == Op.Delayed ? graph.Parameter(first + delayed.IndexOf(node)) : null);
        Expr[] lags = [.. delayed.Select(node => node.Args[0])];
        DelayedStates = [.. delayed.Select(node => node.Index)];
        HasFixedLags = !lags.Any(lag => lag.DependsOn(Dependence.Varying));
        (Arguments, FirstDirection) = (n + delayed.Count, first + delayed.Count);
        var wider = model with { Parameters = [.. Enumerable.Repeat(model.Parameters[0], FirstDirection + (3 * Arguments))] };
        _first = new(() => new Formula(wider, [.. rates, .. lags], LagsAndSlopes));
        _higher = new(() => new Formula(wider, rates, SecondAndThird));

        Expr[] LagsAndSlopes(Expr[] sources)
        {
            var own = new ExprGraph();
            var roots = own.Rewrite(sources);
            return [.. roots[n..], .. ModelCalculus.Jacobian(own, roots[..n], lags.Select((_, k) => own.Parameter(first + k)))];
        }

        Expr[] SecondAndThird(Expr[] sources)
        {
            var own = new ExprGraph();
            var second = Along(Along(own.Rewrite(sources), 0), 1);
            return [.. second, .. Along(second, 2)];

            Expr[] Along(Expr[] roots, int direction) => own.Along(roots, leaf =>
                (leaf.Op == Op.State ? leaf.Index
                    : leaf.Op == Op.Parameter && leaf.Index >= first && leaf.Index < FirstDirection ? n + leaf.Index - first
                    : -1) is >= 0 and var argument
                    ? own.Parameter(FirstDirection + (direction * Arguments) + argument)
                    : null);
        }
    }

    /// <summary>The state of each delayed value.</summary>
    public int[] DelayedStates { get; }

    public bool HasFixedLags { get; }

    public int Arguments { get; }

    /// <summary>Where the directions begin among the inputs.</summary>
    public int FirstDirection { get; }

    /// <summary>The lags, then each rate's slopes by the delayed values.</summary>
    public Formula Delays => _first.Value;

    /// <summary>The second derivative along the first two directions, then the third along all three.</summary>
    public Formula Higher => _higher.Value;
}
