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
    private readonly SwitchSlopes _slopes;

    // The values at which switches lie astray at the present instant. Unless something moves them, their modes stay.
    private readonly double[] _astray;
    private readonly int[]?[] _modesUsed;
    private int _rebounding;
    private double _reboundDepth;

    public Modes(Frame frame, LoweredModel model, int rows, WarningLog warnings)
    {
        (_frame, _model) = (frame, model);
        _schedule = model.HasSchedule ? model.ScheduleKernel(Lanes.Single) : null;
        var count = model.Frozen.Watched.Length;
        _slopes = new SwitchSlopes(frame, model, rows);
        Watcher = count > 0 ? new Watcher(frame, model, rows, new CrossingJudge(frame, model, rows, _slopes, warnings)) : null;
        (_lastCrossings, _astray, _modesUsed, _pinned) = (new double[count], new double[count], new int[count][], new(count));
    }

    /// <summary>Null if every switch is scheduled.</summary>
    public Watcher? Watcher { get; }

    public void Reset()
    {
        _frame[Slots.NextSwitch] = double.PositiveInfinity;
        _lastCrossings.AsSpan().Fill(double.NaN);
        _rebounding = -1;
        Watcher?.Reset();
        _astray.AsSpan().Fill(double.NaN);
        _frame[_model.PassedRoots].Fill(double.NaN);
    }

    /// <summary>Sets the modes as they would have been just before the start.</summary>
    public void SetForBeforeStart()
    {
        _frame[Slots.Direction] *= -1;
        Set(instantIsOver: true);
        _frame[Slots.Direction] *= -1;
        _frame[_model.PassedRoots].Fill(double.NaN);
    }

    /// <summary>On arrival at an instant, notes the switches that error alone has taken beyond their bounds.</summary>
    public void NoteStrays(Regime regime)
    {
        var watched = _model.Frozen.Watched;
        _astray.AsSpan().Fill(double.NaN);
        if (watched.Length == 0 || regime.Watched != watched)
        {
            return;
        }

        var values = Watcher!.Present(regime);
        for (var j = 0; j < watched.Length; j++)
        {
            if (!_frame[watched[j].Mode].Equals(watched[j].ModeAt(values[2 * j])) && !Watcher.Crossed.Contains(watched[j])
                && Watcher.Denies(j, _frame[Slots.Time]))
            {
                _astray[j] = values[2 * j];
            }
        }
    }

    /// <summary>After a jump, which is no error of the solver's.</summary>
    public void ForgetStrays()
    {
        _astray.AsSpan().Fill(double.NaN);
        _rebounding = -1;
    }

    /// <summary>Takes every switch that has left its mode as crossed, for a continuous path that was not searched.</summary>
    public void NoteCrossed()
    {
        var watched = _model.Frozen.Watched;
        var values = Watcher is null ? [] : Watcher.Present(_model.Frozen);
        for (var j = 0; j < watched.Length; j++)
        {
            if (!_frame[watched[j].Mode].Equals(watched[j].ModeAt(values[2 * j])))
            {
                Watcher!.Crossed.Add(watched[j]);
            }
        }
    }

    /// <summary>
    /// Sets the modes of the very instant, in which a function that is crossing is exactly on its bound. Only events can
    /// tell: it is what makes x == 1 fire.
    /// </summary>
    public void SetForInstant()
    {
        var watched = _model.Frozen.Watched;
        for (var j = 0; j < watched.Length; j++)
        {
            ref var mode = ref _frame[watched[j].Mode];
            if (Watcher!.Crossed.Contains(watched[j]) && IsNewTouch(j) && (watched[j].IsFloor || mode != 0))
            {
                var now = watched[j].ModeAt(Watcher.Present(_model.Frozen)[2 * j]);
                mode = watched[j].IsFloor ? Math.Max(mode, now) : double.IsNaN(mode + now) ? now : 0;
                _pinned.Add(watched[j]);
            }
        }

        Set(instantIsOver: false);
        if (_pinned.Exists(pinned => pinned.IsFloor))
        {
            PinWrapped();
        }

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

    // A crossing is located just beyond the bound. Coming straight back from there is not a second touch.
    private bool IsNewTouch(int j)
    {
        var (time, last) = (_frame[Slots.Time], _lastCrossings[j]);
        _lastCrossings[j] = time;
        return !(Math.Abs(time - last) <= (1e-9 * Math.Abs(_frame[Slots.StepLength])) + (1000 * Instants.Blur * Math.Abs(time)));
    }

    // mod(x, 3) does not cross zero: it jumps to it, as the floor inside it is crossed.
    private void PinWrapped()
    {
        var watched = _model.Frozen.Watched;
        for (var j = 0; j < watched.Length; j++)
        {
            if (!watched[j].IsFloor && !Watcher!.Crossed.Contains(watched[j]) && UsesPinnedFloor(j) && Watcher.IsOnBound(j)
                && IsNewTouch(j))
            {
                _frame[watched[j].Mode] = 0;
                _pinned.Add(watched[j]);
            }
        }

        Settle(_model.Frozen);
    }

    private bool UsesPinnedFloor(int j)
    {
        var function = _model.Frozen.Watched[j].Function;
        var used = _modesUsed[j] ??=
            [.. Expr.PostOrder([function]).Where(node => node.Op == Op.Symbol).Select(node => node.Index)];
        foreach (var pinned in _pinned)
        {
            if (pinned.IsFloor && used.Contains(pinned.Mode))
            {
                return true;
            }
        }

        return false;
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
                if (!mode.Equals(_frame[watched[j].Mode]) && !_pinned.Contains(watched[j])
                    && !IsAstray(watched[j], values[2 * j]))
                {
                    (_frame[watched[j].Mode], changed) = (mode, true);
                }
            }
        }
    }

    private bool IsAstray(Switch watched, double value) =>
        _astray.Contains(value) && Array.IndexOf(_model.Frozen.Watched, watched) is >= 0 and var j && _astray[j] == value;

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
        return _slopes.At(_model.Frozen, j, _frame[Slots.Time], side: 1).Slope;
    }
}
