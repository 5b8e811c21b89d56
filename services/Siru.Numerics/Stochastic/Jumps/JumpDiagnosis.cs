using Siru.Modeling;
using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;
using Siru.Numerics.Runs;
using Siru.Numerics.Stepping;
using static System.FormattableString;

namespace Siru.Numerics.Stochastic.Jumps;

/// <summary>Reads from a frame why its flows cannot go on firing. Null means that they can.</summary>
internal sealed class JumpDiagnosis(JumpPlan plan, Frame frame)
{
    private const int PartsOfStep = 8;

    private readonly JumpModel _model = plan.Jumps;

    private Span<double> State => frame[plan.Model.Slots.State];

    private string Now => Invariant($"t = {frame[Slots.Time]:G8}");

    /// <summary>Looks for a negative rate. One such as 1 - 0.1 x may miss zero by its rounding.</summary>
    public Ending? OfRates(ReadOnlySpan<double> rates)
    {
        var (least, largest) = (0, 1.0);
        for (var j = 0; j < rates.Length; j++)
        {
            (least, largest) = (rates[j] < rates[least] ? j : least, double.MaxNative(largest, rates[j]));
        }

        return rates[least] < -1e-12 * largest ? OfBackwardFlow(least, rates[least], frame[Slots.Time]) : null;
    }

    /// <summary>A step that no jump cuts short can be long enough to hold a whole stretch of negative rates.</summary>
    public Ending? OfLastStep()
    {
        var (from, width) = (frame[Slots.StepStart], (frame[Slots.Time] - frame[Slots.StepStart]) / PartsOfStep);
        for (var j = 0; j < _model.Changes.Length; j++)
        {
            var (state, before) = (_model.Integrals[j], 0.0);
            var noise = 1000 * frame[Slots.RelativeTolerance] * (1 + Math.Abs(State[state]));
            for (var part = 1; part <= PartsOfStep; part++)
            {
                var time = from + (part * width);
                var integral = Interpolant.ValueIn(frame, plan.Model.Slots, plan.Run.InterpolantRows, state, time);
                if (integral < before - noise)
                {
                    return OfBackwardFlow(j, (integral - before) / width, time - (width / 2));
                }

                before = integral;
            }
        }

        return null;
    }

    public Ending? OfCounts() => State[LargestCount()] > WholeStart.LargestCount
        ? OfExplosion("beyond 9e15, where single individuals can no longer be counted")
        : null;

    public Ending OfExplosion(string reason) => Spoilt(
        Outcome.BlowUp, Invariant($"{Name(LargestCount())} has reached {State[LargestCount()]:G3} at {Now}, {reason}."));

    public Ending OfAssignment(ModelEvent fired, int state) => Spoilt(
        Outcome.NotANumber,
        Invariant($"The event '{fired.Label}' sets {Name(state)} to {State[state]:G6} at {Now}, which is no count.")
        + (State[state] < 0 ? " Take no more than there is, with min or max." : ""));

    public Ending OfWorkLimit(double jumps) => Spoilt(
        Outcome.LimitReached,
        Invariant($"The run reached its limit of work without output at {Now}, after {jumps:N0} jumps and with ")
        + Invariant($"{Name(LargestCount())} = {State[LargestCount()]:G3}. Unless that is exploding, ")
        + (plan.Chance.Jumps == JumpMethod.Exact ? "allow leaps." : "ask for a shorter span."));

    private static Ending Spoilt(Outcome outcome, string message) => new(outcome, message) { SpoilsPresent = true };

    private Ending OfBackwardFlow(int flow, double rate, double time) => Spoilt(
        Outcome.NotANumber,
        Invariant($"The rate of {_model.NameOf(flow)}, '{plan.Written.Flows[flow].Label}', is {rate:G3} at t = {time:G6}, and a ")
        + "flow cannot fire backward. Write its gains and its losses as two flows, or max(..., 0) if it should only cease.");

    private int LargestCount()
    {
        var largest = Array.IndexOf(_model.IsCount, true);
        for (var i = largest; i < _model.IsCount.Length; i++)
        {
            largest = _model.IsCount[i] && State[i] > State[largest] ? i : largest;
        }

        return largest;
    }

    private string Name(int state) => plan.Written.States[state].Name;
}
