using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;
using Siru.Numerics.Stepping;

namespace Siru.Numerics.Delays;

/// <summary>
/// Wraps any method for a model with delays. When a lag is shorter than the step, the step reads from itself, and is
/// repeated on its own interpolant until that settles (Enright and Hayashi's iteration).
/// </summary>
internal sealed class DelayStepping
{
    private const int MaxRounds = 8;

    private readonly Frame _frame;
    private readonly LoweredModel _model;
    private readonly double[] _lastRound;

    public DelayStepping(Frame frame, LoweredModel model, DelayLine line)
    {
        (_frame, _model, Line) = (frame, model, line);
        frame.Pasts = [History];
        _lastRound = new double[model.Slots.State.Count];
    }

    public DelayLine Line { get; }

    private History History => Line.History;

    /// <summary>A step a little longer than the lag costs more in repeats than it saves.</summary>
    public double Fit(double step)
    {
        var lag = Line.Discontinuities.ShortestLag;
        return step > lag && step < 2.5 * lag && _model.RatesUsePast ? lag : step;
    }

    /// <summary>Attempts a step, completes its interpolant, and leaves it as the history's trial step if it is good.</summary>
    public void Attempt(Stepper stepper, Regime regime)
    {
        var lastLogError = _frame[Slots.LastLogError];
        var round = 0;
        for (; ; round++)
        {
            History.LookedAhead = false;
            _frame[Slots.LastLogError] = lastLogError;
            stepper.Attempt(regime);
            stepper.Interpolate();
            History.Try(_frame, 0);

            var error = _frame[Slots.SquaredError];
            var change = History.LookedAhead ? SquaredChange() : 0;
            if (!History.LookedAhead || !double.IsFinite(error) || (round > 0 && change <= 0.01 * error))
            {
                break;
            }

            if (round == MaxRounds)
            {
                if (_frame[Slots.IsAdaptive] != 0 && change > 0.01)
                {
                    (_frame[Slots.SquaredError], _frame[Slots.Growth]) = (Math.Max(error, 2), 0.5);
                }

                break;
            }
        }

        // A step that was slow to settle is about as long as one can be.
        if (round >= MaxRounds - 2)
        {
            _frame[Slots.Growth] = Math.Min(_frame[Slots.Growth], 1);
        }

        if (!(_frame[Slots.SquaredError] <= 1))
        {
            History.Hold(_frame, 0);
        }
    }

    private double SquaredChange()
    {
        var (slots, sum) = (_model.Slots, 0.0);
        for (var i = 0; i < _lastRound.Length; i++)
        {
            var next = _frame[slots.NextState[i]];
            var size = Math.Max(Math.Abs(next), Math.Abs(_frame[slots.State[i]]));
            var beyondRounding = Math.Max(0, Math.Abs(next - _lastRound[i]) - (Instants.LeastStep * size));
            var change = beyondRounding / Tolerances.At(_frame, slots, i, size);
            sum += change * change;
            _lastRound[i] = next;
        }

        return sum;
    }
}
