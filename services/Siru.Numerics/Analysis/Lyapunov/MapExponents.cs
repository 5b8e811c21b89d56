using static System.FormattableString;

namespace Siru.Numerics.Analysis;

/// <summary>A map's Lyapunov exponents, from a frame that the Jacobian carries, made orthonormal at every step.</summary>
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
        notes.AddRange(duration > mostSteps ? ["The limit on steps cut the duration short."] : []);
        for (var legs = 1; growths.Count < LyapunovSpectrum.Legs; legs++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (var step = 0; step < leg; step++, time++)
            {
                jacobian.Evaluate(time, state, slopes);

                // A linear map's slopes need no orbit, which would only overflow.
                if (!setting.Calculus.IsLinear)
                {
                    map.Evaluate(time, state, state);
                }

                if (!Array.TrueForAll(state, value => Math.Abs(value) < 1e100) || !Array.TrueForAll(slopes, double.IsFinite))
                {
                    // What an orbit did before it left for good describes no attractor.
                    var cause =
                        state.Any(value => Math.Abs(value) >= 1e100) ? "runs off to infinity" : "has no next value or no slope";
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
        if (result.Exponents[0] > 1e-3 && !setting.Calculus.IsLinear && !setting.Calculus.DependsOnTime
            && ExactPeriod(map, state) is > 0 and var period)
        {
            var cycle = period == 1 ? "fixed point" : $"cycle of period {period}";
            notes.Add($"The orbit has landed exactly on an unstable {cycle}, so these exponents are not those of an attractor. "
                + "Start elsewhere, or change a round parameter a little.");
        }

        yield return result with { Notes = notes };
    }

    // The logistic map at r = 4 takes 0.5 to 0, and a slope of 2 takes every binary number there.
    private static int ExactPeriod(BoundFormula map, double[] point)
    {
        var state = point.ToArray();
        return Enumerable.Range(1, MapCycles.MaxOwnPeriod).FirstOrDefault(_ =>
        {
            map.Evaluate(0, state, state);
            return state.SequenceEqual(point);
        });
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
