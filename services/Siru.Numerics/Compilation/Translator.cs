using Siru.Modeling.Expressions;

namespace Siru.Numerics.Compilation;

/// <summary>Writes expressions into a kernel, at one time and state. A symbol's index is its slot.</summary>
/// <param name="time">The time.</param>
/// <param name="state">Gives a state by its index.</param>
/// <param name="side">Which side of a jump a delayed state is read from; see <see cref="IPast"/>.</param>
/// <param name="quick">
/// Allows fused multiply-adds and <see cref="VectorMath"/>, which may move the last digit. Otherwise every operation is
/// rounded as written.
/// </param>
internal sealed class Translator(Value time, Func<int, Value> state, Value side, bool quick = false)
{
    private readonly KernelBuilder _builder = time.Builder;
    private readonly ExprMap<Value> _values = new();
    private HashSet<Expr> _asWritten = [];

    public Value Translate(Expr root) => Translate([root])[0];

    public Value[] Translate(IReadOnlyList<Expr> roots)
    {
        var order = Expr.PostOrder(roots, _values.ContainsKey);

        // Fusing could turn sqrt(r*r - x*x) at x = r into the root of a negative residue.
        _asWritten = [.. Expr.PostOrder(quick ? order.FindAll(node => HasEdge(node.Op)).SelectMany(node => node.Args) : [])];
        foreach (var node in order)
        {
            _values[node] = Node(node);
        }

        return [.. roots.Select(Number)];
    }

    private static bool IsTruth(Op op) => op is >= Op.Less and <= Op.Not;

    private static bool HasEdge(Op op) =>
        IsTruth(op) || op is Op.Sqrt or Op.Log or Op.Log10 or Op.Power or Op.Asin or Op.Acos or Op.Acosh or Op.Atanh
            or Op.Sign or Op.Floor or Op.Mod or Op.Piece;

    private Value Number(Expr node) => IsTruth(node.Op) ? _values[node] & _builder.Constant(1) : _values[node];

    private Value Mask(Expr node) => IsTruth(node.Op) ? _values[node] : !_values[node].Is(0);

    private Value Node(Expr node) => node.Op switch
    {
        Op.Constant => _builder.Constant(node.Value),
        Op.Time => time,
        Op.State => state(node.Index),
        Op.Symbol => _builder[node.Index],
        Op.Delayed => Past(Opcode.Past, node),
        Op.DelayedSlope => Past(Opcode.PastSlope, node),
        Op.Piece or Op.Entry =>
            _builder.LookUp(node.Op == Op.Piece ? Opcode.Piece : Opcode.Entry, node.Args[0].Column!, Number(node.Args[1])),
        Op.And => Mask(node.Args[0]) & Mask(node.Args[1]),
        Op.Or => Mask(node.Args[0]) | Mask(node.Args[1]),
        Op.Not => !Mask(node.Args[0]),
        Op.If => Mask(node.Args[0]).Select(Number(node.Args[1]), Number(node.Args[2])),
        _ => Operation(node, Number(node.Args[0]), Number(node.Args[^1])),
    };

    private Value Operation(Expr node, Value a, Value b)
    {
        var fuse = quick && a != b && !_asWritten.Contains(node);
        var inline = quick && _builder.Lanes.Count > 1;
        return node.Op switch
        {
            Op.Add when fuse && b.Code == Opcode.Multiply => Fuse(Opcode.MultiplyAdd, b, a),
            Op.Add when fuse && a.Code == Opcode.Multiply => Fuse(Opcode.MultiplyAdd, a, b),
            Op.Subtract when fuse && a.Code == Opcode.Multiply => Fuse(Opcode.MultiplySubtract, a, b),
            Op.Subtract when fuse && b.Code == Opcode.Multiply => Fuse(Opcode.NegatedMultiplyAdd, b, a),
            Op.Add => a + b,
            Op.Subtract => a - b,
            Op.Multiply => a * b,
            Op.Divide => a / b,
            Op.Negate => -a,
            Op.Less => a < b,
            Op.LessOrEqual => a <= b,
            Op.Equal => a.Is(b),
            Op.NotEqual => !a.Is(b),
            Op.Min => a.Then(Opcode.Min, b),
            Op.Max => a.Then(Opcode.Max, b),
            Op.Abs => a.Abs(),
            Op.Sign => (a > 0).Select(1, (a < 0).Select(-1, a)),
            Op.Floor => a.Floor(),
            Op.Mod => a - (b * (a / b).Floor()),
            Op.Sqrt => a.Then(Opcode.Sqrt),
            Op.Power when node.Args[1].Is(0.5) => a.Then(Opcode.Sqrt),
            Op.Power when node.Args[1] is { Op: Op.Constant, Value: >= -32 and <= 32 and var n } && double.IsInteger(n) =>
                n > 0 ? WholePower(a, (int)n) : _builder.Constant(1) / WholePower(a, (int)-n),
            Op.Power when inline => VectorMath.Pow(a, b),
            Op.Log when inline => VectorMath.Log(a),
            Op.Exp when inline => VectorMath.Exp(a),
            _ => _builder.Emit(quick && _builder.IsRolled ? Opcode.QuickCall : Opcode.Call, (int)node.Op, a, b),
        };
    }

    private Value Past(Opcode code, Expr node) => _builder.IsRolled
        ? _builder.Emit(code, LaneCalls.AnyChannel, time - Number(node.Args[0]), side * _builder.Constant(node.Index + 1))
        : _builder.Emit(code, node.Index, time - Number(node.Args[0]), side);

    private Value Fuse(Opcode code, Value product, Value other) =>
        _builder.Emit(code, 0, product.Operands[0], product.Operands[1], other);

    private static Value WholePower(Value x, int n) =>
        n == 1 ? x : n % 2 == 1 ? WholePower(x, n - 1) * x : WholePower(x * x, n / 2);
}
