using System.Numerics;
using Siru.Numerics.Compilation;
using Siru.Numerics.Delays;
using Siru.Numerics.Lowering;
using Siru.Numerics.Runs;
using Siru.Numerics.Stepping;

namespace Siru.Numerics.Ensembles;

/// <summary>Drives a batch of members through the lane kernels. Sets of lanes are bit masks.</summary>
internal sealed class LaneRunner
{
    public const double Arrived = 1;
    public const double Failed = 2;

    private const int AttemptsBetweenChecks = 512;

    // A lane's step costs a few hundredths of a stiff one, so leaving pays only before very many of them.
    private const double StepsWorthLeavingFor = 10_000;

    private readonly MemberPlan _plan;
    private readonly RunPlan _run;
    private readonly Slots _slots;
    private readonly Frame _frame;
    private readonly Kernel _prepare;
    private readonly Kernel? _schedule;
    private readonly Kernel _rates;
    private readonly Kernel _step;
    private readonly Kernel? _stride;
    private readonly Kernel _interpolant;
    private readonly Kernel? _nearLimit;
    private readonly PeakSearch? _peaks;
    private readonly SectionSearch? _section;
    private readonly DelayLine[]? _delays;
    private readonly LaneSwitching? _switching;
    private readonly LaneSamples _samples;
    private readonly double[] _lastChecked;
    private ulong _running;
    private ulong _completed;
    private ulong _stopped;

    public LaneRunner(MemberPlan plan)
    {
        var (model, lanes) = (plan.Run.Model, plan.Lanes);
        (_plan, _run, _slots, _frame) = (plan, plan.Run, model.Slots, plan.NewLaneFrame());
        _prepare = model.PrepareKernel(lanes);
        _schedule = model.HasSchedule && !LaneSwitching.IsNeededBy(model) ? model.ScheduleKernel(lanes) : null;
        _rates = model.Frozen.RatesKernel(_slots, lanes);
        _step = LaneKernels.Step(_run, lanes);
        _interpolant = RungeKutta.InterpolantKernel(model, model.Frozen, _run.Tableau, lanes);
        _nearLimit = model.HasLimits(model.Frozen) || _run.Peaks.Length > 0
            ? model.NearLimitKernel([.. model.Frozen.Rates, .. _run.Peaks], string.Join('\n', _run.PeakNames), lanes)
            : null;
        _peaks = _run.Peaks.Length > 0 ? new PeakSearch(_frame, _run) : null;
        _section = plan.Section is null ? null : new SectionSearch(_frame, plan);
        _delays = _run.UsesPast ? [.. Enumerable.Range(0, lanes.Count).Select(lane => _run.NewDelayLine(_frame, lane))] : null;
        _frame.Pasts = _delays is null ? [] : Array.ConvertAll(_delays, IPast (line) => line.History);
        _switching = LaneSwitching.IsNeededBy(model) ? new LaneSwitching(_frame, _run) : null;
        _stride = !_run.IsAdaptive && !Observes && _switching is null ? LaneKernels.Stride(_run, lanes) : null;
        (_samples, _lastChecked) = (new LaneSamples(_frame, plan), new double[lanes.Count]);
        _frame.Across(Slots.InstantIsOver).Fill(1);
    }

    // Whether every step is looked into.
    private bool Observes =>
        _peaks is not null || _section is not null || _delays is not null || _switching is { Searches: true };

    /// <summary>Runs some members, and gives the set of those that it took to their end.</summary>
    public ulong Run(int members, ReadOnlySpan<double> varied, Span<double> results, CancellationToken cancellation)
    {
        Begin(members, varied);
        Arrive(_running, cut: 0, results);
        Release(NearLimit());

        // Every running lane attempts every time, so the count is each lane's own.
        for (long attempts = 0, nextCheck = AttemptsBetweenChecks; _running != 0; attempts++)
        {
            attempts += _stride is null ? 0 : Stride();
            var cut = Step();
            if (attempts >= _run.Options.MaxStepsWithoutOutput)
            {
                Release(_running);
            }

            if (((_frame.Above(Slots.Attention, 0) | cut) & _running) is not 0 and var attention)
            {
                Release(_frame.Above(Slots.Attention, Arrived) & _running);
                if (!Observes && (_frame.AtMost(Slots.Probe, Slots.Time) & _running) != 0)
                {
                    _frame.Run(_interpolant);
                }

                Arrive(attention & _running, cut, results);
            }

            if (attempts >= nextCheck)
            {
                nextCheck = attempts + AttemptsBetweenChecks;
                cancellation.ThrowIfCancellationRequested();
                ReleaseStiff();
                ReleaseStalled(attempts / AttemptsBetweenChecks);
            }
        }

        WritePeaks(results);
        return _completed & ~NearLimit();
    }

