using Siru.Modeling;
using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;
using Siru.Numerics.Stepping;
using static System.FormattableString;

namespace Siru.Numerics.Runs;

/// <summary>Reads from a frame why its run cannot go on, and says so with the time, the variable and a remedy.</summary>
internal sealed class Diagnosis(Frame frame, RunPlan plan)
{
    private const double Huge = 1e100;

    private readonly Slots _slots = plan.Model.Slots;

    private string Now => Invariant($"t = {frame[Slots.Time]:G8}");

    /// <summary>Null if the present state is all numbers.</summary>
    public Ending? OfState()
    {
        var i = frame.FirstUndefined(_slots.State);
        if (i < 0)
        {
            return null;
        }

        var initial = plan.Model.Model.States[i].Initial;
        var cause = frame[Slots.Time] == plan.Start ? new UndefinedOperation(frame, plan.Model).In(initial) : null;
        var message = $"{Name(i)} is {Undefined(frame[_slots.State[i]])} at {Now}. {cause ?? "Check the value it is given."}";
        return new(Outcome.NotANumber, message) { SpoilsPresent = true };
    }

    public Ending OfRates()
    {
        var i = frame.FirstUndefined(_slots.Rate);
        var ending = OfDomain(i, frame[_slots.Rate[i]]);
        return frame[Slots.Time] == plan.Start && frame[_slots.State[i]] == 0 && double.IsInfinity(frame[_slots.Rate[i]])
            ? ending with { Message = $"{ending.Message} If the solution sets out from there, start just beside it." }
            : ending;
    }

    /// <summary>Why a map has no next state.</summary>
    public Ending OfIterate()
    {
        var (i, largest) = (frame.FirstUndefined(_slots.NextState), Largest());
        return Math.Abs(frame[_slots.State[largest]]) > Huge ? OfBlowUp(largest) : OfDomain(i, frame[_slots.NextState[i]]);
    }

    public Ending OfLag(int channel)
    {
        var (name, lag) = (Name(plan.Model.DelayedStates[channel]), frame[plan.Model.LagSlots[channel]]);
        var message = Invariant($"The lag of {name} is {lag}, and must be zero or more.");
        return new(Outcome.NotANumber, message) { IsBadInput = true, SpoilsPresent = true };
    }

    /// <summary>Null if every timetable has a period that it can keep.</summary>
    public Ending? OfPeriods()
    {
        var slots = plan.Model.PeriodSlots;
        for (var i = 0; i < slots.Length; i++)
        {
            var period = slots[i] >= 0 ? frame[slots[i]] : 1;
            if (period is not (> 0 and < double.PositiveInfinity) || (plan.IsMap && !double.IsInteger(period)))
            {
                var (label, kind) = (plan.Model.Model.Events[i].Label, plan.IsMap ? "whole" : "finite");
                var message = Invariant($"The period of '{label}' is {period}, and must be a {kind} number above zero.");
                return new(Outcome.NotANumber, message) { IsBadInput = true, SpoilsPresent = true };
            }
        }

        return null;
    }

    /// <summary>Whether a step that has shrunk to nothing might only be unstable: no state is itself moving that fast.</summary>
    public bool MayBeStiffness()
    {
        var i = Quickest();
        return Math.Abs(frame[_slots.Rate[i]] * frame[Slots.StepLength]) < 1e-4 * Math.Abs(frame[_slots.State[i]]);
    }

    /// <summary>
    /// The state that is blowing up at the very end of the run, or -1. The time of a blow-up is known only to the
    /// tolerance, so the run can reach such an end with a value that is merely large.
    /// </summary>
    public static int BlowingUpAtEnd(Frame frame, int lane, RunPlan plan, double nextStep)
    {
        var slots = plan.Model.Slots;
        var doubt = Math.Min(10 * frame[Slots.RelativeTolerance, lane], 1e-4) * Math.Abs(plan.End - plan.Start);
        for (var i = 0; plan.IsAdaptive && nextStep < doubt && i < slots.State.Count; i++)
        {
            var (value, rate) = (frame[slots.State[i], lane], frame[slots.Rate[i], lane]);
            if (IsRunningAway(value, rate * plan.Direction) && Math.Abs(value / rate) < doubt)
            {
                return i;
            }
        }

        return -1;
    }

    public Ending OfEnd(double nextStep) =>
        BlowingUpAtEnd(frame, 0, plan, nextStep) is >= 0 and var i ? OfBlowUp(i) with { SpoilsPresent = true } : Ending.Completed;

    /// <summary>For a state that has grown to the last of the doubles, so that no step can take it further.</summary>
    public Ending? OfOverflow() =>
        Largest() is var i && Math.Abs(frame[_slots.State[i]]) > 1e300 && IsRunningAway(i) ? OfBlowUp(i) : null;

