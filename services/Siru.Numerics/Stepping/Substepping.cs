using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;

namespace Siru.Numerics.Stepping;

/// <summary>
/// Takes a step from one double to the next, when the solution needs shorter steps than time has digits for, as c' = 1e50/c
/// does from t = 1. Inside, time is counted from the step's start, and so has all its digits again. No time lies between the
/// two ends, so nothing can ask for the interpolant there.
/// </summary>
internal sealed class Substepping(Frame frame, LoweredModel model, MethodChoice methods)
{
    private readonly int _mostAttempts = Math.Clamp(100_000_000 / model.Size, 1000, 20_000);
    private readonly double[] _saved = new double[model.Slots.Present.Count];

    private Block Present => model.Slots.Present;

    private Block Next => model.Slots.Next;

    /// <summary>
    /// Attempts the step as a <see cref="Stepper"/> does. It fails at a real singularity, where the inner steps shrink
    /// without end too, and then leaves its last inner attempt in the frame.
    /// </summary>
    /// <param name="regime">The equations.</param>
    /// <param name="firstStep">The length of the first inner step.</param>
    /// <param name="hasCrossed">
    /// Whether the present state is beyond a switch. The step then ends on it: a spike can reach its reset and infinity
    /// between the same two times. Null if there is no switch to reach.
    /// </param>
    public bool Attempt(Regime regime, double firstStep, Func<bool>? hasCrossed)
    {
        var (origin, direction) = (frame[Slots.Time], frame[Slots.Direction]);
        var end = direction > 0 ? Math.BitIncrement(origin) : Math.BitDecrement(origin);
        frame[Present].CopyTo(_saved);
        var (span, step, longest, attempts) = (Math.Abs(end - origin), firstStep, double.PositiveInfinity, 0);
        var (done, halvings, firstSpeed) = (0.0, 0, Speed());
        for (; done < span && attempts < _mostAttempts && step >= (Instants.LeastStep * done) + 1e-290; attempts++)
        {
            var reach = Math.Min(done + Math.Min(step, longest), span);
            (frame[Slots.Origin], frame[Slots.Time], frame[Slots.NextTime]) = (origin, direction * done, direction * reach);
            methods.Suit(regime.FromOrigin);
            methods.Current.Attempt(regime.FromOrigin);
            step = (reach - done) * frame[Slots.Growth];
            if (frame[Slots.SquaredError] <= 1)
            {
                SwapWithNext();
                methods.AfterStep(regime.FromOrigin);
                frame[Slots.Time] = origin;
                if (hasCrossed?.Invoke() != true)
                {
                    done = reach;
                }
                else if (halvings++ < 20 && reach - done > 1000 * Instants.LeastStep * done)
                {
                    SwapWithNext();
                    longest = (reach - done) / 2;
                }
                else
                {
                    (done, step) = (span, span);
                }
            }

            // A sharp spike uses up these digits too before it comes to its reset, so the count begins again.
            if (hasCrossed is not null && halvings == 0 && done < span && step < 1e4 * Instants.LeastStep * done
                && Speed() > 1e6 * firstSpeed)
            {
                (span, done, firstSpeed) = (span - done, 0, Speed());
            }
        }

        (frame[Slots.Origin], frame[Slots.Time], frame[Slots.NextTime]) = (0, origin, end);
        if (done == span)
        {
            SwapWithNext();
        }

        _saved.CopyTo(frame[Present]);
        if (done < span)
        {
            return false;
        }

        // If one easy step did it, ordinary steps are worth another try.
        frame[Slots.Growth] =
            (attempts == 1 && step > 4 * span ? 4 * Instants.LeastStep * Math.Abs(end) : step) / Math.Abs(end - origin);
        Interpolant.SetStraight(frame, model.Slots);
        return true;
    }

    private double Speed()
    {
        var speed = 0.0;
        foreach (var rate in frame[model.Slots.Rate])
        {
            speed = Math.Max(speed, Math.Abs(rate));
        }

        return speed;
    }

    private void SwapWithNext()
    {
        for (var i = 0; i < Present.Count; i++)
        {
            (frame[Present[i]], frame[Next[i]]) = (frame[Next[i]], frame[Present[i]]);
        }
    }
}
