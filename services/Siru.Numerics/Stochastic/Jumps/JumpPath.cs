using Siru.Modeling;
using Siru.Numerics.Ensembles;
using Siru.Numerics.Lowering;
using Siru.Numerics.Runs;
using Siru.Numerics.Stepping;
using Siru.Numerics.Stochastic.Paths;
using Siru.Numerics.Stochastic.Sampling;
using static System.FormattableString;

namespace Siru.Numerics.Stochastic.Jumps;

/// <summary>
/// One run in which flows fire. Where rates stand still between jumps, the kernel draws them. Otherwise the integrator follows
/// the hazard until it has used up an exponential draw, which is exact for any rates; and its steps are also the leaps.
/// </summary>
internal sealed class JumpPath : RandomPath
{
    // A run with fewer jumps than this is exact, unless leaps are asked for.
    private const int AlwaysExact = 2048;
    private const int JumpsBetweenPlans = 32;

    private readonly JumpPlan _plan;
    private readonly JumpModel _model;
    private readonly Slots _slots;
    private readonly Leaping _leaping;
    private readonly JumpDiagnosis _diagnosis;
    private readonly double[] _given;
    private readonly bool[] _leaps;
    private RandomStream _random;
    private Tally _tally;
    private double _hazardLeft;
    private double _jumpTime;
    private double _quietUntil;
    private double _nextPlan;
    private bool _needsIntegrator;
    private bool _goesOnLeaping;

    public JumpPath(JumpPlan plan, List<FiredEvent>? log)
        : base(plan, log)
    {
        (_plan, _model, _slots, _leaping) = (plan, plan.Jumps, plan.Model.Slots, new Leaping(plan, Frame));
        (_given, _leaps) = (new double[_slots.Given.Count], new bool[_model.Changes.Length]);
        (Integrator.Shorten, Integrator.Stepped) = (Shorten, Stepped);
        _diagnosis = new JumpDiagnosis(plan, Frame);
        Integrator.AfterAssignments(RoundAssigned);
    }

    public override RunSummary Summary => base.Summary with { Jumps = (long)Jumps, Leaps = _tally.Leaps };

    public override bool HasLeapt => _tally.Leaps > 0;

    // The kernel's jumps are cheap, and a whole epidemic in a large country should fit.
    protected override double Work => (Draws / 4) + _tally.Attempts;

    private double Jumps => Draws - _tally.Discarded + _tally.IntegratedJumps;

    private Span<double> Propensities => Frame[_slots.Rate].Slice(_model.Integrals.First, _leaps.Length);

    public override bool Advance(double until)
    {
        _quietUntil = double.NegativeInfinity;
        if (!Integrator.Depart())
        {
            return false;
        }

        Peaks?.ConsiderPresent();
        if (IsOverworked)
        {
            Integrator.Fail(_diagnosis.OfWorkLimit(Jumps));
            return false;
        }

        _leaping.Cancel();
        if (_goesOnLeaping || Jumps >= _nextPlan)
        {
            PlanLeap();
        }

        if (_leaping.Flows.Count > 0 && _leaping.Length < 100 * Instants.LeastStep * Math.Abs(Time))
        {
            Integrator.Fail(_diagnosis.OfExplosion("where it changes too fast for the digits of time"));
            return false;
        }

        if (_leaping.Flows.Count > 0 || _needsIntegrator || !_plan.UsesKernel)
        {
            Integrate();
            return false;
        }

        Frame[_plan.Slots.Limit] = until < Earliest(Integrator.Stop) ? until : Integrator.Stop;
        Frame[_plan.Slots.Checkpoint] = Draws + _nextPlan - Jumps;
        return true;
    }

    protected override void Start(double[] given, long run)
    {
        var start = _plan.StartFrom(given);
        (_random, _tally) = (new RandomStream(_plan.Seed, (ulong)run), default);
        (_hazardLeft, _quietUntil, _needsIntegrator, _goesOnLeaping) = (double.NaN, double.NegativeInfinity, false, false);
        _nextPlan = _plan.Chance.Jumps == JumpMethod.Leap ? 1 : _plan.UsesKernel ? _plan.StepsBetweenChecks : AlwaysExact;
        _leaping.Cancel();
        if (start.Obstacle is { } obstacle)
        {
            Refusal = new Ending(Outcome.NotANumber, obstacle) { IsBadInput = true };
            return;
        }

        if (start.Note is not null)
        {
            Warn(start.Note);
        }

        start.Given.CopyTo(_given, 0);
        Integrator.Begin(_given);

        // The integrals start each step from zero, but their scale is one firing.
        Frame[_slots.AbsoluteTolerance][_model.Integrals.First..].Fill(Frame[Slots.RelativeTolerance]);
    }

