using Siru.Modeling;
using Siru.Modeling.Expressions;
using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;

namespace Siru.Numerics.Stochastic.Diffusions;

/// <summary>A model's Itô equations in modes, dy = f dt + Σ g dW, made safe beside the edge of a root.</summary>
internal sealed class Diffusion
{
    // The levels at which the noise of a count or of a share dies out.
    private static readonly double[] Levels = [0, 1];

    private readonly ILookup<int, double> _barriers;

    public Diffusion(LoweredModel model)
    {
        var graph = new ExprGraph();
        var written = model.Model.NoiseTerms;
        Drift = model.Limits.Taken(model.Frozen.Rates);
        var factors = graph.Rewrite(model.Limits.Taken(model.NoiseCoefficients), (node, args) => Truncated(graph, node, args));
        Terms = [.. written.Zip(factors, (term, factor) => term with { Coefficient = factor })];
        var rooted = written.Where(term => Expr.PostOrder([term.Coefficient]).Exists(IsRoot)).Select(t => t.State).ToHashSet();
        HasRoots = rooted.Count > 0;
        _barriers = written.Where(term => rooted.Contains(term.State)).GroupBy(term => term.State)
            .SelectMany(own => Levels.Where(level => own.All(term => VanishesAt(term, level))).Select(level => (own.Key, level)))
            .ToLookup(barrier => barrier.Key, barrier => barrier.level);
    }

    public Expr[] Drift { get; }

    public NoiseTerm[] Terms { get; }

    /// <summary>Whether a factor holds a root of the state, which has no bounded slope.</summary>
    public bool HasRoots { get; }

    /// <summary>Whether no factor depends on the state.</summary>
    public bool IsAdditive => !Terms.Any(term => term.Coefficient.DependsOn(Dependence.State));

    public static Translator At(Value time, Func<int, Value> state) => new(time, state, time.Builder.Constant(1));

    public Value[] FactorsAt(Translator point) => point.Translate([.. Terms.Select(term => term.Coefficient)]);

    /// <summary>
    /// Noise such as sqrt(x) cannot carry x past zero, but a step can; and beyond, an epidemic would grow downward. So a state
    /// stops at such a barrier, unless its drift alone takes it across.
    /// </summary>
    public Value[] Confined(Value[] next, Value[] present, Value[] drifted) =>
    [
        .. next.Select((value, i) => _barriers[i].Aggregate(value, (y, level) =>
        {
            var (isAbove, isBelow) =
                ((present[i] >= level) & (drifted[i] >= level), (present[i] <= level) & (drifted[i] <= level));
            return ((isAbove & (y < level)) | (isBelow & (y > level))).Select(level, y);
        })),
    ];

    private static bool IsRoot(Expr node) => node.Op is Op.Sqrt or Op.Power && node.Args[0].DependsOn(Dependence.State)
        && (node.Op == Op.Sqrt || !(node.Args[1].Op == Op.Constant && double.IsInteger(node.Args[1].Value)));

    // A method looks a little to either side of the path, where a root of a negative number counts as no noise.
    private static Expr? Truncated(ExprGraph g, Expr node, Expr[] args)
    {
        if (!IsRoot(node))
        {
            return null;
        }

        var (root, zero) = (g.Apply(node.Op, args), g.Constant(0));
        return g.If(g.Apply(Op.And, g.Apply(Op.Less, args[0], zero), g.Apply(Op.NotEqual, root, root)), zero, root);
    }

    private static bool VanishesAt(NoiseTerm term, double level)
    {
        var g = new ExprGraph();
        return g.Rewrite([term.Coefficient], (node, args) => node.Op switch
        {
            Op.State when node.Index == term.State => g.Constant(level),
            Op.Divide or Op.Power when args[0].Is(0) => args[0],
            _ => null,
        })[0].Is(0);
    }
}
