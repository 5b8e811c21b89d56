namespace Siru.Modeling.Expressions;

/// <summary>A derivative by one state.</summary>
public readonly record struct StateSlope(int State, Expr Slope);

/// <summary>
/// Differentiates by all the states in one pass, carrying for each node only the derivatives that are not plainly zero. A sum
/// is taken whole, since its partial sums' gradients would grow as the square of its length.
/// </summary>
public sealed class Gradients
{
    private readonly ExprGraph _graph;
    private readonly Expr _zero;
    private readonly ExprMap<ReadOnlyMemory<StateSlope>> _gradients = new();
    private readonly ExprMap<bool> _isInsideSum = new();
    private readonly Stack<(Expr Node, bool IsNegated)> _terms = new();

    // The node at hand's states, and by state the slopes of its two operands.
    private readonly List<int> _states = [];
    private readonly (Expr? First, Expr? Last)[] _slopes;
    private StateSlope[] _pool = [];
    private int _used;
    private long _work;

    private Gradients(ExprGraph graph, int states) =>
        (_graph, _zero, _slopes) = (graph, graph.Constant(0), new (Expr?, Expr?)[states]);

    /// <summary>Each root's gradient, or null if that takes more than so many derivatives of the roots' parts.</summary>
    public static ReadOnlyMemory<StateSlope>[]? Of(ExprGraph graph, IReadOnlyList<Expr> roots, int states, long mostWork)
    {
        var all = new Gradients(graph, states);
        var order = Expr.PostOrder(roots, node => !node.DependsOn(Dependence.State));
        all.FindSums(order, roots);
        foreach (var node in order.Where(node => !all._isInsideSum[node]))
        {
            all._gradients[node] = all.Differentiate(node);
            if (all._work > mostWork)
            {
                return null;
            }
        }

        return [.. roots.Select(all.GradientOf)];
    }

    private static bool IsSum(Expr node) => node.Op is Op.Add or Op.Subtract;

    private void FindSums(List<Expr> order, IReadOnlyList<Expr> roots)
    {
        foreach (var node in order)
        {
            foreach (var arg in node.Args)
            {
                _isInsideSum[arg] =
                    IsSum(node) && IsSum(arg) && arg.DependsOn(Dependence.State) && !_isInsideSum.ContainsKey(arg);
            }
        }

        foreach (var root in roots)
        {
            _isInsideSum[root] = false;
        }
    }

    private ReadOnlyMemory<StateSlope> GradientOf(Expr node) =>
        _gradients.TryGetValue(node, out var known) ? known : default;

    private ReadOnlyMemory<StateSlope> Differentiate(Expr node)
    {
        if (node.Op == Op.State)
        {
            Touch(node.Index).First = _graph.Constant(1);
        }
        else if (IsSum(node))
        {
            AddUp(node);
        }
        else
        {
            foreach (var (state, slope) in GradientOf(node.Args[node.Op == Op.If ? 1 : 0]).Span)
            {
                Touch(state).First = slope;
            }

            foreach (var (state, slope) in GradientOf(node.Args[^1]).Span)
            {
                Touch(state).Last = slope;
            }
        }

        if (_used + _states.Count > _pool.Length)
        {
            (_pool, _used) = (new StateSlope[Math.Max(_states.Count, Math.Min(2 * (_pool.Length + 16), 4096))], 0);
        }

        var start = _used;
        foreach (var state in _states)
        {
            var (first, last) = (_slopes[state].First ?? _zero, _slopes[state].Last ?? _zero);
            var slope = node.Op == Op.State || IsSum(node) ? first : Derivatives.Chain(_graph, node, first, last, clock: _zero);
            (_pool[_used], _slopes[state]) = (new StateSlope(state, slope), default);
            _used += slope.Is(0) ? 0 : 1;
        }

        _states.Clear();
        return _pool.AsMemory(start.._used);
    }

    private void AddUp(Expr sum)
    {
        for (_terms.Push((sum, false)); _terms.TryPop(out var term);)
        {
            if (term.Node == sum || _isInsideSum[term.Node])
            {
                _terms.Push((term.Node.Args[1], term.IsNegated ^ (term.Node.Op == Op.Subtract)));
                _terms.Push((term.Node.Args[0], term.IsNegated));
                continue;
            }

            foreach (var (state, slope) in GradientOf(term.Node).Span)
            {
                ref var total = ref Touch(state).First;
                total = _graph.Apply(term.IsNegated ? Op.Subtract : Op.Add, total ?? _zero, slope);
            }
        }
    }

    private ref (Expr? First, Expr? Last) Touch(int state)
    {
        _work++;
        if (_slopes[state] is (null, null))
        {
            _states.Add(state);
        }

        return ref _slopes[state];
    }
}
