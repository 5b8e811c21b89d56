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

    /// <summary>For a scheduled table, its corners. The mode is then the piece that the function lies in.</summary>
    public Column? Corners { get; init; }

    /// <summary>The comparison or staircase that it came from, if the model jumps there and does not merely bend.</summary>
    public Expr? Jump { get; init; }

    // A mode's slot is its switch's alone, and sets of switches are searched at every crossing.
    public bool Equals(Switch? other) => other?.Mode == Mode;

    public override int GetHashCode() => Mode;

    public double ModeAt(double value) => IsFloor ? Math.Floor(value) : value > 0 ? 1 : value < 0 ? -1 : value;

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
    private readonly Dictionary<Expr, int> _watchedModes = [];
    private Expr? _jump;

    /// <summary>Switches whose function is linear in time, so that their times are known beforehand.</summary>
    public List<Switch> Scheduled { get; } = [];

    /// <summary>The other switches, which are searched for along each step.</summary>
    public List<Switch> Watched { get; } = [];

    public Expr[] Lower(IReadOnlyList<Expr> roots) => graph.Rewrite(
        roots, (node, args) => IsSwitch(node.Op) && args.Any(Varies) ? Lower(node, args) : null);

    private Expr? Lower(Expr node, Expr[] args)
    {
        // A delay's change from its history to its past is not the model's own condition.
        var isJump = node.Op is not (Op.Min or Op.Max or Op.Abs or Op.Piece) && !args.Contains(graph.Symbol(Slots.Start));
        _jump = isJump ? node : null;
        var (a, b, zero) = (args[0], args[^1], graph.Constant(0));
        return node.Op switch
        {
            Op.Less or Op.LessOrEqual or Op.Equal or Op.NotEqual => graph.Apply(node.Op, Compare(a, b), zero),
            Op.Min => graph.If(graph.Apply(Op.Less, zero, Compare(a, b)), b, a),
            Op.Max => graph.If(graph.Apply(Op.Less, Compare(a, b), zero), b, a),
            Op.Sign => Sign(a),
            Op.Abs => graph.Multiply(Sign(a), a),
            Op.Floor => Floor(a),
            Op.Piece => Piece(a, b),
            Op.Mod => graph.Subtract(a, graph.Multiply(b, Floor(graph.Divide(a, b)))),
            _ => null,
        };
    }

    /// <summary>Adds switches that change nothing, at the <see cref="PulseCrests"/>. Fixed steps go without them.</summary>
    public void AddCrests(IReadOnlyList<Expr> loweredRoots)
    {
        _jump = null;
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

    private static bool Varies(Expr node) => node.DependsOn(Dependence.Varying);

    private static bool IsSwitch(Op op) => op is (>= Op.Less and <= Op.NotEqual) or (>= Op.Min and <= Op.Piece);

    private Expr Piece(Expr corners, Expr x)
    {
        var piece = graph.Apply(Op.Piece, corners, x);
        if (!IsLinearInTime(x))
        {
            return Floor(Position(corners, piece, x));
        }

        if (!_floors.TryGetValue(piece, out var mode))
        {
            mode = _floors[piece] = graph.Symbol(slots.Take(1).First);
            Scheduled.Add(new Switch(x, IsFloor: true, mode.Index) { Corners = corners.Column });
        }

        return mode;
    }

    // A rising function whose whole part is the piece. Beyond the corners it levels off short of the next whole number.
    private Expr Position(Expr corners, Expr piece, Expr x)
    {
        var one = graph.Constant(1);
        var values = corners.Column!.Values;
        var (low, high) = (graph.Apply(Op.Entry, corners, graph.Subtract(piece, one)), graph.Apply(Op.Entry, corners, piece));
        var past = graph.Subtract(x, low);
        var outer = graph.Add(graph.Apply(Op.Abs, past), graph.Constant(values.Length > 1 ? values[^1] - values[0] : 1));
        var width = graph.If(graph.Apply(Op.Less, low, high), graph.Subtract(high, low), graph.Add(outer, outer));
        return graph.Add(graph.Apply(Op.Max, piece, one), graph.Divide(past, width));
    }

    // a - b or b - a, always the same way round, so that x < 1 and 1 < x share one switch.
    private Expr Difference(Expr a, Expr b) => InOrder(a, b) ? graph.Subtract(a, b) : graph.Subtract(b, a);

    private static bool InOrder(Expr a, Expr b) =>
        !b.DependsOn(Dependence.Varying) || (a.DependsOn(Dependence.Varying) && a.Id < b.Id);

    private Expr Compare(Expr a, Expr b)
    {
        if (IsWave(a, level: b) || IsWave(b, level: a))
        {
            return IsWave(a, level: b) ? CompareWave(a, b) : graph.Negate(CompareWave(b, a));
        }

        var mode = Mode(Difference(a, b), isFloor: false);
        return InOrder(a, b) ? mode : graph.Negate(mode);
    }

    private Expr Sign(Expr function) => function.Op switch
    {
        Op.Negate => graph.Negate(Sign(function.Args[0])),
        Op.Subtract => Compare(function.Args[0], function.Args[1]),
        _ => Compare(function, graph.Constant(0)),
    };

    private bool IsWave(Expr wave, Expr level) =>
        wave.Op is Op.Sin or Op.Cos && wave.DependsOn(Dependence.Time) && IsLinearInTime(wave.Args[0])
        && !level.DependsOn(Dependence.Varying | Dependence.Symbols);

    /// <summary>
    /// The sign of sin a - sin b is that of sin((a - b)/2) cos((a + b)/2), whose zeros can be scheduled. So none is lost
    /// to rounding at the end of a run, nor where the wave only touches the level.
    /// </summary>
    private Expr CompareWave(Expr wave, Expr level)
    {
        var (one, turn) = (graph.Constant(1), graph.Constant(2 * Math.PI));
        var turns = graph.Add(graph.Divide(wave.Args[0], turn), graph.Constant(wave.Op == Op.Cos ? 0.25 : 0));
        var lead = graph.Divide(graph.Apply(Op.Asin, level), turn);
        var sign = graph.Multiply(
            SignOfSine(graph.Subtract(turns, lead)), SignOfSine(graph.Add(turns, graph.Add(lead, graph.Constant(0.5)))));
        var isInReach = graph.Apply(Op.LessOrEqual, graph.Apply(Op.Abs, level), one);
        return graph.If(isInReach, sign, graph.Negate(graph.Apply(Op.Sign, level)));

        Expr SignOfSine(Expr halfTurns)
        {
            var (whole, two) = (Floor(halfTurns), graph.Constant(2));
            var parity = graph.Subtract(one, graph.Multiply(two, graph.Apply(Op.Mod, whole, two)));
            return graph.Multiply(Mode(graph.Subtract(halfTurns, whole), isFloor: false), parity);
        }
    }

    private bool IsLinearInTime(Expr function) => !function.DependsOn(Dependence.State | Dependence.Past)
        && !graph.Differentiate([function], graph.Time)[0].DependsOn(Dependence.Time)
        && !Expr.PostOrder([function]).Exists(_watchedModes.ContainsKey);

    private Expr Floor(Expr function) => Mode(function, isFloor: true);

    private Expr Mode(Expr function, bool isFloor, bool isCrest = false)
    {
        var known = isFloor ? _floors : _signs;
        if (!known.TryGetValue(function, out var mode))
        {
            mode = known[function] = graph.Symbol(slots.Take(1).First);
            var scheduled = IsLinearInTime(function);
            (scheduled ? Scheduled : Watched).Add(new Switch(function, isFloor, mode.Index) { IsCrest = isCrest });
            if (!scheduled)
            {
                _watchedModes[mode] = Watched.Count - 1;
            }
        }

        if (_watchedModes.TryGetValue(mode, out var place) && Watched[place].Jump is null)
        {
            Watched[place] = Watched[place] with { Jump = _jump };
        }

        return mode;
    }
}
