using Siru.Modeling.Expressions;

namespace Siru.Numerics.Lowering;

/// <summary>A place where the equations change form: the sign, or the whole part, of a smooth function.</summary>
/// <param name="Function">The function, in the modes of the switches before this one.</param>
/// <param name="IsFloor">Whether the mode is the function's whole part and not its sign.</param>
/// <param name="Mode">The slot that holds the mode.</param>
internal sealed record Switch(Expr Function, bool IsFloor, int Mode)
{
    /// <summary>Whether it only marks a place for a step to end on; see <see cref="PulseCrests"/>.</summary>
    public bool IsCrest { get; init; }

    public double ModeAt(double value) => ScalarMath.Apply(IsFloor ? Op.Floor : Op.Sign, value, value);

    /// <summary>How far a value lies inside a mode's bounds.</summary>
    public double Margin(double mode, double value) =>
        IsFloor ? Math.Min(value - mode, mode + 1 - value) : mode == 0 ? -Math.Abs(value) : mode * value;
}

/// <summary>
/// Rewrites every comparison, kink and staircase in terms of modes that stay frozen during a step. A step then sees smooth
/// equations, and is ended where a mode changes.
/// </summary>
internal sealed class SwitchLowering(ExprGraph graph, Slots slots)
{
    private readonly Dictionary<Expr, Expr> _signs = [];
    private readonly Dictionary<Expr, Expr> _floors = [];
    private readonly HashSet<Expr> _watchedModes = [];

    /// <summary>Switches whose function is linear in time, so that their times are known beforehand.</summary>
    public List<Switch> Scheduled { get; } = [];

    /// <summary>The other switches, which are searched for along each step.</summary>
    public List<Switch> Watched { get; } = [];

    public Expr[] Lower(IReadOnlyList<Expr> roots) => graph.Rewrite(roots, (node, args) =>
    {
        if (!args.Any(arg => arg.DependsOn(Dependence.Varying)))
        {
            return null;
        }

        var (a, b, zero) = (args[0], args[^1], graph.Constant(0));
        return node.Op switch
        {
            Op.Less or Op.LessOrEqual or Op.Equal or Op.NotEqual => graph.Apply(node.Op, Compare(a, b), zero),
            Op.Min => graph.If(graph.Apply(Op.Less, zero, Compare(a, b)), b, a),
            Op.Max => graph.If(graph.Apply(Op.Less, Compare(a, b), zero), b, a),
            Op.Sign => Sign(a),
            Op.Abs => graph.Multiply(Sign(a), a),
            Op.Floor => Floor(a),
            Op.Mod => graph.Subtract(a, graph.Multiply(b, Floor(graph.Divide(a, b)))),
            _ => null,
        };
    });

    /// <summary>Adds switches that change nothing, at the <see cref="PulseCrests"/>. Fixed-step methods go without them.</summary>
    public void AddCrests(IReadOnlyList<Expr> loweredRoots)
    {
        foreach (var mark in PulseCrests.Of(graph, loweredRoots).Where(mark => mark.DependsOn(Dependence.Varying)))
        {
            // A scheduled switch ends a step there already.
            var function = mark.Op == Op.Subtract ? Difference(mark.Args[0], mark.Args[1]) : mark;
            if (!Scheduled.Exists(known => known.Function == function && !known.IsFloor))
            {
                Mode(graph.Multiply(graph.Symbol(Slots.IsAdaptive), function), isFloor: false, isCrest: true);
            }
        }
    }

    // a - b or b - a, always the same way round, so that x < 1 and 1 < x share one switch.
    private Expr Difference(Expr a, Expr b) => InOrder(a, b) ? graph.Subtract(a, b) : graph.Subtract(b, a);

    private static bool InOrder(Expr a, Expr b) =>
        !b.DependsOn(Dependence.Varying) || (a.DependsOn(Dependence.Varying) && a.Id < b.Id);

    private Expr Compare(Expr a, Expr b)
    {
        var mode = Mode(Difference(a, b), isFloor: false);
        return InOrder(a, b) ? mode : graph.Negate(mode);
    }

    private Expr Sign(Expr function) => function.Op switch
    {
        Op.Negate => graph.Negate(Sign(function.Args[0])),
        Op.Subtract => Compare(function.Args[0], function.Args[1]),
        _ => Mode(function, isFloor: false),
    };

    private Expr Floor(Expr function) => Mode(function, isFloor: true);

    private Expr Mode(Expr function, bool isFloor, bool isCrest = false)
    {
        var known = isFloor ? _floors : _signs;
        if (known.TryGetValue(function, out var mode))
        {
            return mode;
        }

        mode = known[function] = graph.Symbol(slots.Take(1).First);
        var scheduled = !function.DependsOn(Dependence.State | Dependence.Past)
            && !graph.Differentiate([function], graph.Time)[0].DependsOn(Dependence.Time)
            && !Expr.PostOrder([function]).Exists(_watchedModes.Contains);
        (scheduled ? Scheduled : Watched).Add(new Switch(function, isFloor, mode.Index) { IsCrest = isCrest });
        if (!scheduled)
        {
            _watchedModes.Add(mode);
        }

        return mode;
    }
}
