using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;
using Siru.Numerics.Stepping;

namespace Siru.Numerics.Runs;

/// <summary>
/// Sets out from a time at which the rates are undefined but the solution is not, as with Lane and Emden's y'/t or with
/// 1/sqrt(t). The rates a moment later stand in for the first ones, and the error control does the rest.
/// </summary>
internal static class SingularStart
{
    private const double Moment = 1e-100;
    private const double Negligible = 1e-6;

    /// <summary>Sets the present rates, unless the solution would depend on how short the moment is.</summary>
    public static bool TrySetRates(Frame frame, Slots slots, Regime regime)
    {
        var (time, kernel) = (frame[Slots.Time], regime.FromOrigin.RatesKernel(slots, Lanes.Single));
        (frame[Slots.Origin], frame[Slots.Time]) = (time, Moment * frame[Slots.Direction]);
        frame.Run(kernel);
        var rates = frame[slots.NextRate].ToArray();
        var states = Enumerable.Range(0, rates.Length).ToList();
        var isSound = states.TrueForAll(IsIntegrable) && states.TrueForAll(IsDetermined);
        (frame[Slots.Origin], frame[Slots.Time]) = (0, time);
        if (isSound)
        {
            rates.CopyTo(frame[slots.Rate]);
        }

        return isSound;

        // y' = 1/t has no solution from zero.
        bool IsIntegrable(int i) =>
            Math.Abs(Moment * rates[i]) <= Tolerances.At(frame, slots, i, Math.Abs(frame[slots.State[i]]));

        // y' = y/t has many: there the term in 1/t makes a small change grow, where that of y' = -y/t damps it.
        bool IsDetermined(int j)
        {
            var value = frame[slots.State[j]];
            var change = Negligible * (1 + Math.Abs(value));
            frame[slots.State[j]] = value + change;
            frame.Run(kernel);
            frame[slots.State[j]] = value;
            return states.TrueForAll(i => frame[Slots.Direction] * Moment * (frame[slots.NextRate[i]] - rates[i]) / change
                is var gain && (i == j ? gain : Math.Abs(gain)) < Negligible);
        }
    }
}
