using Siru.Numerics.Compilation;
using Siru.Numerics.Delays;
using Siru.Numerics.Lowering;
using Siru.Numerics.Stepping;
using Siru.Numerics.Switching;

namespace Siru.Numerics.Runs;

/// <summary>
/// Drives one trajectory a step at a time. Steps end on stops (the end, scheduled switches, propagated jumps) and are cut
/// at watched switches. Such an instant is dealt with in two halves, with any sample between them: so a sample at t = 5
/// comes after an event on t >= 5, and before one on t > 5.
/// </summary>
internal sealed partial class Integrator
{
    private readonly RunPlan _plan;
    private readonly LoweredModel _model;
    private readonly Slots _slots;
    private readonly FallbackKernel _prepare;
    private readonly MethodChoice _methods;
    private readonly Modes _modes;
    private readonly EventHandling? _events;
    private readonly DelayStepping? _delays;
    private readonly Diagnosis _diagnosis;
    private readonly StepPlanner _planner;
    private readonly Equations _equations;
    private readonly WarningLog _warnings;
    private readonly MapStepper? _map;
    private Substepping? _substeps;
    private Kernel? _cut;
    private Stepper? _uninterpolated;
    private StallDetector _stalls;
    private bool _onInstant;
    private bool _hasJumped;

    public Integrator(RunPlan plan, List<FiredEvent>? log = null)
    {
        (_plan, _model, _slots) = (plan, plan.Model, plan.Model.Slots);
        Frame = plan.NewFrame(Lanes.Single);
        _prepare = new(takesLimits => _model.PrepareKernel(Lanes.Single, takesLimits), Slots.IsNearLimit);
        _methods = new MethodChoice(Frame, _model, plan.Options, plan.End);
        _equations = new Equations(Frame, _model, _methods);
        _warnings = new WarningLog(_model);
        _modes = new Modes(Frame, _model, plan.InterpolantRows, _warnings);
        _events = _model.Conditions.Length > 0 ? new EventHandling(Frame, _model, _modes, _warnings) { Log = log } : null;
        _delays = plan.UsesPast ? new DelayStepping(Frame, _model, plan.NewDelayLine(Frame, 0)) : null;
        _diagnosis = new Diagnosis(Frame, plan);
        _planner = new StepPlanner(Frame, plan);
        _map = plan.IsMap ? new MapStepper(Frame, _model) : null;
    }

    public Frame Frame { get; }

    public double Time => Frame[Slots.Time];

    /// <summary>How the run ended, or null while it goes on.</summary>
    public Ending? Ending
    {
        get;
        private set
        {
            field = value;
            if (value is not null && Steps > 0)
            {
                _events?.Conclude();
            }
        }
    }

    public IReadOnlyList<RunWarning> Warnings => _warnings.Warnings;

    /// <summary>Whether the present state means nothing, so that only earlier times may be sampled.</summary>
    public bool IsBroken => Ending is { SpoilsPresent: true };

    public long Steps { get; private set; }

    public long RejectedSteps { get; private set; }

    /// <summary>Called after each step, while the state is still that of before any event.</summary>
    public Action? Stepped { get; set; }

    public RunSummary Summarise(Ending ending) => new(
        ending.Outcome,
        ending.Message,
        Time,
        Steps,
        RejectedSteps,
        _map is null ? _methods.Evaluations : Steps,
        _events?.Count ?? 0,
        _map is null ? _methods.Used : Method.Auto,
        _methods.StiffFrom);

    /// <summary>Begins a run from the given inputs, with nothing left of any run before.</summary>
    public void Begin(ReadOnlySpan<double> given)
    {
        given.CopyTo(Frame[_slots.Given]);
        (Frame[Slots.Time], Frame[Slots.StepStart], Frame[Slots.StepLength]) = (_plan.Start, _plan.Start, 0);
        _prepare.Run(Frame);
        Tolerances.Set(Frame, 0, _model, _plan.Options);
        (Steps, RejectedSteps, _onInstant, _uninterpolated, _stalls) = (0, 0, true, null, new(_plan.Start));
        _planner.Reset();
        _methods.Reset();
        _modes.Reset();
        _warnings.Reset();
        Ending = _diagnosis.OfState() ?? (_delays?.Line.Begin() is >= 0 and var channel ? _diagnosis.OfLag(channel) : null);
        Ending ??= _diagnosis.OfPeriods();
        if (_events is not null && Ending is null)
        {
            _events.Reset();
            FireEvents(instantIsOver: false);
        }

        Ending ??= _plan.Start == _plan.End ? Ending.Completed : null;
    }

