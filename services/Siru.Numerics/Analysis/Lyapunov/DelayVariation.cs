using Siru.Modeling;
using Siru.Modeling.Expressions;

namespace Siru.Numerics.Analysis;

/// <summary>
/// A delay model's variational equation, in which each perturbation's rate is a sum of terms. The terms' coefficients are added
/// to the model as quantities, so that the ordinary solver gives them along its orbit.
/// </summary>
internal sealed class DelayVariation
{
    public DelayVariation(Model model, ExprGraph graph)
    {
        var rates = graph.Rewrite([.. model.States.Select(state => state.Rate)]);
        var leaves = Expr.PostOrder(rates).FindAll(node => node.Op is Op.State or Op.Delayed);
        var symbols = leaves.Index().ToDictionary(leaf => leaf.Item, leaf => graph.Symbol(leaf.Index));
        var plain = graph.Rewrite(rates, (node, _) => symbols.GetValueOrDefault(node));
        var slopes = leaves
            .SelectMany(leaf => graph.Differentiate(plain, symbols[leaf]).Select((slope, row) => (row, leaf, slope)))
            .Where(term => !term.slope.Is(0)).ToList();
        var coefficients = graph.Rewrite(
            slopes.ConvertAll(term => term.slope), (node, _) => node.Op == Op.Symbol ? leaves[node.Index] : null);
        Terms = [.. slopes.Select(term => new Term(term.row, term.leaf.Index, term.leaf.Args is [var lag] ? lag : null))];
        Coefficients = [.. Terms.Select((_, i) => $"coefficient {i}")];
        Compiled = new CompiledModel(model with
        {
            Quantities = [.. Coefficients.Zip(coefficients, (name, value) => new Quantity(name, value))],
            Families = [.. model.Families.Where(family => family.Kind != FamilyKind.Quantity)],
        });
    }

    public Term[] Terms { get; }

    /// <summary>The name of each term's coefficient in <see cref="Compiled"/>.</summary>
    public string[] Coefficients { get; }

    public CompiledModel Compiled { get; }

    /// <summary>What the perturbation of one state, now or a lag ago, adds to the rate of another's.</summary>
    public sealed record Term(int Rate, int State, Expr? Lag);
}
