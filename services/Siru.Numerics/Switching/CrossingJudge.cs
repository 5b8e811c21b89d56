using Siru.Modeling.Expressions;
using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;
using Siru.Numerics.Stepping;

namespace Siru.Numerics.Switching;

/// <summary>
/// Tells a crossing from the solver's own error. A solution that only approaches a threshold wanders across it within the
/// tolerance. A real crossing is either far too quick for that, or one that the equations carry on from the threshold itself.
/// </summary>
internal sealed class CrossingJudge(Frame frame, LoweredModel model, int rows, SwitchSlopes slopes, WarningLog warnings)
{
    /// <summary>How many tolerances the error of many steps may come to.</summary>
    private const double Likely = 10;

    /// <summary>How many it cannot.</summary>
    private const double Beyond = 100;

    // The share by which a slope that is carried back to the bound along a straight line may be off.
    private const double Curvature = 0.01;

    private const double Unlimited = 1e300;

    // The share of a step over which differences are taken.
    private const double Spacing = 1.0 / 16;

    private Regime _regime = null!;
    private int _index;
    private double _time;
    private SwitchMotion _here;

    private Switch Subject => _regime.Watched[_index];

    private double Mode => frame[Subject.Mode];

    private double Depth => -Subject.Margin(Mode, _here.Value);

    private double Outward => Subject.IsFloor ? (_here.Value > Mode + 0.5 ? 1 : -1) : -Mode;

    /// <summary>Whether a switch can be misjudged: it jumps, rests on the solution, and is not held on its bound.</summary>
    public bool Concerns(Switch watched) =>
        watched.Jump is not null && watched.Function.DependsOn(Dependence.State | Dependence.Past)
        && (watched.IsFloor || Math.Abs(frame[watched.Mode]) == 1);

    /// <summary>
    /// Judges a switch that lies beyond its bound at a time in the last step. Gives zero if it has crossed, and otherwise
    /// how far beyond it may stray before it has.
    /// </summary>
    public double Slack(Regime regime, int j, double time)
    {
        var (error, rise, bend) = Measure(regime, j, time);
        var isGrazing = rise * rise < Likely * error * bend;
        var (isQuick, length) = (!(rise < Likely * Beyond * error), Math.Abs(frame[Slots.StepLength]));
        if (!isQuick || Outward * _here.Slope * length < Likely * Beyond * error)
        {
            if (IsBarrier(frame[Slots.NextTime]) && IsBarrier(time) && !ArrivesInFiniteTime())
            {
                return Unlimited;
            }

            // The equations may deny what the step goes on to show: on a stiff problem their slope magnifies the error.
            var lastDepth = -Subject.Margin(Mode, At(frame[Slots.NextTime]).Value);
            if (!isQuick && Math.Max(Depth, lastDepth) < Beyond * error)
            {
                var (push, doubt, noise) = PushOnBound();
                var isTaken = !(push <= (Likely * doubt) + noise) || ArrivesInFiniteTime();
                var reach = push * length;
                Doubt(isTaken ? reach * reach < Likely * error * bend : push > -(Likely * doubt) - noise, isTaken);
                return isTaken ? 0 : Beyond * error;
            }
        }

        // A graze changes little under a switch, but makes all the difference to an event.
        Doubt(isGrazing && (!isQuick || model.EventUsing(Subject) is not null), isTaken: true);
        return 0;
    }

    /// <summary>Warns if a function has turned back within the error of its bound, where it may have touched it.</summary>
    public void ConsiderNearMiss(Regime regime, int j, double time)
    {
        var (error, _, bend) = Measure(regime, j, time);
        var isClose = -Depth < Likely * error && bend > Likely * Beyond * error;
        Doubt(isClose && !IsBarrier(frame[Slots.StepStart] + (frame[Slots.StepLength] / 3)), isTaken: false);
    }

    // Whether the equations run along the bound at a time, whatever the errors. No solution can cross such a bound.
    private bool IsBarrier(double time)
    {
        var (own, here) = (_time, _here);
        (_time, _here) = (time, At(time));
        var (push, doubt, noise) = PushOnBound();
        (_time, _here) = (own, here);
        return Math.Abs(push) + doubt <= noise;
    }