    protected override bool Knows(double time) => Time >= Earliest(time) || time < _quietUntil;

    protected override void Interpolate(double time, Span<double> state)
    {
        for (var i = 0; i < state.Length; i++)
        {
            state[i] = _model.IsMoving[i] ? ValueAt(i, time) : Frame[_plan.Slots.Before[i]];
        }

        _leaping.Apply(time, state);
    }

    protected override void Resume(Pause pause)
    {
        if (pause == Pause.AtLimit && Frame[_plan.Slots.Limit] < Integrator.Stop)
        {
            _quietUntil = Math.Min(Frame[_plan.Slots.Pending], Earliest(Integrator.Stop));
            return;
        }

        // The rates change at the stop, and a wait has no memory, so the next is drawn afresh.
        if (pause == Pause.AtLimit)
        {
            Frame[Slots.Time] = Integrator.Stop;
            (Draws, _tally.Discarded) = (Draws + 1, _tally.Discarded + 1);
        }

        // The integrator takes the limit of a 0/0, or says what is wrong. It also judges a switch that the kernel cannot settle.
        _needsIntegrator = pause == Pause.Invalid || (pause == Pause.Switched && Draws == _tally.DrawsAtSwitch - 1);
        _tally.DrawsAtSwitch = pause == Pause.Switched ? Draws + 1 : 0;
        Integrator.Arrive(isContinuous: false);
    }

    private void PlanLeap()
    {
        if (_plan.Chance.Jumps != JumpMethod.Exact)
        {
            _leaping.Plan();
        }

        _goesOnLeaping = _leaping.Flows.Count > 0;
        _nextPlan = Jumps
            + (_plan.UsesKernel && _plan.Chance.Jumps != JumpMethod.Leap ? _plan.StepsBetweenChecks : JumpsBetweenPlans);
    }

    private void Integrate()
    {
        if (_diagnosis.OfRates(Propensities) is { } backward)
        {
            Integrator.Fail(backward);
            return;
        }

        var state = State;
        state[.._plan.Slots.Before.Count].CopyTo(Frame[_plan.Slots.Before]);
        state.Slice(_model.Integrals.First, _leaps.Length).Clear();
        state[_model.Hazard] = 0;
        SetGates();
        Integrator.LimitStep(_leaping.Flows.Count > 0 ? _leaping.Length : double.PositiveInfinity);
        _hazardLeft = double.IsNaN(_hazardLeft) ? _random.Exponential() : _hazardLeft;
        _tally.Attempts++;
        Integrator.Advance();
    }

    private void SetGates()
    {
        _leaps.AsSpan().Clear();
        for (var k = 0; k < _leaping.Flows.Count; k++)
        {
            _leaps[_leaping.Flows[k]] = true;
        }

        var gates = State.Slice(_model.Gates.First, _leaps.Length);
        var isChanged = false;
        for (var j = 0; j < gates.Length; j++)
        {
            isChanged |= gates[j] != (_leaps[j] ? 1 : 0);
            gates[j] = _leaps[j] ? 1 : 0;
        }

        if (isChanged)
        {
            Integrator.UpdateRates();
        }
    }

    private double Shorten(double from, double to)
    {
        to = _leaping.Flows.Count > 0 ? _leaping.Shorten(from, to) : to;
        var (below, above) = (-_hazardLeft, ValueAt(_model.Hazard, to) - _hazardLeft);
        if (!(above >= 0))
        {
            _jumpTime = double.NaN;
            return to;
        }

        // The Illinois rule. The hazard is nearly straight, so it takes few turns.
        for (var (turn, side) = (0, 0); turn < 100 && to > from; turn++)
        {
            var middle = Math.Clamp(from - (below * (to - from) / (above - below)), from, to);
            var excess = ValueAt(_model.Hazard, middle) - _hazardLeft;
            if (Math.Abs(excess) <= 1e-11 * _hazardLeft || middle == from || middle == to)
            {
                return _jumpTime = middle;
            }

            var weight = Math.Sign(excess) == side ? 0.5 : 1;
            (from, below, to, above) = excess > 0 ? (from, weight * below, middle, excess) : (middle, excess, to, weight * above);
            side = Math.Sign(excess);
        }

        return _jumpTime = to;
    }

