using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;
using Siru.Numerics.Stepping;

namespace Siru.Numerics.Runs;

/// <summary>Decides where a single trajectory's next step ends: after the proposed length, on the grid, or at a stop.</summary>
internal sealed class StepPlanner(Frame frame, RunPlan plan)
{
    private long _gridIndex;
    private double _aim;

    /// <summary>The proposed length; zero before the first step.</summary>
    public double Step { get; set; }

    /// <summary>The time that no step may pass.</summary>
    public double Stop { get; private set; }

    public double LeastStep => (Instants.LeastStep * Math.Abs(frame[Slots.Time])) + 1e-290;

    // Multiplied and never summed, so that a million steps do not drift.
    private double GridTime => plan.Start + (_gridIndex * plan.Step * plan.Direction);

    public void Reset() => (Step, _gridIndex, _aim) = (0, 1, double.NaN);

    /// <summary>Sets out from an instant for the next one, which is given as direction × time.</summary>
    public void HeadFor(double next)
    {
        (Stop, _aim) = (plan.Direction * Math.Min(next, plan.Direction * plan.End), double.NaN);
        if (Step == 0)
        {
            Step = plan.IsAdaptive && plan.Options.Step is null
                ? StepControl.FirstStep(frame, 0, plan.Model.Slots, plan.FirstStepShare)
                : plan.Step;
        }
    }

    /// <summary>Has the coming steps end on a time short of the stop, unless the last one has just done so.</summary>
    public bool TryAim(double time)
    {
        var isNew = frame[Slots.Time] != _aim && frame[Slots.NextTime] != _aim;
        _aim = isNew ? time : _aim;
        return isNew;
    }

    public double NextTime(double step)
    {
        var (from, direction) = (frame[Slots.Time], plan.Direction);
        step = step < plan.Step ? step : plan.Step;
        var reach = plan.IsAdaptive ? from + (direction * step) : GridTime;
        var limit = (_aim - from) * direction > 0 ? _aim : Stop;
        return (limit - reach) * direction <= StepControl.Stretch * step ? limit : reach;
    }

    /// <summary>Proposes the next step after an accepted one. One that a switch has cut is not allowed to grow.</summary>
    public void Advance(double length)
    {
        var time = frame[Slots.Time];
        if (!plan.IsAdaptive)
        {
            _gridIndex += (GridTime - time) * plan.Direction <= StepControl.Stretch * plan.Step ? 1 : 0;
        }
        else if (time == frame[Slots.NextTime])
        {
            // A step that a stop made short says little about how long the next can be.
            var proposal = length * frame[Slots.Growth];
            Step = (time == Stop || time == _aim) && proposal < Step ? Step : proposal;
        }
    }
}