    private void Doubt(bool isInDoubt, bool isTaken)
    {
        if (isInDoubt)
        {
            warnings.TooCloseToTell(Subject, _time, isTaken);
        }
    }

    // The function's tolerance, and the sizes of its first two derivatives along the interpolant, in units of the step.
    private (double Error, double Rise, double Bend) Measure(Regime regime, int j, double time)
    {
        (_regime, _index, _time) = (regime == model.Live ? model.Frozen : regime, j, time);
        _here = At(time);
        var length = frame[Slots.StepLength];
        var inward = ((time - frame[Slots.StepStart]) / length < 0.5 ? Spacing : -Spacing) * length;
        var (near, far) = (At(time + inward).Value - _here.Value, At(time + (2 * inward)).Value - _here.Value);
        var error = Math.Abs(Perturbed(slopes.StatesOf(_regime, j), 1).Value);
        var rounding = Instants.LeastStep * error / frame[Slots.RelativeTolerance];
        var bend = Math.Max(0, Math.Abs(far - (2 * near)) - Math.Min(rounding, 1e-3 * error));
        return (error, Math.Abs((2 * near) - (far / 2)) / Spacing, bend / (Spacing * Spacing));
    }

    /// <summary>
    /// How fast the equations carry the function outward from the bound itself, how much the errors that leave it on the bound
    /// could change that, and how much rounding could. The error across the bound is no doubt: it is known, and taken out.
    /// </summary>
    private (double Push, double Doubt, double Noise) PushOnBound()
    {
        var states = slopes.StatesOf(_regime, _index);
        var (values, both, rates) = (0.0, 0.0, 0.0);
        var scale = 0.0;
        for (var k = 0; k <= states.Length; k++)
        {
            var change = k < states.Length ? Perturbed(states.AsSpan(k, 1), 1, movesPast: false) : Perturbed([], 1);
            scale = scale > 0 ? scale : Math.Abs(change.Value) + Math.Abs(change.Slope);
            var (value, slope) = scale > 0 ? (change.Value / scale, change.Slope / scale) : (0, change.Slope);
            (values, both, rates) = (values + (value * value), both + (value * slope), rates + (slope * slope));
        }

        var (gain, whole) = (values > 0 ? both / values : 0, scale * Math.Sqrt(rates));
        var doubt = scale * Math.Sqrt(Math.Max(0, rates - (gain * both) - (1e-12 * rates)));
        var noise = (Beyond * _here.SlopeNoise) + (Curvature * Math.Abs(gain * Depth)) + (1e-9 * whole);
        return ((Outward * _here.Slope) - (gain * Depth), doubt, noise);
    }

    // A tank that drains as the root of its level has no slope left at the bottom, and still gets there.
    private bool ArrivesInFiniteTime()
    {
        var states = slopes.StatesOf(_regime, _index);
        var (near, far) = (Math.Abs(Perturbed(states, Beyond).Slope), Math.Abs(Perturbed(states, Beyond * Beyond).Slope));
        return near > Beyond * _here.SlopeNoise && far < near * Beyond / 2;
    }

    // What changes when some states are off by a multiple of their tolerances, in shares that no difference of them cancels.
    private SwitchMotion Perturbed(ReadOnlySpan<int> states, double multiple, bool movesPast = true)
    {
        var slots = model.Slots;
        for (var k = 0; k < states.Length; k++)
        {
            var size = Math.Abs(Interpolant.ValueIn(frame, slots, rows, states[k], _time));
            var share = (k % 2 == 0 ? 1 : -1) * (1 - (0.75 * (k * 0.618034 % 1)));
            frame[slots.Perturbation[states[k]]] = multiple * share * Tolerances.At(frame, slots, states[k], size);
        }

        frame[Slots.PastPerturbation] = movesPast ? 0.3 * multiple * frame[Slots.RelativeTolerance] : 0;
        var moved = At(_time);
        frame[Slots.PastPerturbation] = 0;
        foreach (var state in states)
        {
            frame[slots.Perturbation[state]] = 0;
        }

        return new SwitchMotion(moved.Value - _here.Value, moved.Slope - _here.Slope, 0);
    }

    private SwitchMotion At(double time) => slopes.At(_regime, _index, time, side: -1);
}