    private void Stepped()
    {
        var state = State;
        var hasLeapt = _leaping.Flows.Count > 0;
        if (!hasLeapt && 8 * (Time - Frame[Slots.StepStart]) > Frame[Slots.StepLength])
        {
            Integrator.Fail(_diagnosis.OfLastStep());
        }

        if (_plan.PeaksMove && !hasLeapt)
        {
            Peaks!.SearchStep(PeakSearch.CloseParts);
        }

        for (var i = 0; i < _model.IsMoving.Length; i++)
        {
            state[i] = _model.IsMoving[i] ? state[i] : Frame[_plan.Slots.Before[i]];
        }

        _hazardLeft -= state[_model.Hazard];
        if (hasLeapt)
        {
            Leap(state);
        }

        if (Time == _jumpTime)
        {
            Jump(state);
        }

        Peaks?.ConsiderPresent();
    }

    private void Leap(Span<double> state)
    {
        _leaping.Draw(ref _random);
        _leaping.Apply(Time, state);
        _tally.Leaps++;
        Integrator.NoteJump();
        if (Integrator.Crossed is [_, ..] crossed)
        {
            // The counts are no longer on the threshold that cut the leap, and exact jumps take them across it.
            crossed.RemoveAll(watched => _model.StatesIn([watched.Function]).Zip(_model.IsCount).Contains((true, true)));
            _goesOnLeaping = false;
        }

        Integrator.Fail(_diagnosis.OfCounts());
    }

    private void Jump(Span<double> state)
    {
        Integrator.UpdateRates();
        var rates = Propensities;
        var (total, chosen) = (0.0, -1);
        for (var j = 0; j < rates.Length; j++)
        {
            total += _leaps[j] || !(rates[j] > 0) ? 0 : rates[j];
        }

        var left = _random.Uniform() * total;
        for (var j = 0; j < rates.Length && left > 0; j++)
        {
            (chosen, left) = _leaps[j] || !(rates[j] > 0) ? (chosen, left) : (j, left - rates[j]);
        }

        foreach (var (i, amount) in chosen < 0 ? [] : _model.Changes[chosen])
        {
            state[i] += amount;
        }

        _tally.IntegratedJumps += chosen < 0 ? 0 : 1;
        (_hazardLeft, _needsIntegrator) = (double.NaN, false);
        Integrator.NoteJump();
    }

    // One draw serves all the counts, so that each is right on average and a total that the event keeps is kept.
    private void RoundAssigned(ModelEvent fired)
    {
        var carried = double.NaN;
        foreach (var i in fired.Assignments.Select(assignment => assignment.State).Where(i => _model.IsCount[i]))
        {
            var (value, name) = (State[i], _plan.Written.States[i].Name);
            if (value is < 0 or > WholeStart.LargestCount)
            {
                Integrator.Fail(_diagnosis.OfAssignment(fired, i));
            }
            else if (WholeStart.IsNearlyWhole(value) || double.IsNaN(value))
            {
                State[i] = Math.Round(value);
            }
            else
            {
                carried = (double.IsNaN(carried) ? _random.Uniform() : carried) + (value - Math.Floor(value));
                (State[i], carried) = (Math.Floor(value) + Math.Floor(carried), carried - Math.Floor(carried));
                Warn(new RunWarning("rounded by an event", Invariant($"The event '{fired.Label}' sets {name} to {value:G6}. ")
                    + "Such a count is rounded up or down at random, so that its mean is kept. To choose, use floor or ceil."));
            }
        }
    }

    private double ValueAt(int state, double time) => Interpolant.ValueIn(Frame, _slots, _plan.Run.InterpolantRows, state, time);

    private struct Tally
    {
        public long IntegratedJumps;
        public long Leaps;
        public long Attempts;

        /// <summary>The kernel's draws that a stop kept from becoming jumps.</summary>
        public long Discarded;

        /// <summary>One more than the draws at which a switch last paused the kernel, or 0.</summary>
        public double DrawsAtSwitch;
    }
}
