using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;

namespace Siru.Numerics.Stepping;

/// <summary>Chooses the length of explicit steps.</summary>
internal static class StepControl
{
    /// <summary>A step that would end this little short of a stop, relative to its length, goes all the way.</summary>
    public const double Stretch = 1e-9;

    /// <summary>log2 of the least error that is remembered: one lucky step should not hold back the next.</summary>
    public const double LeastLogError = -13;

    /// <summary>
    /// The factor from this step to the next, by Gustafsson's proportional-integral rule, which rejects fewer steps than
    /// the plain rule near the edge of stability. Rough powers are enough, and keep a library call out of every step.
    /// </summary>
    public static Value Growth(KernelBuilder b, Value squaredError, int order)
    {
        var logError = VectorMath.RoughLog2(squaredError);
        var last = b[Slots.LastLogError];
        var accepted = squaredError <= 1;
        var logSafety = Math.Log2(0.9);
        var exponent = accepted.Select(
            logError.MultiplyAdd(-0.35 / order, last.MultiplyAdd(0.4 / order, logSafety)),
            logError.MultiplyAdd(-0.5 / order, 2 * logSafety));
        b[Slots.LastLogError] = accepted.Select((logError * 0.5).AtLeast(LeastLogError), last);
        return VectorMath.RoughExp2(exponent.AtLeast(Math.Log2(0.2)).AtMost(Math.Log2(10)));
    }

    /// <summary>
    /// A first step, as a share of the time in which the quickest state would double. Hairer's rule takes a further
    /// evaluation, perhaps beyond a switch, and starts far too small when a state starts at zero.
    /// </summary>
    public static double FirstStep(Frame frame, int lane, Slots slots, double share)
    {
        var timeScale = double.PositiveInfinity;
        for (var i = 0; i < slots.State.Count; i++)
        {
            var size = Math.Abs(frame[slots.State[i], lane]);
            if (size > 0)
            {
                var floor = frame[slots.AbsoluteTolerance[i], lane] / frame[Slots.RelativeTolerance, lane];
                timeScale = Math.Min(timeScale, (size + floor) / Math.Abs(frame[slots.Rate[i], lane]));
            }
        }

        var step = double.IsFinite(timeScale) ? Math.Min(share * timeScale, 1) : 1e-4;
        return Math.Max(step, Math.Max(100 * Instants.LeastStep * Math.Abs(frame[Slots.Time, lane]), 1e-100));
    }
}