    /// <summary>How a member ended that the last batch took to its end.</summary>
    public MemberOutcome OutcomeOf(int lane) =>
        (_stopped & (1UL << lane)) != 0 ? _switching!.OutcomeOfStop(lane) : new MemberOutcome(Outcome.Completed, "");

    // Lanes take no limits. One that is exactly on a 0/0 fails by itself, but one beside it would go on with no digits.
    private ulong NearLimit()
    {
        if (_nearLimit is null)
        {
            return 0;
        }

        _frame.Run(_nearLimit);
        return _frame.Above(Slots.IsNearLimit, 0);
    }

    private void Begin(int members, ReadOnlySpan<double> varied)
    {
        _plan.SetVaried(_frame, members, varied);
        _frame.Across(Slots.Time).Fill(_run.Start);
        _frame.Across(Slots.Stop).Fill(_run.Start);
        _frame.Across(Slots.NextSwitch).Fill(double.PositiveInfinity);
        _frame.Across(Slots.Proposal).Fill(_run.IsAdaptive ? _run.Options.Step ?? 0 : 1);
        _frame.Across(Slots.LastLogError).Clear();
        _lastChecked.AsSpan().Fill(_run.Start);
        _samples.Begin();
        _frame.Run(_prepare);
        (_running, _completed, _stopped) = (ulong.MaxValue >> (64 - members), 0, 0);
        Release(((ulong.MaxValue >> (64 - _plan.Lanes.Count)) & ~_running) | _frame.Above(Slots.IsNearLimit, 0));
        for (var lane = 0; lane < members; lane++)
        {
            Tolerances.Set(_frame, lane, _run.Model, _run.Options);
            Release(_delays is null || BeginDelays(lane) ? 0 : 1UL << lane);
        }

        _switching?.Begin(_running);
        _peaks?.Begin();
        _section?.Begin();
    }

    // A lane's step never reads from itself, so it is no longer than the shortest lag.
    private bool BeginDelays(int lane)
    {
        var line = _delays![lane];
        var isValid = line.Begin() < 0;
        var lag = _run.Model.RatesUsePast ? line.Discontinuities.ShortestLag : double.PositiveInfinity;
        _frame[Slots.MaxStep, lane] = Math.Min(_run.Step, lag);
        return isValid && lag >= (_run.IsAdaptive ? (_run.End - _run.Start) / 1000 : _run.Step);
    }

    private int Stride()
    {
        // Bounded, so that a cancellation is soon noticed.
        var steps = Math.Max(1, 2_000_000.0 / _run.Model.Size);
        for (var rest = _running; rest != 0; rest &= rest - 1)
        {
            var lane = BitOperations.TrailingZeroCount(rest);
            var until = Math.Min(_frame[Slots.Stop, lane], _frame[Slots.Probe, lane]);
            steps = Math.Min(steps, ((until - _run.Start) / _run.Step) - _frame[Slots.Proposal, lane] - 0.5);
        }

        if (steps >= 1)
        {
            _frame.Run(_stride!, (int)steps);
        }

        return Math.Max((int)steps, 0);
    }

    // Gives the lanes whose step a crossing has cut.
    private ulong Step()
    {
        _switching?.BeforeStep();
        _frame.Run(_step);
        if (Observes)
        {
            _frame.Run(_interpolant);
        }

        var cut = _switching?.AfterStep(_running) ?? 0;
        ReleaseDoubtful();
        if (_delays is not null)
        {
            for (var rest = _running & ~_frame.AtMost(Slots.Time, Slots.StepStart); rest != 0; rest &= rest - 1)
            {
                var lane = BitOperations.TrailingZeroCount(rest);
                _delays[lane].History.Try(_frame, lane);
                _delays[lane].History.Record(_frame[Slots.Time, lane]);
            }
        }

        _peaks?.SearchStep(_switching is null ? 1 : PeakSearch.CloseParts);
        if (_section is not null)
        {
            _section.SearchStep(_running);
            _completed |= _running & _section.Full & ~_section.Doubtful & ~(_switching?.Waiting ?? 0);
            Release(_running & (_section.Full | _section.Doubtful));
        }

        return cut;
    }

    // As in a single run, an instant is dealt with in two halves, with its sample between them.
    private void Arrive(ulong lanes, ulong cut, Span<double> results)
    {
        var atStop = _frame.AtMost(Slots.Stop, Slots.Time) & lanes;
        var atInstant = atStop | (cut & lanes);
        _switching?.Arrive(atInstant & ~_switching.Stopped);
        ReleaseDoubtful();
        Release(_samples.Take(lanes & _running, _switching is null ? 0 : atInstant, cut, results));
        EndStopped(results);
        for (var rest = atStop & _running; rest != 0; rest &= rest - 1)
        {
            var lane = BitOperations.TrailingZeroCount(rest);
            if (_frame[Slots.Time, lane] == _run.End)
            {
                var isSound = _run.End > _run.Start && _delays?[lane].History.Overflowed != true
                    && Diagnosis.BlowingUpAtEnd(_frame, lane, _run, _frame[Slots.Proposal, lane]) < 0;
                _completed |= isSound ? (1UL << lane) & ~(_switching?.Waiting ?? 0) : 0;
                Release(1UL << lane);
            }
        }

        if ((atInstant & _running) != 0)
        {
            _switching?.Leave(atInstant & _running, cut);
            ReleaseDoubtful();
            EndStopped(results);
            Restart(atInstant & _running);
        }
    }