    /// <summary>Attempts one step.</summary>
    public void Advance()
    {
        if (_map is not null)
        {
            Iterate(_map);
            return;
        }

        if (_onInstant && !LeaveInstant())
        {
            return;
        }

        if (_plan.IsAdaptive && _planner.Step < _planner.LeastStep)
        {
            Substep();
        }
        else
        {
            Step();
        }

        if (_stalls.HasStalled(Time))
        {
            Ending ??= _diagnosis.OfStall(_stalls.IsSwitching);
        }
    }

    /// <summary>Whether a sample can be taken at a time.</summary>
    public bool HasReached(double time) =>
        (Time - time) * _plan.Direction >= 0 && !(IsBroken && Instants.Coincide(time, Time));

    /// <summary>Runs a kernel that reads the last step at a time.</summary>
    public void Probe(FallbackKernel kernel, double time)
    {
        if (time != Time)
        {
            Interpolate();
        }

        Frame[Slots.Probe] = time;
        kernel.Run(Frame);
    }

    public void Interpolate()
    {
        _uninterpolated?.Interpolate();
        _uninterpolated = null;
    }

    /// <summary>Ends the run because it has used up its steps.</summary>
    public void GiveUp() => Ending ??= _diagnosis.OfWorkLimit();

    /// <summary>Ends the run if an output has needed more of the past than could be kept.</summary>
    public bool CheckHistory()
    {
        var overflowed = _delays is { Line.History.Overflowed: true };
        Ending = overflowed ? _diagnosis.OfHistoryLimit() : Ending;
        return !overflowed;
    }

    private void Iterate(MapStepper map)
    {
        if (!map.TryStep())
        {
            Ending = _diagnosis.OfIterate();
            return;
        }

        Steps++;
        if (_events is not null)
        {
            _events.PassInstants();
            FireEvents(instantIsOver: false);
        }

        Stepped?.Invoke();
        Ending ??= Time == _plan.End ? Ending.Completed : null;
    }

    private void Step()
    {
        var (from, stepper) = (Time, _methods.Current);
        var to = Frame[Slots.NextTime] = _planner.NextTime(_delays?.Fit(_planner.Step) ?? _planner.Step);
        if (_delays is null)
        {
            stepper.Attempt(_equations.Current);
            _uninterpolated = stepper;
        }
        else
        {
            _delays.Attempt(stepper, _equations.Current);
        }

        if (Frame[Slots.SquaredError] <= 1)
        {
            Accept(from, to);
        }
        else
        {
            Reject(Math.Abs(to - from));
        }
    }

    // The step has shrunk to the last digits of time. That is stiffness, a very steep stretch, or the end of the solution.
    private void Substep()
    {
        if (!CheckHistory())
        {
            return;
        }

        _uninterpolated = null;
        if ((Ending = _diagnosis.OfOverflow()) is not null)
        {
            return;
        }

        _substeps ??= new Substepping(Frame, _model, _methods);
        if (_stalls.FirstCollapseAt(Time) && _diagnosis.MayBeStiffness() && _methods.TryStiff(_equations.Current))
        {
            _planner.Step = 1000 * _planner.LeastStep;
        }
        else if (_substeps.Attempt(_equations.Current, _planner.Step, _modes.Watcher is null ? null : HasCrossed))
        {
            _delays?.Line.History.Try(Frame, 0);
            Accept(Time, Frame[Slots.NextTime]);
        }
        else if (_diagnosis.OfCollapse() is var failure && !(failure.Outcome == Outcome.NotANumber && TryCrossAtEdge()))
        {
            Ending = failure;
        }
    }

    private bool HasCrossed() => _modes.Watcher!.IsBeyondAny(_equations.Regime);

    // A tank's level cannot be stepped below zero, where its root is undefined; but an event there is what the model awaits.
    private bool TryCrossAtEdge()
    {
        if (_events is null || _modes.Watcher is not { } watcher)
        {
            return false;
        }

        var from = Time;
        var to = Frame[Slots.NextTime] = _planner.NextTime(100 * _planner.LeastStep);
        for (var i = 0; i < _slots.State.Count; i++)
        {
            Frame[_slots.NextState[i]] = Frame[_slots.State[i]] + ((to - from) * Frame[_slots.Rate[i]]);
        }

        Interpolant.SetStraight(Frame, _slots);
        _delays?.Line.History.Try(Frame, 0);
        watcher.Search(_equations.Regime, from, to);
        if (watcher.Crossed.Count == 0)
        {
            return false;
        }

        Accept(from, to);
        _planner.Step = 1000 * _planner.LeastStep;
        return true;
    }

