using Siru.Modeling.Expressions;

namespace Siru.Numerics.Lowering;

/// <summary>Moves the parts that depend only on parameters into slots, which are filled once a run.</summary>
internal sealed class Hoisting(ExprGraph graph, Slots slots)
{
    private readonly Dictionary<Expr, Expr> _symbols = [];

    /// <summary>What to compute before a run, and where to put it.</summary>
    public List<HoistedValue> Values { get; } = [];

    public Expr[] Hoist(IReadOnlyList<Expr> roots)
    {
        var rewritten = graph.Rewrite(roots, (node, args) =>
            node.Dependence == Dependence.Inputs || args.Length == 0 ? null
            : node.Op == Op.Delayed ? graph.Delayed(node.Index, Lift(args[0]))
            : graph.Apply(node.Op, Array.ConvertAll(args, Lift)));
        return Array.ConvertAll(rewritten, Lift);
    }

    /// <summary>The slot that holds a value which is fixed for the run.</summary>
    public int SlotOf(Expr value)
    {
        if (!_symbols.TryGetValue(value, out var symbol))
        {
            _symbols[value] = symbol = graph.Symbol(slots.Take(1).First);
            Values.Add(new HoistedValue(symbol.Index, value));
        }

        return symbol.Index;
    }

    private Expr Lift(Expr node) => node.Dependence == Dependence.Inputs ? graph.Symbol(SlotOf(node)) : node;
}

internal sealed record HoistedValue(int Slot, Expr Value);
