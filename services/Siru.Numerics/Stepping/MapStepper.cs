using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;

namespace Siru.Numerics.Stepping;

/// <summary>
/// Takes a map from one iterate to the next. Every operation is rounded as it is written, so an orbit is the same to the last
/// bit alone, in any lane and in any other program.
/// </summary>
internal sealed class MapStepper(Frame frame, LoweredModel model)
{
    private readonly Kernel _plain = NextKernel(model, model.Live);
    private Kernel? _withLimits;

    /// <summary>
    /// One step in every lane. <see cref="Slots.Attention"/> becomes NaN for good in a lane that leaves the numbers.
    /// </summary>
    public static Kernel LaneKernel(LoweredModel model, Lanes lanes) => model.Kernels.Get("iterate", null, lanes, b =>
    {
        var next = model.AtPresent(b).Translate(model.Live.Rates);
        (b[model.Slots.State], b[Slots.Time]) = (next, b[Slots.Time] + 1);
        b[Slots.Attention] += b.Sum(next.Select(value => value * 0));
    });

    /// <summary>Takes a step, unless the next state, which it then leaves in its slots, is not all numbers.</summary>
    public bool TryStep()
    {
        var slots = model.Slots;
        frame.Run(_plain);
        if (frame.FirstUndefined(slots.NextState) >= 0)
        {
            frame.Run(_withLimits ??= NextKernel(model, model.WithLimits(model.Live)));
            if (frame.FirstUndefined(slots.NextState) >= 0)
            {
                return false;
            }
        }

        frame[slots.NextState].CopyTo(frame[slots.State]);
        frame[Slots.Time]++;
        return true;
    }

    private static Kernel NextKernel(LoweredModel model, Regime regime) =>
        regime.Kernels.Get(
            "next", null, Lanes.Single, b => b[model.Slots.NextState] = model.AtPresent(b).Translate(regime.Rates));
}
