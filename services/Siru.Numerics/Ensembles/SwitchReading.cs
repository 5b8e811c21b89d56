using Siru.Modeling.Expressions;
using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;
using Siru.Numerics.Stepping;

namespace Siru.Numerics.Ensembles;

/// <summary>Writes what a model's watched switches read at one time into a lane kernel.</summary>
internal sealed class SwitchReading
{
    private const int MostPushNodes = 100;

    private readonly ExprGraph _graph = new();
    private readonly KernelBuilder _b;
    private readonly LoweredModel _model;
    private readonly Switch[] _switches;
    private readonly Expr[] _functions;
    private readonly Translator _translator;

    // The interpolant's slopes enter derivatives as further states.
    private SwitchReading(LoweredModel model, Value time, Func<int, Value> state, Func<int, Value>? slope = null)
    {
        var n = model.Slots.State.Count;
        (_b, _model, _switches, State) = (time.Builder, model, model.Frozen.Watched, state);
        _functions = _graph.Rewrite([.. _switches.Select(watched => watched.Function)]);
        _translator = new Translator(time, i => i < n ? state(i) : slope!(i - n), _b.Constant(1));
    }

    public Func<int, Value> State { get; }

    /// <summary>The mask of lanes in which a function is not a number.</summary>
    public Value IsUndefined => !Each(j => (Value(j) + Noise(j)) * 0).Aggregate(_b.Constant(0), (a, b) => a + b).Is(0);

    /// <summary>The mask of lanes in which a function is at or beside a 0/0, whose limit only a single run takes.</summary>
    public Value IsNearLimit => !_translator.Translate(_model.Limits.IsNear(_functions)).Is(0);

    /// <summary>How far the nearest switch is from having left its mode. It leaves only by more than its noise.</summary>
    public Value LeastRoom => Each(Room).Aggregate((a, b) => a.AtMost(b));

    private Expr[] Noises => field ??= RoundingNoise.Of(_graph, _functions);

    private Expr[] Drifts => field ??= Regime.RatesOf(
        _graph, _functions, [.. Enumerable.Range(_model.Slots.State.Count, _model.Slots.State.Count).Select(_graph.State)]);

    private Expr[] Pushes => field ??= Regime.RatesOf(_graph, _functions, _model.Frozen.Rates);

    public static SwitchReading AtPresent(KernelBuilder b, LoweredModel model) =>
        new(model, b[Slots.Time], i => b[model.Slots.State[i]]);

    /// <summary>At a time in the last step, whose end has the present state.</summary>
    public static SwitchReading InStep(LoweredModel model, int rows, Value time)
    {
        var (b, curve) = (time.Builder, Interpolant.At(model.Slots, rows, time));
        var (isEnd, end) = (time.Is(b[Slots.Time]), b[model.Slots.State]);
        return new(model, time, i => isEnd.Select(end[i], curve.Value(i)), curve.Slope);
    }

    /// <summary>Whether the solver's error could fake or hide a jump of the model at a switch.</summary>
    public static bool CanBeMisjudged(Switch watched) => watched.Jump is not null && watched.Function.DependsOn(Dependence.State);

    public Value Value(int j) => _translator.Translate(_functions[j]);

    public Value Noise(int j) => _translator.Translate(Noises[j]);

    /// <summary>The mask of lanes in which a switch is held on its bound, as one that starts there is.</summary>
    public Value IsOnBound(int j) => _switches[j].IsFloor ? _b.Bits(0) : Mode(j).Is(0);

    public Value ModeAt(int j) =>
        _switches[j].IsFloor ? Value(j).Floor() : (Value(j) > 0).Select(1, (Value(j) < 0).Select(-1, Value(j)));

    /// <summary>How far a function lies inside its mode's bounds; see <see cref="Switch.Margin"/>.</summary>
    public Value Margin(int j) => _switches[j].IsFloor
        ? (Value(j) - Mode(j)).AtMost(Mode(j) + 1 - Value(j))
        : IsOnBound(j).Select(-Value(j).Abs(), Mode(j) * Value(j));

    public Value Room(int j) => Margin(j) + Noise(j);

    /// <summary>How fast the margin shrinks along the interpolant.</summary>
    public Value Drift(int j) => Outward(j, _translator.Translate(Drifts[j]));

    /// <summary>How fast it shrinks by the equations.</summary>
    public Value Push(int j) => Outward(j, _translator.Translate(Pushes[j]));

    /// <summary>Whether a function's slope depends on its own mode, as it must for the solution to slide along it.</summary>
    public bool CanSlide(int j) =>
        Expr.PostOrder([Pushes[j]]).Exists(node => node.Op == Op.Symbol && node.Index == _switches[j].Mode);

    /// <summary>The most that a function moves when its states are off by their tolerances.</summary>
    public Value Error(int j) => ErrorOf(_functions[j]);

    /// <summary>The same for its slope, with its rounding. Infinite where that would take long to write down.</summary>
    public Value PushError(int j) => Expr.PostOrder([Pushes[j]]).Count <= MostPushNodes
        ? _translator.Translate(RoundingNoise.Of(_graph, [Pushes[j]])[0]).MultiplyAdd(10, ErrorOf(Pushes[j]))
        : _b.Constant(double.PositiveInfinity);

    // A state that only events change has no error.
    private Value ErrorOf(Expr function) => Expr.PostOrder([function])
        .Where(node => node.Op == Op.State && !_model.Frozen.Rates[node.Index].Is(0))
        .Aggregate(_b.Constant(0), (sum, state) => State(state.Index).Abs()
            .MultiplyAdd(_b[Slots.RelativeTolerance], _b[_model.Slots.AbsoluteTolerance[state.Index]])
            .MultiplyAdd(_translator.Translate(_graph.Differentiate([function], state)[0]).Abs(), sum));

    private Value Mode(int j) => _b[_switches[j].Mode];

    private Value Outward(int j, Value slope) => _switches[j].IsFloor
        ? (Value(j) - Mode(j) > 0.5).Select(slope, -slope)
        : IsOnBound(j).Select(slope.Abs(), -(Mode(j) * slope));

    private IEnumerable<Value> Each(Func<int, Value> read) => Enumerable.Range(0, _switches.Length).Select(read);
}