    public Ending OfCollapse()
    {
        var largest = Largest();
        if (Math.Abs(frame[_slots.State[largest]]) > Huge)
        {
            return OfBlowUp(largest);
        }

        if (!double.IsFinite(frame[Slots.SquaredError]))
        {
            // The first stage to go wrong names the cause; later ones have caught it from that one.
            var stages = Enumerable.Range(0, plan.Tableau.SolutionRow).Select(_slots.Stage);
            foreach (var block in stages.Append(_slots.NextState).Append(_slots.NextRate))
            {
                if (frame.FirstUndefined(block) is >= 0 and var broken)
                {
                    return double.IsInfinity(frame[block[broken]]) && IsRunningAway(broken)
                        ? OfBlowUp(broken)
                        : OfDomain(broken, frame[block[broken]]);
                }
            }
        }

        var quickest = Quickest();
        return plan.IsAdaptive && IsRunningAway(quickest) ? OfBlowUp(quickest) : OfSingularity(quickest);
    }

    public Ending OfStall(bool isSwitching) => isSwitching
        ? new(
            Outcome.EventsPileUp,
            $"Switches or events pile up without end at {Now}: a condition keeps turning on and off while time stands still. "
            + "Give it separate thresholds for on and off, or a smooth form such as tanh.")
        : OfSingularity(Quickest());

    public Ending OfPileUp(ModelEvent piled) => new(
        Outcome.EventsPileUp,
        $"Events pile up without end at {Now}: '{piled.Label}' fires ever faster. "
        + "Add an event that stops the run or brings it to rest.");

    public Ending OfStop(ModelEvent stopper) => new(Outcome.Stopped, $"The event '{stopper.Label}' stopped the run at {Now}.");

    public Ending OfWorkLimit() => new(
        Outcome.LimitReached,
        Invariant($"The run reached the limit of {plan.Options.MaxStepsWithoutOutput:N0} steps without output at {Now}")
        + (plan.IsMap ? ". Ask for closer samples."
            : Invariant($", with steps of {Math.Abs(frame[Slots.StepLength]):G3} set by {Name(Quickest())}. ")
                + "Ask for closer samples, a shorter span or a looser tolerance."));

    public Ending OfHistoryLimit() => new(
        Outcome.LimitReached,
        Invariant($"The history reached its limit of {plan.Options.MaxHistoryValues:N0} values at {Now}. ")
        + "Use a shorter lag or a looser tolerance.");

    private Ending OfBlowUp(int i) => new(
        Outcome.BlowUp,
        Invariant($"{Name(i)} blows up at {Now}, where it has reached {frame[_slots.State[i]]:G3}.")
        + (plan.IsAdaptive || plan.IsMap ? "" : " A fixed step can cause that: try a smaller one, or the method auto."));

    private Ending OfDomain(int i, double rate) => new(
        Outcome.NotANumber,
        $"The {(plan.IsMap ? "next value" : "rate")} of {Name(i)} is {Undefined(rate)} at {Now}, "
        + Invariant($"where {Name(i)} = {frame[_slots.State[i]]:G6}. ")
        + (new UndefinedOperation(frame, plan.Model).In(plan.Model.Model.States[i].Rate)
            ?? "Look for a division by zero, a root or logarithm of a negative value"
            + (plan.Model.LagSlots.Contains(-1) ? ", or a lag that has turned negative." : ", or an overflow.")));

    private Ending OfSingularity(int i) => new(
        Outcome.StepTooSmall,
        Invariant($"The step has shrunk to nothing at {Now}, where {Name(i)} = {frame[_slots.State[i]]:G6} ")
        + Invariant($"changes at a rate of {frame[_slots.Rate[i]]:G3}. The solution is singular or blows up there."));

    private bool IsRunningAway(int i) => IsRunningAway(frame[_slots.State[i]], frame[_slots.Rate[i]] * plan.Direction);

    private static bool IsRunningAway(double value, double rate) => Math.Abs(value) > 1e4 && value * rate > 0;

    private int Largest() => Enumerable.Range(0, _slots.State.Count).MaxBy(i => Math.Abs(frame[_slots.State[i]]));

    private int Quickest() => Enumerable.Range(0, _slots.State.Count)
        .MaxBy(i => Math.Abs(frame[_slots.Rate[i]]) / Tolerances.At(frame, _slots, i, Math.Abs(frame[_slots.State[i]])));

    private string Name(int state) => plan.Model.Model.States[state].Name;

    private static string Undefined(double value) => double.IsNaN(value) ? "not a number (NaN)" : "infinite";
}