    private void Accept(double from, double to)
    {
        var end = to;
        if (Shorten is not null)
        {
            Interpolate();
            end = Shorten(from, to);
        }

        if (_modes.Watcher is { } watcher)
        {
            Interpolate();
            end = watcher.Search(_equations.Regime, from, end);

            // Cutting a step that never saw the pulse would lose its first half, so the step is taken again, up to its crest.
            if (end != to && watcher.Crossed.Exists(crossed => crossed.IsCrest) && _planner.TryAim(end))
            {
                RejectedSteps++;
                _delays?.Line.History.Hold(Frame, 0);
                return;
            }

            _stalls.NoteStep(watcher.Crossed.Count > 0, Math.Abs((end - from) / (to - from)));
        }

        Steps++;
        _delays?.Line.History.Record(end);
        if (end == to)
        {
            TakeNextState();
        }
        else
        {
            Frame[Slots.Probe] = end;
            Frame.Run(_cut ??= CutKernel());
        }

        Frame[Slots.Time] = end;
        if (_events is not null && _modes.HasLostRebound())
        {
            Frame[Slots.Time] = from;
            Ending = _diagnosis.OfPileUp(_events.LastFired!) with { SpoilsPresent = true };
            return;
        }

        _planner.Advance(Math.Abs(to - from));
        _methods.AfterStep(_equations.Current);
        Stepped?.Invoke();
        if (end != to || end == _planner.Stop || _hasJumped || _modes.Watcher is { Crossed.Count: > 0 })
        {
            ArriveAtInstant();
        }
        else
        {
            _equations.AfterStep();
        }
    }

    private void TakeNextState()
    {
        var present = Frame[_slots.Present];
        var next = Frame[_slots.Next];
        if (_slots.Loop is not null)
        {
            next.CopyTo(present);
            return;
        }

        for (var i = 0; i < present.Length; i++)
        {
            present[i] = next[i];
        }
    }

    private Kernel CutKernel() => _model.Kernels.Get(
        "cut",
        _plan.InterpolantRows,
        Lanes.Single,
        b => b[_slots.State] = Interpolant.At(_slots, _plan.InterpolantRows, b[Slots.Probe]).Values(),
        _slots.Loop);

    private void Reject(double length)
    {
        RejectedSteps++;
        _uninterpolated = null;
        if (!double.IsFinite(Frame[Slots.SquaredError]) && _equations.TryMoreCareful())
        {
            return;
        }

        _planner.Step = length * Frame[Slots.Growth];
        if (!_plan.IsAdaptive && CheckHistory())
        {
            Ending = _diagnosis.OfCollapse();
        }
    }

    private void ArriveAtInstant()
    {
        _onInstant = true;
        if (_hasJumped)
        {
            _modes.ForgetStrays();
            (_hasJumped, _stalls) = (false, new(Time));
        }
        else
        {
            _modes.NoteStrays(_equations.Regime);
        }

        if (_events is not null)
        {
            Interpolate();
            _modes.SetForInstant();
            FireEvents(instantIsOver: false);
        }

        Ending ??= Time == _plan.End ? _diagnosis.OfEnd(_planner.Step) : null;
    }

    private bool LeaveInstant()
    {
        _onInstant = false;
        var switched = Frame[Slots.NextSwitch] <= (Time * _plan.Direction) + (Instants.Blur * Math.Abs(Time))
            || _modes.Watcher is { Crossed.Count: > 0 };
        _delays?.Line.History.Hold(Frame, 0);
        _modes.Set(instantIsOver: true);
        FireEvents(instantIsOver: true);
        if (Ending is not null)
        {
            return false;
        }

        _delays?.Line.Restart(Steps == 0 || _events is { Jumped: true } ? 0 : switched ? 1 : Discontinuities.Smooth);
        if (_events is { Jumped: true })
        {
            _modes.NoteRebound();
            _events.Jumped = false;
        }

        if (!_equations.Enter(_modes.ChooseRegime()))
        {
            Ending = CheckHistory() ? _diagnosis.OfRates() : Ending;
            return false;
        }

        _planner.HeadFor(_delays?.Line.Discontinuities.NextStop(Frame[Slots.NextSwitch]) ?? Frame[Slots.NextSwitch]);
        Ending = (_planner.Stop - Time) * _plan.Direction > 0 ? null : _diagnosis.OfStall(isSwitching: true);
        return Ending is null;
    }

    private void FireEvents(bool instantIsOver)
    {
        _events?.Fire(instantIsOver);
        Ending = _events switch
        {
            { Jumped: true } when _diagnosis.OfState() is { } broken => broken,
            { StoppedBy: { } stopper } => _diagnosis.OfStop(stopper),
            { PiledUp: { } piled } => _diagnosis.OfPileUp(piled),
            _ => Ending,
        };
    }
}