    private void EndStopped(Span<double> results)
    {
        if (((_switching?.Stopped ?? 0) & _running) is not 0 and var stopped)
        {
            _stopped |= stopped;
            _completed |= stopped & ~_samples.TakeRest(stopped, results) & ~_switching!.Waiting;
            Release(stopped);
        }
    }

    // A lane that has ended keeps its state, which an event may have moved since its last step.
    private void WritePeaks(Span<double> results)
    {
        _peaks?.ConsiderPresent();
        for (var rest = _peaks is null && _section is null ? 0 : _completed; rest != 0; rest &= rest - 1)
        {
            var lane = BitOperations.TrailingZeroCount(rest);
            _peaks?.Write(lane, results[((lane * _plan.Width) + _plan.PeaksAt)..]);
            _section?.Write(lane, results[((lane * _plan.Width) + _plan.PeaksAt)..]);
        }
    }

    // Only the lanes at a stop take the new rates: the others' would differ in the last digit, by their neighbours' doing.
    private void Restart(ulong lanes)
    {
        var switched = _delays is null ? 0 : _frame.AtMost(Slots.NextSwitch, Slots.Time);
        if (_schedule is not null)
        {
            _frame.Run(_schedule);
        }

        _frame.Run(_rates);
        for (; lanes != 0; lanes &= lanes - 1)
        {
            var lane = BitOperations.TrailingZeroCount(lanes);
            var time = _frame[Slots.Time, lane];
            for (var i = 0; i < _slots.Rate.Count; i++)
            {
                _frame[_slots.Rate[i], lane] = _frame[_slots.NextRate[i], lane];
            }

            var stop = Math.Min(_run.End, _frame[Slots.NextSwitch, lane]);
            if (_delays?[lane].Discontinuities is { } jumps)
            {
                jumps.Pass(time, time == _run.Start ? 0 : (switched & (1UL << lane)) != 0 ? 1 : Discontinuities.Smooth);
                stop = jumps.NextStop(stop);
            }

            _frame[Slots.Stop, lane] = stop;
            if (_frame[Slots.Proposal, lane] == 0)
            {
                _frame[Slots.Proposal, lane] = StepControl.FirstStep(_frame, lane, _slots, _run.FirstStepShare);
            }

            Release(stop > time ? 0 : 1UL << lane);
        }
    }

    // Stiff lanes leave, and so do those that crawl, for which the single solver has a diagnosis.
    private void ReleaseStiff()
    {
        if (!_run.IsAdaptive)
        {
            return;
        }

        Release(NearLimit());
        _frame.Run(RungeKutta.StiffnessKernel(_run.Model, _run.Model.Frozen, _run.Tableau, _plan.Lanes));
        for (var rest = _running; rest != 0; rest &= rest - 1)
        {
            var lane = BitOperations.TrailingZeroCount(rest);
            var stepsLeft = (_run.End - _frame[Slots.Time, lane]) / _frame[Slots.Proposal, lane];
            var isStiff = _run.Options.Method == Method.Auto
                && Math.Sqrt(_frame[Slots.SquaredStiffness, lane]) > MethodChoice.Suspicious;
            Release(stepsLeft > (isStiff ? StepsWorthLeavingFor : 1e10) ? 1UL << lane : 0);
        }
    }

    // Switches can hold a lane back however long its steps are. A single run gives up at a hundredth of this pace.
    private void ReleaseStalled(long checks)
    {
        for (var rest = _switching is null ? 0 : _running; rest != 0; rest &= rest - 1)
        {
            var lane = BitOperations.TrailingZeroCount(rest);
            var time = _frame[Slots.Time, lane];
            Release((time - _lastChecked[lane]) * checks <= 1e-4 * (time - _run.Start) ? 1UL << lane : 0);
            _lastChecked[lane] = time;
        }
    }

    private void ReleaseDoubtful() => Release(_switching is null ? 0 : _switching.Doubtful & _running);

    private void Release(ulong lanes)
    {
        _running &= ~lanes;
        for (; lanes != 0; lanes &= lanes - 1)
        {
            _frame[Slots.Stop, BitOperations.TrailingZeroCount(lanes)] = double.NegativeInfinity;
        }
    }
}
