using System.Collections.Immutable;

namespace Siru.Modeling.Expressions;

/// <summary>The kinds of leaf that an expression rests on.</summary>
[Flags]
public enum Dependence
{
    None = 0,

    /// <summary>Parameters and initial values: fixed for a whole run.</summary>
    Inputs = 1,
    Symbols = 2,
    Time = 4,
    State = 8,
    Past = 16,
    Varying = Time | State | Past,
}

/// <summary>
/// An immutable node of an expression. Nodes of one <see cref="ExprGraph"/> that are written alike are the same object.
/// </summary>
public sealed class Expr
{
    internal Expr(int id, Op op, double value, int index, ImmutableArray<Expr> args)
    {
        (Id, Op, Value, Index, Args) = (id, op, value, index, args);
        Dependence = op switch
        {
            Op.Time => Dependence.Time,
            Op.State => Dependence.State,
            Op.Parameter or Op.Initial => Dependence.Inputs,
            Op.Symbol => Dependence.Symbols,
            Op.Delayed or Op.DelayedSlope => Dependence.Past,
            _ => Dependence.None,
        };
        foreach (var arg in args)
        {
            Dependence |= arg.Dependence;
        }
    }

    /// <summary>The node's place in its graph; arguments come before their users.</summary>
    public int Id { get; }

    public Op Op { get; }

    /// <summary>The number, for a constant.</summary>
    public double Value { get; }

    /// <summary>Which state, parameter or symbol is meant.</summary>
    public int Index { get; }

    public ImmutableArray<Expr> Args { get; }

    /// <summary>For the constant that is the first argument of <see cref="Op.Piece"/> or <see cref="Op.Entry"/>.</summary>
    public Column? Column { get; internal init; }

    public Dependence Dependence { get; }

    public bool DependsOn(Dependence kinds) => (Dependence & kinds) != 0;

    public bool Is(double constant) => Op == Op.Constant && Value == constant;

    /// <summary>What the node's operation gives for these values of its first and last arguments.</summary>
    public double Apply(double a, double b) => Args[0].Column is { } column ? column.Apply(Op, b) : ScalarMath.Apply(Op, a, b);

    public override int GetHashCode() => Id;

    public override bool Equals(object? obj) => ReferenceEquals(this, obj);

    /// <summary>
    /// Every node under the roots once, arguments first, leaving out the nodes that <paramref name="skip"/> names and what
    /// only they use. It does not recurse, so no model is deep enough to overflow the stack.
    /// </summary>
    public static List<Expr> PostOrder(IEnumerable<Expr> roots, Func<Expr, bool>? skip = null)
    {
        var order = new List<Expr>();
        var seen = new HashSet<Expr>();
        var path = new List<Expr>();
        var nextArg = new List<int>();
        foreach (var root in roots)
        {
            Enter(root);
            while (path.Count > 0)
            {
                var node = path[^1];
                if (nextArg[^1] < node.Args.Length)
                {
                    Enter(node.Args[nextArg[^1]++]);
                    continue;
                }

                order.Add(node);
                path.RemoveAt(path.Count - 1);
                nextArg.RemoveAt(nextArg.Count - 1);
            }
        }

        return order;

        void Enter(Expr node)
        {
            if (seen.Add(node) && skip?.Invoke(node) != true)
            {
                path.Add(node);
                nextArg.Add(0);
            }
        }
    }
}
