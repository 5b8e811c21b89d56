using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;
using Siru.Numerics.Runs;

namespace Siru.Numerics.Ensembles;

/// <summary>The watched switches and the events of a batch of lanes, as their driver sees them.</summary>
internal sealed class LaneSwitching
{
    private readonly Frame _frame;
    private readonly LoweredModel _model;
    private readonly SwitchSlots _own;
    private readonly LaneCrossings? _crossings;
    private readonly LaneEvents _events;
    private readonly Kernel? _nearStop;
    private readonly bool _canStop;

    // A stop is worded as a single run words it, from a frame that holds only the time.
    private readonly Frame _clock = new(Lanes.Single, Slots.Time + 1);
    private readonly Diagnosis _diagnosis;

    public LaneSwitching(Frame frame, RunPlan plan)
    {
        (_frame, _model, _own) = (frame, plan.Model, new SwitchSlots(plan.Model));
        frame.Reserve(_own.All.End);
        _crossings = _model.Frozen.Watched.Length > 0 ? new LaneCrossings(frame, plan, _own) : null;
        _events = new LaneEvents(frame, _model, _own);
        _nearStop = _model.HasSchedule ? _model.Kernels.Get("near stop", null, frame.Lanes, WriteNearStop) : null;
        (_canStop, _diagnosis) = (_model.Model.Events.Any(source => source.Stops), new Diagnosis(_clock, plan));
    }

    /// <summary>Whether every step is searched, and so needs its interpolant.</summary>
    public bool Searches => _crossings is not null;

    /// <summary>The lanes that must be run again alone.</summary>
    public ulong Doubtful => _frame.Marked(_own.Doubt);

    /// <summary>The lanes that an event has stopped.</summary>
    public ulong Stopped => _canStop ? _frame.Above(_own.Stopper, 0) : 0;

    /// <summary>The lanes that a single run might warn about, if they ended now.</summary>
    public ulong Waiting => _events.Waiting();

    public static bool IsNeededBy(LoweredModel model) => model.Frozen.Watched.Length > 0 || model.Conditions.Length > 0;

    /// <summary>Lanes keep no jumps of the past, take no step again to a crest, and pin no staircase for an event.</summary>
    public static bool Suits(RunPlan plan) => !plan.UsesPast
        && !plan.Model.Frozen.Watched.Any(watched => watched.IsCrest || (watched.IsFloor && plan.Model.Conditions.Length > 0));

    /// <summary>Forgets the last batch, and fires the events of the start.</summary>
    public void Begin(ulong lanes)
    {
        _frame[_own.All].Clear();
        _frame[_own.LastCrossing].Fill(double.NaN);
        _frame[_own.LastFiring].Fill(double.NaN);
        _crossings?.Reset();
        _events.Begin();
        Arrive(lanes);
    }

    public void BeforeStep() => _frame.Across(Slots.Proposal).CopyTo(_frame.Across(_own.LastProposal));

    /// <summary>Gives the lanes whose step has been cut at a crossing.</summary>
    public ulong AfterStep(ulong lanes)
    {
        var cut = _crossings?.Cut(lanes) ?? 0;
        if (_nearStop is not null)
        {
            _frame.Run(_nearStop);
        }

        return cut;
    }

    /// <summary>The first half of an instant, which comes before its sample.</summary>
    public void Arrive(ulong lanes)
    {
        if (lanes != 0 && _model.Conditions.Length > 0)
        {
            _events.Fire(lanes, instantIsOver: false);
        }
    }

    /// <summary>The second half, after which the modes are those of the next step.</summary>
    public void Leave(ulong lanes, ulong cut)
    {
        _events.Fire(lanes, instantIsOver: true);
        _crossings?.Leave(lanes & cut & ~Stopped);
    }

    public MemberOutcome OutcomeOfStop(int lane)
    {
        _clock[Slots.Time] = _frame[Slots.Time, lane];
        var ending = _diagnosis.OfStop(_model.Model.Events[(int)_frame[_own.Stopper, lane] - 1]);
        return new MemberOutcome(ending.Outcome, ending.Message);
    }

    // A lane within rounding of a scheduled switch would pass it unawares when a neighbour's schedule is worked out.
    private void WriteNearStop(KernelBuilder b)
    {
        var (time, gap) = (b[Slots.Time], b[Slots.Stop] - b[Slots.Time]);
        b[_own.Doubt] |= (time > b[Slots.StepStart]) & (gap > 0) & (gap <= time.Abs() * LaneCrossings.Tie);
    }
}
