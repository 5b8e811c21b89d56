using Siru.Modeling;
using Siru.Modeling.Expressions;

namespace Siru.Numerics.Lowering;

/// <summary>Moves the parts that depend only on parameters into slots, which are filled once a run.</summary>
internal sealed class Hoisting(ExprGraph graph, Slots slots)
{
    private readonly ExprMap<Expr> _symbols = new();
    private readonly Dictionary<int, int> _parameterSlots = [];
    private readonly Dictionary<int, int> _initialSlots = [];
    private readonly Dictionary<int, Expr> _sources = [];

    /// <summary>What to compute before a run, and where to put it.</summary>
    public List<HoistedValue> Values { get; } = [];

    public Expr[] Hoist(IReadOnlyList<Expr> roots)
    {
        var rewritten = graph.Rewrite(roots, (node, args) =>
            node.Dependence == Dependence.Inputs || !node.DependsOn(Dependence.Inputs) ? null
            : node.Op == Op.Delayed ? graph.Delayed(node.Index, Lift(args[0]))
            : args.Length == 2 ? graph.Apply(node.Op, Lift(args[0]), Lift(args[1]))
            : graph.Apply(node.Op, Array.ConvertAll(args, Lift)));
        return Array.ConvertAll(rewritten, Lift);
    }

    /// <summary>
    /// Gives slots beforehand to what will be hoisted, with values that differ only in the elements of their families side by
    /// side and in the order of their use, so that a loop finds them in a row.
    /// </summary>
    public void LayOutInRows(Model model, IReadOnlyList<Expr> roots)
    {
        var families = new int[model.Parameters.Count + model.States.Count];
        foreach (var (number, family) in model.Families.Index().Where(family => family.Item.Kind != FamilyKind.Quantity))
        {
            var first = family.First + (family.Kind == FamilyKind.State ? model.Parameters.Count : 0);
            families.AsSpan(first, family.Count).Fill(number + 1);
        }

        var (forms, rows) = (new ExprMap<int>(), new Dictionary<int, List<Expr>>());
        foreach (var node in Expr.PostOrder(roots, node => !node.DependsOn(Dependence.Inputs)))
        {
            var form = IsInput(node) ? families[model.InputOf(node)] : 0;
            foreach (var arg in node.Args)
            {
                if (forms.TryGetValue(arg, out var part))
                {
                    form += part;
                    if (node.Dependence != Dependence.Inputs)
                    {
                        (rows.TryGetValue(part, out var row) ? row : rows[part] = []).Add(arg);
                    }
                }
            }

            if (node.Dependence == Dependence.Inputs)
            {
                forms[node] = HashIndex.Mix((int)node.Op, form);
            }
        }

        forms.Release();
        foreach (var value in rows.Values.SelectMany(row => row))
        {
            SlotOf(value);
        }
    }

    /// <summary>The slot that holds a value which is fixed for the run.</summary>
    public int SlotOf(Expr value)
    {
        if (!_symbols.TryGetValue(value, out var symbol))
        {
            _symbols[value] = symbol = graph.Symbol(slots.Take(1).First);
            Values.Add(new HoistedValue(symbol.Index, value));
            _sources[symbol.Index] = value;
        }

        return symbol.Index;
    }

    /// <summary>Gives a slot to each input that a hoisted value uses, for <see cref="WithInputsInSlots"/>.</summary>
    public void KeepInputs()
    {
        foreach (var node in Expr.PostOrder(Values.ConvertAll(hoisted => hoisted.Value)).Where(IsInput))
        {
            SlotsOf(node)[node.Index] = SlotOf(node);
        }
    }

    /// <summary>Copies hoisted expressions into another graph, as they were before.</summary>
    public Expr[] Undo(ExprGraph target, IReadOnlyList<Expr> roots) =>
        target.Rewrite(roots, definitionOf: leaf => leaf.Op == Op.Symbol ? _sources.GetValueOrDefault(leaf.Index) : null);

    /// <summary>Makes expressions fit for a kernel with no further slot: each input is read from its own.</summary>
    public Expr[] WithInputsInSlots(ExprGraph target, IReadOnlyList<Expr> roots) =>
        target.Rewrite(roots, (node, _) => IsInput(node) ? target.Symbol(SlotsOf(node)[node.Index]) : null);

    private static bool IsInput(Expr node) => node.Op is Op.Parameter or Op.Initial;

    private Dictionary<int, int> SlotsOf(Expr input) => input.Op == Op.Parameter ? _parameterSlots : _initialSlots;

    private Expr Lift(Expr node) => node.Dependence == Dependence.Inputs ? graph.Symbol(SlotOf(node)) : node;
}

internal sealed record HoistedValue(int Slot, Expr Value);
