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
internal sealed class Integrator
{
    private readonly RunPlan _plan;
    private readonly LoweredModel _model;
    private readonly Slots _slots;
    private readonly Kernel _prepare;
    private readonly MethodChoice _methods;
    private readonly Modes _modes;
    private readonly EventHandling? _events;
    private readonly DelayStepping? _delays;
    private readonly Diagnosis _diagnosis;
    private readonly StepPlanner _planner;
    private Regime _regime = null!;
    private Regime? _ratesRegime;
    private Kernel _rates = null!;
    private Kernel? _cut;
    private Stepper? _uninterpolated;
    private StallDetector _stalls;
    private bool _onInstant;

    public Integrator(RunPlan plan, List<FiredEvent>? log = null)
    {
        (_plan, _model, _slots) = (plan, plan.Model, plan.Model.Slots);
        Frame = plan.NewFrame(Lanes.Single);
        _prepare = _model.PrepareKernel(Lanes.Single);
        _methods = new MethodChoice(Frame, _model, plan.Options);
        _modes = new Modes(Frame, _model, plan.InterpolantRows);
        _events = _model.Conditions.Length > 0 ? new EventHandling(Frame, _model, _modes) { Log = log } : null;
        _delays = plan.UsesPast ? new DelayStepping(Frame, _model, plan.NewDelayLine(Frame, 0)) : null;
        _diagnosis = new Diagnosis(Frame, plan);
        _planner = new StepPlanner(Frame, plan);
    }

    public Frame Frame { get; }

    public double Time => Frame[Slots.Time];

    /// <summary>How the run ended, or null while it goes on.</summary>
    public Ending? Ending { get; private set; }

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
        _methods.Evaluations,
        _events?.Count ?? 0,
        _methods.Used,
        _methods.StiffFrom);

    /// <summary>Begins a run from the given inputs, with nothing left of any run before.</summary>
    public void Begin(ReadOnlySpan<double> given)
    {
        given.CopyTo(Frame[_slots.Given]);
        (Frame[Slots.Time], Frame[Slots.StepStart], Frame[Slots.StepLength]) = (_plan.Start, _plan.Start, 0);
        Frame.Run(_prepare);
        Tolerances.Set(Frame, 0, _model, _plan.Options);
        (Steps, RejectedSteps, _onInstant, _uninterpolated, _stalls) = (0, 0, true, null, new(_plan.Start));
        _planner.Reset();
        _methods.Reset();
        _modes.Reset();
        Ending = _diagnosis.OfState() ?? (_delays?.Line.Begin() is >= 0 and var channel ? _diagnosis.OfLag(channel) : null);
        Ending ??= _diagnosis.OfPeriods();
        if (_events is not null && Ending is null)
        {
            _modes.Set(instantIsOver: false);
            _events.Reset();
            FireEvents(instantIsOver: false);
        }

        Ending ??= _plan.Start == _plan.End ? Ending.Completed : null;
    }

    /// <summary>Attempts one step.</summary>
    public void Advance()
    {
        if (_onInstant && !LeaveInstant())
        {
            return;
        }

        var (from, stepper) = (Time, _methods.Current);
        var to = Frame[Slots.NextTime] = _planner.NextTime(_delays?.Fit(_planner.Step) ?? _planner.Step);
        if (_delays is null)
        {
            stepper.Attempt(_regime);
            _uninterpolated = stepper;
        }
        else
        {
            _delays.Attempt(stepper, _regime);
        }

        if (Frame[Slots.SquaredError] <= 1)
        {
            Accept(from, to);
        }
        else
        {
            Reject(Math.Abs(to - from));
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
    public void Probe(Kernel kernel, double time)
    {
        if (time != Time)
        {
            Interpolate();
        }

        Frame[Slots.Probe] = time;
        Frame.Run(kernel);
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

    private void Accept(double from, double to)
    {
        var end = to;
        if (_modes.Watcher is { } watcher)
        {
            Interpolate();
            end = watcher.Search(_regime, from, to);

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
            Probe(_cut ??= CutKernel(), end);
        }

        Frame[Slots.Time] = end;
        if (_events is not null && _modes.HasLostRebound())
        {
            Frame[Slots.Time] = from;
            Ending = _diagnosis.OfPileUp(_events.LastFired!) with { SpoilsPresent = true };
            return;
        }

        _planner.Advance(Math.Abs(to - from));
        _methods.AfterStep(_regime);
        Stepped?.Invoke();
        _regime = _regime == _model.Live ? _model.Frozen : _regime;
        if (end != to || end == _planner.Stop || _modes.Watcher is { Crossed.Count: > 0 })
        {
            ArriveAtInstant();
        }
        else if (_planner.Step < _planner.LeastStep)
        {
            Collapse();
        }
    }

    private void TakeNextState()
    {
        // The state and the rate lie side by side, and so do the next ones.
        var length = 2 * _slots.State.Count;
        var present = Frame[new Block(_slots.State.First, length)];
        var next = Frame[new Block(_slots.NextState.First, length)];
        for (var i = 0; i < present.Length; i++)
        {
            present[i] = next[i];
        }
    }

    private Kernel CutKernel() => _model.Kernels.Get("cut", _plan.InterpolantRows, Lanes.Single, b =>
    {
        var curve = Interpolant.At(_slots, _plan.InterpolantRows, b[Slots.Probe]);
        b[_slots.State] = [.. Enumerable.Range(0, _slots.State.Count).Select(curve.Value)];
    });

    private void Reject(double length)
    {
        RejectedSteps++;
        _uninterpolated = null;
        if (!double.IsFinite(Frame[Slots.SquaredError]) && _regime == _model.Frozen && _model.Live != _model.Frozen)
        {
            // A frozen branch, such as the root in if(x > 0, sqrt(x), 0), may be undefined just beyond its switch.
            Enter(_model.Live);
            return;
        }

        _planner.Step = length * Frame[Slots.Growth];
        if (!_plan.IsAdaptive || _planner.Step < _planner.LeastStep)
        {
            Collapse();
        }
    }

    private void Collapse()
    {
        if (!CheckHistory())
        {
            return;
        }

        if (_stalls.FirstCollapseAt(Time) && _diagnosis.MayBeStiffness() && _methods.TryStiff(_regime))
        {
            _planner.Step = 1000 * _planner.LeastStep;
            return;
        }

        Ending = _diagnosis.OfCollapse();
    }

    private void ArriveAtInstant()
    {
        _onInstant = true;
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

        if (!Enter(_modes.ChooseRegime()) && !Enter(_model.Live))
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

    // Takes up a regime, and tells whether its rates are defined at the present.
    private bool Enter(Regime regime)
    {
        if (regime != _ratesRegime)
        {
            (_ratesRegime, _rates) = (regime, regime.RatesKernel(_slots, Lanes.Single));
        }

        _regime = regime;
        _methods.Suit(regime);
        Frame.Run(_rates);
        _methods.Current.Evaluations++;
        Frame[_slots.NextRate].CopyTo(Frame[_slots.Rate]);
        return _diagnosis.FirstUndefined(_slots.Rate) < 0;
    }
}
