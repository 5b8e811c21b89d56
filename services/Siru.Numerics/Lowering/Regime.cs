using Siru.Modeling.Expressions;
using Siru.Numerics.Compilation;
using Siru.Numerics.LinearAlgebra;

namespace Siru.Numerics.Lowering;

/// <summary>One form of the equations that a step can follow, with the switches to watch meanwhile and its kernels.</summary>
internal sealed class Regime(Expr[] rates, Switch[] watched)
{
    private readonly Lazy<SparseJacobian?> _jacobian = new(
        () => SparseJacobian.Of(rates) is { } jacobian && LinearSystem.IsAffordable(jacobian.Pattern) ? jacobian : null);
    private readonly Lazy<List<Expr>> _forcing = new(
        () => Expr.PostOrder(rates).FindAll(node => !node.DependsOn(Dependence.State)));
    private Regime? _fromOrigin;

    public Expr[] Rates { get; } = rates;

    public Switch[] Watched { get; } = watched;

    public KernelCache Kernels { get; } = new(rates.Length);

    /// <summary>Null if it is too large to write down or to factor.</summary>
    public SparseJacobian? Jacobian => _jacobian.Value;

    /// <summary>The same equations, with time counted from <see cref="Slots.Origin"/>.</summary>
    public Regime FromOrigin => _fromOrigin ??= new Regime(Shifted(Rates), []);

    /// <summary>
    /// Writes the rates at a node of a step, from 0 to 1. A delayed jump is read from the side that the step is on.
    /// </summary>
    public Value[] RatesAt(Value time, Value[] state, double node)
    {
        var b = time.Builder;
        if (!b.IsLooped)
        {
            return TranslatorAt(time, i => state[i], SideAt(b, node)).Translate(Rates);
        }

        (b[Slots.StageTime], b[Slots.StageSide]) = (time, SideAt(b, node));
        return b.Map(
            Kernels, "stage rates", state, (c, y) => TranslatorAt(c[Slots.StageTime], y, c[Slots.StageSide]).Translate(Rates));
    }

    /// <summary>Writes the parts of the rates that need no state, for <see cref="RatesAt"/> to find.</summary>
    public void WriteForcing(Value time, double node)
    {
        if (!time.Builder.IsLooped)
        {
            TranslatorAt(time, _ => time, SideAt(time.Builder, node)).Translate(_forcing.Value);
        }
    }

    /// <summary>The kernel that puts the present rates where a step puts its last ones.</summary>
    public Kernel RatesKernel(Slots slots, Lanes lanes) =>
        Kernels.Get("rates", null, lanes, b => b[slots.NextRate] = RatesAt(b[Slots.Time], b[slots.State], node: 0), slots.Loop);

    /// <summary>How fast each of the functions changes along the flow.</summary>
    public static Expr[] RatesOf(ExprGraph graph, IReadOnlyList<Expr> functions, IReadOnlyList<Expr> rates)
    {
        var flow = graph.Rewrite(rates);
        return graph.Along(
            graph.Rewrite(functions),
            leaf => leaf.Op == Op.Time ? graph.Constant(1) : leaf.Op == Op.State ? flow[leaf.Index] : null);
    }

    /// <summary>
    /// Filippov's motion along a switch whose two sides push toward each other: the one blend of their equations that
    /// stays on it. It lasts until either side stops pushing.
    /// </summary>
    public Regime SlidingAlong(Switch surface)
    {
        var g = new ExprGraph();
        var (below, above) = (InMode(Slots.ModeBelow), InMode(Slots.ModeAbove));
        var (fromBelow, fromAbove) = (RatesOf(g, [surface.Function], below)[0], RatesOf(g, [surface.Function], above)[0]);
        var share = g.Divide(fromBelow, g.Subtract(fromBelow, fromAbove));
        return new Regime(
            [.. below.Zip(above, (low, high) => low == high ? low : g.Add(low, g.Multiply(share, g.Subtract(high, low))))],
            [
                .. Watched.Where(other => other != surface),
                new Switch(fromBelow, IsFloor: false, Slots.PushFromBelow),
                new Switch(fromAbove, IsFloor: false, Slots.PushFromAbove),
            ]);

        Expr[] InMode(int slot) =>
            g.Rewrite(Rates, (node, _) => node.Op == Op.Symbol && node.Index == surface.Mode ? g.Symbol(slot) : null);
    }

    // The origin is taken from a constant first, so that t - 1e9 has all the digits of the time since.
    private static Expr[] Shifted(Expr[] rates)
    {
        var g = new ExprGraph();
        var origin = g.Symbol(Slots.Origin);
        return g.Rewrite(rates, (node, args) => node switch
        {
            { Op: Op.Time } => g.Add(origin, g.Time),
            { Op: Op.Subtract, Args: [{ Op: Op.Time }, _] } => g.Add(g.Subtract(origin, args[1]), g.Time),
            { Op: Op.Subtract, Args: [_, { Op: Op.Time }] } => g.Subtract(g.Subtract(args[0], origin), g.Time),
            { Op: Op.Delayed } => g.Delayed(node.Index, g.Subtract(args[0], origin)),
            _ => null,
        });
    }

    private static Value SideAt(KernelBuilder b, double node) => b.Constant(node < 0.5 ? 1 : -1);

    private static Translator TranslatorAt(Value time, Func<int, Value> state, Value side) => new(time, state, side, quick: true);
}
