namespace Siru.Modeling.Expressions;

/// <summary>Makes expressions, sharing equal nodes and folding constants. One thread at a time may use a graph.</summary>
public sealed class ExprGraph
{
    private readonly List<Expr> _nodes = [];
    private readonly HashIndex _index = new();
    private readonly int _firstId;

    public ExprGraph()
    {
    }

    /// <summary>
    /// A graph that builds on another's expressions without copying them. It shares no node with them, so its leaves are not
    /// the same objects as theirs.
    /// </summary>
    public ExprGraph(IEnumerable<Expr> foundation) => _firstId = foundation.Select(root => root.Id + 1).DefaultIfEmpty().Max();

    /// <summary>How many distinct nodes have been made.</summary>
    public int Count => _nodes.Count;

    public Expr Time => Intern(Op.Time, 0, 0, []);

    public Expr Constant(double value) => Intern(Op.Constant, value, 0, []);

    public Expr Column(Column column) => Intern(Op.Constant, double.NaN, 0, [], column);

    public Expr State(int index) => Intern(Op.State, 0, index, []);

    public Expr Parameter(int index) => Intern(Op.Parameter, 0, index, []);

    public Expr Initial(int state) => Intern(Op.Initial, 0, state, []);

    public Expr Symbol(int index) => Intern(Op.Symbol, 0, index, []);

    public Expr Noise(int source) => Intern(Op.Noise, 0, source, []);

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

    /// <summary>Copies expressions, of this or another graph, into this one.</summary>
    /// <param name="roots">The expressions.</param>
    /// <param name="replace">
    /// Sees each old node with its arguments already copied, in an array that is used again, and gives the node to use instead,
    /// or null to keep it.
    /// </param>
    /// <param name="definitionOf">
    /// What a leaf stands for, which may hold such leaves too, but in no cycle. It counts as the leaf's argument.
    /// </param>
    public Expr[] Rewrite(
        IReadOnlyList<Expr> roots, Func<Expr, Expr[], Expr?>? replace = null, Func<Expr, Expr?>? definitionOf = null)
    {
        var (copies, path, results) = (new ExprMap<Expr>(), new List<Expr>(), new Expr[roots.Count]);
        Expr[][] buffers = [[], new Expr[1], new Expr[2], new Expr[3]];
        for (var i = 0; i < results.Length; i++)
        {
            for (path.Add(roots[i]); !copies.TryGetValue(roots[i], out results[i]!);)
            {
                var node = path[^1];
                var definition = node.Args.IsEmpty ? definitionOf?.Invoke(node) : null;
                var parts = definition is null ? node.Args.AsSpan() : new ReadOnlySpan<Expr>(in definition);
                var (args, done) = (buffers[parts.Length], 0);
                while (done < parts.Length && copies.TryGetValue(parts[done], out args[done]!))
                {
                    done++;
                }

                if (done < parts.Length)
                {
                    path.Add(parts[done]);
                    continue;
                }

                copies[node] = replace?.Invoke(node, args) ?? (definition is null ? Rebuild(node, args) : args[0]);
                path.RemoveAt(path.Count - 1);
            }

            path.Clear();
        }

        copies.Release();
        return results;
    }

    private Expr Rebuild(Expr node, ReadOnlySpan<Expr> args) => node.Op switch
    {
        _ when Owns(node) && HashIndex.AreSame(node.Args.AsSpan(), args) => node,
        Op.Delayed => Delayed(node.Index, args[0]),
        Op.DelayedSlope => DelayedSlope(node.Index, args[0]),
        _ when args.Length == 0 => Intern(node.Op, node.Value, node.Index, [], node.Column),
        _ => Apply(node.Op, args),
    };

    private bool Owns(Expr node) => (uint)(node.Id - _firstId) < _nodes.Count && _nodes[node.Id - _firstId] == node;

    private Expr Intern(Op op, double value, int index, ReadOnlySpan<Expr> args, Column? column = null)
    {
        var bits = BitConverter.DoubleToInt64Bits(value);
        var hash = HashIndex.Mix((int)op, bits + index);
        foreach (var arg in args)
        {
            hash = HashIndex.Mix(hash, arg.Id);
        }

        for (var search = _index.Find(hash); search.Next() is >= 0 and var place;)
        {
            var known = _nodes[place];
            if (known.Op == op && known.Index == index && BitConverter.DoubleToInt64Bits(known.Value) == bits
                && known.Column == column && HashIndex.AreSame(known.Args.AsSpan(), args))
            {
                return known;
            }
        }

        _index.Add(hash, _nodes.Count);
        _nodes.Add(new Expr(_firstId + _nodes.Count, op, value, index, [.. args]) { Column = column });
        return _nodes[^1];
    }
}
