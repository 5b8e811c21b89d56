using static System.FormattableString;

namespace Siru.Numerics.Analysis;

/// <summary>The Lyapunov exponents of a map, from a frame that is carried by the Jacobian and made orthonormal at every step.</summary>
internal static class MapExponents
{
    private const int UsualSteps = 200_000;

    // In multiplications, roughly: some ten seconds.
    private const double MaxWork = 5e9;

    public static IEnumerable<LyapunovEstimate?> Estimate(ModelSetting setting, double? duration, CancellationToken cancellation)
    {
        var n = setting.Model.States.Count;
        var map = setting.Compiled.Field.Bind(setting.Inputs, setting.Start);
        var jacobian = setting.Compiled.Jacobian.Bind(setting.Inputs, setting.Start);
        var mostSteps = MaxWork / ((4 * n * n * n) + setting.Compiled.Lowered.Size * n + 50);
        var leg = (int)Math.Ceiling(Math.Min(duration ?? UsualSteps, mostSteps) / LyapunovSpectrum.Legs);
        var (frame, state, slopes, image) = (new TangentFrame(n, n), setting.InitialState, new double[n * n], new double[n]);
        var (growths, notes, time) = (new List<double[]>(), new List<string>(), setting.Start);
        notes.AddRange(duration > mostSteps ? ["The orbit was followed for less than the duration: the limit on steps was reached."] : []);
        for (var legs = 1; growths.Count < LyapunovSpectrum.Legs; legs++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (var step = 0; step < leg; step++, time++)
            {
                jacobian.Evaluate(time, state, slopes);
                map.Evaluate(time, state, state);
                if (!Array.TrueForAll(state, value => Math.Abs(value) < 1e100) || !Array.TrueForAll(slopes, double.IsFinite))
                {
                    // What an orbit did before it left for good describes no attractor.
                    var cause = state.Any(value => Math.Abs(value) >= 1e100) ? "runs off to infinity" : "has no next value or no slope";
                    yield return new([], [], 0, 1) { Failed = true, Notes = [Invariant($"The orbit {cause} at t = {time}.")] };
                    yield break;
                }

                foreach (var vector in frame.Vectors)
                {
                    Carry(slopes, vector, image);
                }

                frame.Orthonormalize();
            }

            var growth = frame.TakeGrowth();
            growths.AddRange(legs > LyapunovSpectrum.SettlingLegs ? [growth] : []);
            yield return LyapunovSpectrum.Interim(growths, leg);
        }

        var result = LyapunovSpectrum.Summarize(growths, leg, 1);
        notes.AddRange(result.Exponents[^1] < -30
            ? ["An exponent below -30 or of -∞ means that the map flattens a direction altogether, to within rounding."]
            : []);
        yield return result with { Notes = notes };
    }

    private static void Carry(double[] slopes, double[] vector, double[] image)
    {
        for (var i = 0; i < vector.Length; i++)
        {
            image[i] = 0;
            for (var j = 0; j < vector.Length; j++)
            {
                image[i] += slopes[(i * vector.Length) + j] * vector[j];
            }
        }

        image.CopyTo(vector, 0);
    }
}
