namespace Siru.Modeling.Expressions;

/// <summary>Makes expressions, sharing equal nodes and folding constants. One thread at a time may use a graph.</summary>
public sealed class ExprGraph
{
    private readonly Dictionary<Key, Expr> _nodes = [];
    private readonly Dictionary<Column, Expr> _columns = [];

    /// <summary>How many distinct nodes have been made.</summary>
    public int Count => _nodes.Count;

    public Expr Time => Intern(Op.Time, 0, 0, []);

    public Expr Constant(double value) => Intern(Op.Constant, value, 0, []);

    public Expr Column(Column column) => _columns.TryGetValue(column, out var known)
        ? known
        : _columns[column] = _nodes[new Key(Op.Constant, 0, 1 + _columns.Count, null, null, null)] =
            new Expr(_nodes.Count, Op.Constant, double.NaN, 0, []) { Column = column };

    public Expr State(int index) => Intern(Op.State, 0, index, []);

    public Expr Parameter(int index) => Intern(Op.Parameter, 0, index, []);

    public Expr Initial(int state) => Intern(Op.Initial, 0, state, []);

    public Expr Symbol(int index) => Intern(Op.Symbol, 0, index, []);

    public Expr Delayed(int state, Expr lag) => lag.Is(0) ? State(state) : Intern(Op.Delayed, 0, state, [lag]);

    public Expr DelayedSlope(int state, Expr lag) => Intern(Op.DelayedSlope, 0, state, [lag]);

    public Expr Add(Expr a, Expr b) => Apply(Op.Add, a, b);

    public Expr Subtract(Expr a, Expr b) => Apply(Op.Subtract, a, b);

    public Expr Multiply(Expr a, Expr b) => Apply(Op.Multiply, a, b);

    public Expr Divide(Expr a, Expr b) => Apply(Op.Divide, a, b);

    public Expr Negate(Expr a) => Apply(Op.Negate, a);

    public Expr If(Expr condition, Expr then, Expr otherwise) => Apply(Op.If, condition, then, otherwise);

    /// <summary>An operator or a function of the given arguments.</summary>
    public Expr Apply(Op op, params ReadOnlySpan<Expr> args)
    {
        var (a, b) = (args[0], args[^1]);
        if (op == Op.If)
        {
            return a.Op == Op.Constant ? args[a.Is(0) ? 2 : 1] : args[1] == b ? b : Intern(op, 0, 0, args);
        }

        if (a.Op == Op.Constant && b.Op == Op.Constant)
        {
            return Constant(a.Column?.Apply(op, b.Value) ?? ScalarMath.Apply(op, a.Value, b.Value));
        }

        return op switch
        {
            Op.Add when a.Is(0) => b,
            Op.Add or Op.Subtract when b.Is(0) => a,
            Op.Add when b.Op == Op.Negate => Subtract(a, b.Args[0]),
            Op.Add when a.Op == Op.Negate => Subtract(b, a.Args[0]),
            Op.Subtract when a.Is(0) => Negate(b),
            Op.Subtract when b.Op == Op.Negate => Add(a, b.Args[0]),
            Op.Multiply when a.Is(0) || b.Is(0) => Constant(0),
            Op.Multiply when a.Is(1) => b,
            Op.Multiply or Op.Divide or Op.Power when b.Is(1) => a,
            Op.Multiply when a.Is(-1) => Negate(b),
            Op.Multiply when b.Is(-1) => Negate(a),
            Op.Power when b.Is(0) => Constant(1),
            Op.Negate when a.Op == Op.Negate => a.Args[0],
            Op.Add or Op.Multiply when a.Id > b.Id => Intern(op, 0, 0, [b, a]),
            _ => Intern(op, 0, 0, args),
        };
    }

    /// <summary>
    /// Copies expressions, of this or another graph, into this one. <paramref name="replace"/> sees each old node with its
    /// arguments already copied, and gives the node to use instead, or null to keep it.
    /// </summary>
    public Expr[] Rewrite(IReadOnlyList<Expr> roots, Func<Expr, Expr[], Expr?>? replace = null)
    {
        var copies = new Dictionary<Expr, Expr>();
        foreach (var node in Expr.PostOrder(roots))
        {
            var args = new Expr[node.Args.Length];
            for (var i = 0; i < args.Length; i++)
            {
                args[i] = copies[node.Args[i]];
            }

            copies[node] = replace?.Invoke(node, args) ?? node.Op switch
            {
                Op.Delayed => Delayed(node.Index, args[0]),
                Op.DelayedSlope => DelayedSlope(node.Index, args[0]),
                _ when node.Column is { } column => Column(column),
                _ when args.Length == 0 => Intern(node.Op, node.Value, node.Index, []),
                _ => Apply(node.Op, args),
            };
        }

        return [.. roots.Select(root => copies[root])];
    }

    private Expr Intern(Op op, double value, int index, ReadOnlySpan<Expr> args)
    {
        var key = new Key(op, BitConverter.DoubleToInt64Bits(value), index, At(args, 0), At(args, 1), At(args, 2));
        if (!_nodes.TryGetValue(key, out var node))
        {
            _nodes[key] = node = new Expr(_nodes.Count, op, value, index, [.. args]);
        }

        return node;

        static Expr? At(ReadOnlySpan<Expr> args, int i) => i < args.Length ? args[i] : null;
    }

    // A class, so that the dictionary's code is shared and already compiled when the process starts.
    private sealed record Key(Op Op, long Bits, int Index, Expr? A, Expr? B, Expr? C);
}
