using Siru.Modeling.Expressions;
using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;

namespace Siru.Numerics.Switching;

/// <summary>Sets the switches' modes where a step has ended on one, and chooses the regime to go on in.</summary>
internal sealed class Modes
{
    private readonly Frame _frame;
    private readonly LoweredModel _model;
    private readonly Kernel? _schedule;
    private readonly double[] _lastCrossings;
    private readonly List<Switch> _pinned;
    private Kernel? _slopes;
    private int _rebounding;
    private double _reboundDepth;

    public Modes(Frame frame, LoweredModel model, int rows)
    {
        (_frame, _model) = (frame, model);
        _schedule = model.HasSchedule ? model.ScheduleKernel(Lanes.Single) : null;
        Watcher = model.Frozen.Watched.Length > 0 ? new Watcher(frame, model, rows) : null;
        _lastCrossings = new double[model.Frozen.Watched.Length];
        _pinned = new List<Switch>(_lastCrossings.Length);
    }

    /// <summary>Null if every switch is scheduled.</summary>
    public Watcher? Watcher { get; }

    public void Reset()
    {
        _frame[Slots.NextSwitch] = double.PositiveInfinity;
        _lastCrossings.AsSpan().Fill(double.NaN);
        _rebounding = -1;
        Watcher?.Reset();
        Watcher?.Crossed.Clear();
    }

    /// <summary>
    /// Sets the modes of the very instant, in which a function that is crossing is exactly on its bound. Only events can
    /// tell: it is what makes x == 1 fire.
    /// </summary>
    public void SetForInstant()
    {
        var time = _frame[Slots.Time];
        var moment = (1e-9 * Math.Abs(_frame[Slots.StepLength])) + (1000 * Instants.Blur * Math.Abs(time));
        var watched = _model.Frozen.Watched;
        for (var j = 0; j < watched.Length; j++)
        {
            if (!Watcher!.Crossed.Contains(watched[j]))
            {
                continue;
            }

            // A crossing is located just beyond the bound. Coming straight back from there is not a second touch.
            var isReturn = Math.Abs(time - _lastCrossings[j]) <= moment;
            _lastCrossings[j] = time;
            ref var mode = ref _frame[watched[j].Mode];
            if (!isReturn && (watched[j].IsFloor || mode != 0))
            {
                var now = watched[j].ModeAt(Watcher.Present(_model.Frozen)[2 * j]);
                mode = watched[j].IsFloor ? Math.Max(mode, now) : double.IsNaN(mode + now) ? now : 0;
                _pinned.Add(watched[j]);
            }
        }

        Set(instantIsOver: false);
        _pinned.Clear();
    }

    /// <summary>Sets every mode from the present time and state.</summary>
    public void Set(bool instantIsOver)
    {
        if (_schedule is not null)
        {
            _frame[Slots.InstantIsOver] = instantIsOver ? 1 : 0;
            _frame.Run(_schedule);
        }

        Settle(_model.Frozen);
    }

    /// <summary>The regime to go on in: a slide, if a switch that was just crossed pushes back from both sides.</summary>
    public Regime ChooseRegime()
    {
        var watched = _model.Frozen.Watched;
        for (var j = 0; j < watched.Length; j++)
        {
            if (Watcher!.Crossed.Contains(watched[j]) && Slides(j))
            {
                var regime = _model.Sliding(watched[j]);
                Settle(regime);
                return regime;
            }
        }

        return _model.Frozen;
    }

    /// <summary>
    /// Notes a crossed switch that an event has turned back. It lies a rounding error beyond its bound, and must now
    /// cross again.
    /// </summary>
    public void NoteRebound()
    {
        var watched = _model.Frozen.Watched;
        for (var j = 0; j < watched.Length; j++)
        {
            var mode = _frame[watched[j].Mode];
            if (!watched[j].IsFloor && Watcher!.Crossed.Contains(watched[j]) && SlopeIn(j, mode) * mode < 0)
            {
                var values = Watcher.Present(_model.Frozen);
                var (depth, noise) = (Math.Abs(values[2 * j]), values[(2 * j) + 1]);
                if (depth <= 2 * Watcher.Overshoot)
                {
                    (_rebounding, _reboundDepth) = (j, depth + noise);
                }
            }
        }
    }

    /// <summary>
    /// Whether a rebound was too low to be seen, so that a ball is now sinking through its floor. Asked after each step.
    /// </summary>
    public bool HasLostRebound()
    {
        if (_rebounding >= 0 && Watcher!.Crossed.Count > 0)
        {
            _rebounding = -1;
        }

        return _rebounding >= 0 && Math.Abs(Watcher!.Present(_model.Frozen)[2 * _rebounding]) > 2 * _reboundDepth;
    }

    // A function may use the modes of earlier switches, so a change can take a round for each level.
    private void Settle(Regime regime)
    {
        var watched = regime.Watched;
        for (var changed = watched.Length > 0; changed;)
        {
            changed = false;
            var values = Watcher!.Present(regime);
            for (var j = 0; j < watched.Length; j++)
            {
                var mode = watched[j].ModeAt(values[2 * j]);
                if (!mode.Equals(_frame[watched[j].Mode]) && !_pinned.Contains(watched[j]))
                {
                    (_frame[watched[j].Mode], changed) = (mode, true);
                }
            }
        }
    }

    private bool Slides(int j)
    {
        var surface = _model.Frozen.Watched[j];
        var mode = _frame[surface.Mode];
        var above = surface.IsFloor ? Math.Round(Watcher!.Present(_model.Frozen)[2 * j]) : 1;
        var below = surface.IsFloor ? above - 1 : -1;
        (_frame[Slots.ModeBelow], _frame[Slots.ModeAbove]) = (below, above);
        var slides = (mode == below || mode == above) && SlopeIn(j, above) < 0 && SlopeIn(j, below) > 0;
        _frame[surface.Mode] = mode;
        return slides;
    }

    private double SlopeIn(int j, double mode)
    {
        _frame[_model.Frozen.Watched[j].Mode] = mode;
        _frame.Run(_slopes ??= _model.Kernels.Get("switch slopes", null, Lanes.Single, WriteSlopes));
        return _frame[_model.Watch[j]] * _frame[Slots.Direction];
    }

    private void WriteSlopes(KernelBuilder b)
    {
        Expr[] functions = [.. _model.Frozen.Watched.Select(watched => watched.Function)];
        b[_model.Watch] = _model.AtPresent(b).Translate(Regime.RatesOf(new ExprGraph(), functions, _model.Frozen.Rates));
    }
}
