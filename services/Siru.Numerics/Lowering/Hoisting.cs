using Siru.Modeling.Expressions;

namespace Siru.Numerics.Lowering;

/// <summary>Moves the parts that depend only on parameters into slots, which are filled once a run.</summary>
internal sealed class Hoisting(ExprGraph graph, Slots slots)
{
    private readonly Dictionary<Expr, Expr> _symbols = [];
    private readonly Dictionary<(Op, int), int> _inputSlots = [];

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

    /// <summary>Gives a slot to each input that a hoisted value uses, for <see cref="WithInputsInSlots"/>.</summary>
    public void KeepInputs()
    {
        foreach (var node in Expr.PostOrder([.. Values.Select(hoisted => hoisted.Value)]).Where(IsInput))
        {
            _inputSlots[(node.Op, node.Index)] = SlotOf(node);
        }
    }

    /// <summary>Copies hoisted expressions into another graph, as they were before.</summary>
    public Expr[] Undo(ExprGraph target, IReadOnlyList<Expr> roots)
    {
        var used = Expr.PostOrder(roots).Where(node => node.Op == Op.Symbol).Select(node => node.Index).ToHashSet();
        var hoisted = Values.FindAll(value => used.Contains(value.Slot));
        var copies = target.Rewrite(hoisted.ConvertAll(value => value.Value));
        var values = hoisted.Index().ToDictionary(value => value.Item.Slot, value => copies[value.Index]);
        return target.Rewrite(roots, (node, _) => node.Op == Op.Symbol ? values.GetValueOrDefault(node.Index) : null);
    }

    /// <summary>Makes expressions fit for a kernel with no further slot: each input is read from its own.</summary>
    public Expr[] WithInputsInSlots(ExprGraph target, IReadOnlyList<Expr> roots) =>
        target.Rewrite(roots, (node, _) => IsInput(node) ? target.Symbol(_inputSlots[(node.Op, node.Index)]) : null);

    private static bool IsInput(Expr node) => node.Op is Op.Parameter or Op.Initial;

    private Expr Lift(Expr node) => node.Dependence == Dependence.Inputs ? graph.Symbol(SlotOf(node)) : node;
}

internal sealed record HoistedValue(int Slot, Expr Value);
