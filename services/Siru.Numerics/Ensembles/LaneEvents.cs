using Siru.Modeling.Expressions;
using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;

namespace Siru.Numerics.Ensembles;

/// <summary>
/// Sets the modes and fires the events of the lanes that are at an instant, in the rounds of
/// <see cref="Switching.EventHandling"/>. A lane that could draw a warning or pile up is put in doubt.
/// </summary>
internal sealed class LaneEvents(Frame frame, LoweredModel model, SwitchSlots own)
{
    private const int MostRounds = 20;

    // Gaps cannot be found to pile up before one is 2e-5 of the longest.
    private const double LeastGap = 1e-4;

    private readonly Kernel? _schedule = model.HasSchedule ? model.ScheduleKernel(frame.Lanes) : null;
    private Kernel? _round;

    /// <summary>Notes the conditions that hold at the start, which fire only if they name that very instant.</summary>
    public void Begin()
    {
        frame[model.PassedRoots].Fill(double.NaN);
        if (model.Conditions.Length == 0)
        {
            return;
        }

        frame.Mark(own.Busy, ulong.MaxValue);
        Schedule(ulong.MaxValue, instantIsOver: false);
        frame.Run(model.Kernels.Get("hold at start", null, frame.Lanes, WriteStart));
        if (_schedule is not null && Waiting() != 0)
        {
            frame.Across(Slots.Direction).Fill(-1);
            frame.Run(_schedule);
            frame.Run(model.Kernels.Get("hold before start", null, frame.Lanes, WriteBeforeStart));
            frame.Across(Slots.Direction).Fill(1);
            frame[model.PassedRoots].Fill(double.NaN);
        }
    }

    /// <summary>The lanes in which some condition has held ever since the start.</summary>
    public ulong Waiting()
    {
        var lanes = 0UL;
        for (var i = 0; i < own.Waiting.Count; i++)
        {
            lanes |= frame.Marked(own.Waiting[i]);
        }

        return lanes;
    }

    /// <summary>Deals with one half of an instant.</summary>
    public void Fire(ulong lanes, bool instantIsOver)
    {
        Schedule(lanes, instantIsOver);
        frame.Mark(own.Busy, lanes);
        _round ??= model.Kernels.Get("event round", null, frame.Lanes, WriteRound);
        for (var round = 0; lanes != 0 && round < MostRounds; round++)
        {
            frame.Run(_round);
            lanes = frame.Marked(own.Busy);
        }

        if (lanes != 0)
        {
            frame.Mark(own.Doubt, frame.Marked(own.Doubt) | lanes);
        }
    }

    // The schedule is worked out in every lane, and tells the others nothing new.
    private void Schedule(ulong lanes, bool instantIsOver)
    {
        if (_schedule is not null)
        {
            frame.Set(Slots.InstantIsOver, instantIsOver ? 0 : lanes, marked: 0, others: 1);
            frame.Run(_schedule);
            frame.Across(Slots.InstantIsOver).Fill(1);
        }
    }

    // A function uses only the modes of earlier switches, so one pass in their order settles them all.
    private Value Settle(KernelBuilder b)
    {
        var (here, busy) = (SwitchReading.AtPresent(b, model), b[own.Busy]);
        foreach (var (j, watched) in model.Frozen.Watched.Index())
        {
            b[watched.Mode] = busy.Select(!b[own.Pinned[j]] & here.ModeAt(j), b[watched.Mode]);
            b[own.Pinned[j]] = b.Bits(0);
        }

        return here.IsUndefined | here.IsNearLimit;
    }

    private Value[] Hold(KernelBuilder b, Expr[] conditions) =>
        Array.ConvertAll(model.AtPresent(b).Translate(conditions), value => !value.Is(0));

    private void WriteStart(KernelBuilder b)
    {
        var doubt = Settle(b);
        var (holds, named) = (Hold(b, model.Conditions), Hold(b, model.NamesPresent));
        for (var i = 0; i < holds.Length; i++)
        {
            var waits = b[own.Held[i]] = b[own.Waiting[i]] = holds[i] & !named[i];
            doubt |= model.Model.Events[i].Condition.Op == Op.Equal ? waits : b.Bits(0);
            if (model.PeriodSlots[i] is >= 0 and var period)
            {
                doubt |= !((b[period] > 0) & (b[period] < double.PositiveInfinity));
            }
        }

        b[own.Doubt] |= doubt;
    }

    // A single run warns of a condition that time has only now made true.
    private void WriteBeforeStart(KernelBuilder b)
    {
        Settle(b);
        b[own.Doubt] = Hold(b, model.Conditions).Zip(b[own.Waiting], (held, waits) => waits & !held)
            .Aggregate(b[own.Doubt], (any, next) => any | next);
    }

    private void WriteRound(KernelBuilder b)
    {
        var (busy, doubt, acted) = (b[own.Busy], Settle(b), b.Bits(0));
        var (holds, state, stopper) = (Hold(b, model.Conditions), b[model.Slots.State], b[own.Stopper]);
        foreach (var (i, source) in model.Model.Events.Index())
        {
            var fires = busy & holds[i] & !b[own.Held[i]];
            b[own.Held[i]] = busy.Select(holds[i], b[own.Held[i]]);
            b[own.Waiting[i]] &= holds[i] | !busy;

            var before = new Translator(b[Slots.Time], k => state[k], b.Constant(1));
            var values = before.Translate([.. model.Assignments[i], model.Limits.IsNear(model.Assignments[i])]);
            foreach (var (assignment, value) in source.Assignments.Zip(values))
            {
                state[assignment.State] = fires.Select(value, state[assignment.State]);
                acted |= fires;
            }

            doubt |= fires & (!values[^1].Is(0) | MayPileUp(b, i, fires));
            stopper = source.Stops ? (fires & stopper.Is(0)).Select(i + 1, stopper) : stopper;
        }

        doubt |= !b.Sum(state.Select(y => y * 0)).Is(0);
        (b[model.Slots.State], b[own.Stopper]) = (state, stopper);
        b[own.Doubt] |= busy & doubt;
        b[own.Busy] = acted & stopper.Is(0) & !doubt;
    }

    private Value MayPileUp(KernelBuilder b, int index, Value fires)
    {
        var (last, longest) = (b[own.LastFiring[index]], b[own.LongestGap[index]]);
        var gap = b[Slots.Time] - last;
        b[own.LastFiring[index]] = fires.Select(b[Slots.Time], last);
        b[own.LongestGap[index]] = (fires & (gap > longest)).Select(gap, longest);
        return (gap > 0) & (gap < longest * LeastGap);
    }
}
