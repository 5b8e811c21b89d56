using System.Collections.Immutable;

namespace Siru.Modeling.Expressions;

/// <summary>The kinds of leaf that an expression rests on.</summary>
[Flags]
public enum Dependence : byte
{
    None = 0,

    /// <summary>Parameters and initial values: fixed for a whole run.</summary>
    Inputs = 1,
    Symbols = 2,
    Time = 4,
    State = 8,
    Past = 16,
    Noise = 32,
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
            Op.Noise => Dependence.Noise | Dependence.State, // It may stand only where a state may.
            Op.Delayed or Op.DelayedSlope => Dependence.Past,
            _ => Dependence.None,
        };
        HasPole = op is Op.Log or Op.Log10 || (op == Op.Divide && args[1].Op != Op.Constant);
        foreach (var arg in args)
        {
            Dependence |= arg.Dependence;
            HasPole |= arg.HasPole;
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

    /// <summary>Whether it holds a logarithm, or a division by more than a number.</summary>
    public bool HasPole { get; }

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
        var seen = new ExprMap<bool>();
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

        seen.Release();
        return order;

        void Enter(Expr node)
        {
            if (seen.ContainsKey(node))
            {
                return;
            }

            seen[node] = true;
            if (skip?.Invoke(node) == true)
            {
                return;
            }

            if (node.Args.IsEmpty)
            {
                order.Add(node);
                return;
            }

            path.Add(node);
            nextArg.Add(0);
        }
    }
}
