using Siru.Numerics.Lowering;
using Siru.Numerics.Runs;
using Siru.Numerics.Stochastic.Paths;
using static System.FormattableString;

namespace Siru.Numerics.Stochastic.Diffusions;

/// <summary>One run of a model with noise. Samples lie on the straight line between two steps.</summary>
internal sealed class DiffusionPath(DiffusionPlan plan, List<FiredEvent>? log) : RandomPath(plan, log)
{
    private const double Huge = 1e100;

    // Events wait until the samples inside the last step, which need the state from before them, have been taken.
    private bool _mustArrive;
    private double _drawsAtSwitch;

    public override RunSummary Summary => base.Summary with { Steps = (long)Draws, Evaluations = 0 };

    protected override double Work => Draws;

    public override bool Advance(double until)
    {
        if (_mustArrive)
        {
            _mustArrive = false;
            Integrator.Arrive(isContinuous: true);
            return false;
        }

        if (IsOverworked)
        {
            Integrator.Fail(new Ending(
                Outcome.LimitReached,
                Invariant($"The run reached the limit of {plan.Run.Options.MaxStepsWithoutOutput:N0} steps without output at ")
                + Invariant($"t = {Time:G8}, with steps of {Time - Frame[Slots.StepStart]:G3}. Ask for a shorter span, or give ")
                + "a longer step if the model allows it."));
            return false;
        }

        if (!Integrator.Depart())
        {
            return false;
        }

        (Frame[Slots.Stop], Frame[Slots.MaxStep]) = (Integrator.Stop, plan.LongestStep);
        (Frame[plan.Slots.Limit], Frame[plan.Slots.Checkpoint]) = (Earliest(until), Draws + plan.StepsBetweenChecks);
        return true;
    }

    protected override void Start(double[] given, long run)
    {
        (_mustArrive, _drawsAtSwitch) = (false, -1);
        Integrator.Begin(given);
    }

    protected override bool Knows(double time) => Time >= Earliest(time) && !(_mustArrive && IsPresent(time));

    protected override void Interpolate(double time, Span<double> state)
    {
        var share = Math.Max(0, (time - Frame[Slots.StepStart]) / (Time - Frame[Slots.StepStart]));
        for (var i = 0; i < state.Length; i++)
        {
            var before = Frame[plan.Slots.Before[i]];
            state[i] = before + (share * (State[i] - before));
        }
    }

    protected override void Resume(Pause pause)
    {
        _mustArrive = pause == Pause.Switched || Time == Integrator.Stop;
        if (pause == Pause.Invalid)
        {
            Integrator.Fail(Diagnose());
        }
        else if (pause == Pause.Switched && Draws == _drawsAtSwitch)
        {
            Integrator.Fail(new Ending(
                Outcome.NotANumber, Invariant($"A condition of the model cannot be decided at t = {Time:G8}, where it is 0/0.")));
        }

        _drawsAtSwitch = pause == Pause.Switched ? Draws : _drawsAtSwitch;
    }

    // The kernel leaves the state that it would not step to where outputs are shown from.
    private Ending Diagnose()
    {
        var (state, broken) = (State.ToArray(), Frame.FirstUndefined(plan.Slots.Shown));
        var largest = Enumerable.Range(0, state.Length).MaxBy(i => Math.Abs(state[i]));
        if (Math.Abs(state[largest]) > Huge || (broken >= 0 && Math.Abs(state[broken]) > 1e10))
        {
            return new(Outcome.BlowUp, Invariant($"{Name(largest)} blows up at t = {Time:G8}, where it has reached ")
                + Invariant($"{state[largest]:G3}. If the step was given, try a shorter one."));
        }

        if (broken < 0)
        {
            return new(Outcome.StepTooSmall, Invariant($"The step has shrunk to nothing at t = {Time:G8}."));
        }

        var cause = plan.Written.NoiseTerms.Where(term => term.State == broken).Select(term => term.Coefficient)
            .Prepend(plan.Written.States[broken].Rate)
            .Select(new UndefinedOperation(Frame, plan.Model).In).FirstOrDefault(sentence => sentence is not null);
        return new(Outcome.NotANumber, Invariant($"{Name(broken)} is not a number after t = {Time:G8}, where it is ")
            + Invariant($"{state[broken]:G6}. ")
            + (cause ?? "Noise may have carried a state to where a root or a logarithm is undefined: keep it away with max."));
    }

    private string Name(int state) => plan.Written.States[state].Name;
}
