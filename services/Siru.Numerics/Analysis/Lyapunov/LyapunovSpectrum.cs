using System.Globalization;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using Siru.Modeling.Expressions;

namespace Siru.Numerics.Analysis;

/// <summary>
/// Lyapunov exponents by the continuous QR method (Dieci, Russell and Van Vleck, SIAM J. Numer. Anal. 34, 1997). An orthonormal
/// frame turns with the flow, and its stretching is integrated as logarithms. Unlike Benettin's repeated renormalisation it
/// has no interval to choose, and loses no exponent that lies far below the others.
/// </summary>
public static class LyapunovSpectrum
{
    public const int MaxStates = 16;

    internal const int Legs = 200;
    internal const int SettlingLegs = 20;

    private const int Batches = 10;

    // In multiplications, roughly: some ten seconds for each pass.
    private const double MaxWork = 3e9;

    // The solver's errors act as noise, which on a sheared orbit such as Kepler's looks like chaos. So the first result is
    // checked at a looser tolerance, and then at ever tighter ones for as long as it moves.
    private static readonly (double Tolerance, double Until)[] Passes = [(1e-7, 0.55), (1e-5, 0.8), (1e-10, 0.9), (1e-13, 1)];

    /// <summary>Reports now and then, with a null where it only pauses. The last report is the result.</summary>
    public static IEnumerable<LyapunovEstimate?> Estimate(
        ModelSetting setting, double? duration, CancellationToken cancellation = default)
    {
        if (setting.Model.Events.Count > 0)
        {
            const string Jumps = "Lyapunov exponents are not computed for a model with events, whose orbits jump.";
            return [new LyapunovEstimate([], [], 0, 1) { Notes = [Jumps] }];
        }

        var estimates = setting.Model.IsMap ? MapExponents.Estimate(setting, duration, cancellation)
            : setting.Calculus.HasDelays ? DelayExponents.Estimate(setting, duration, cancellation)
            : OfFlow(setting, duration, cancellation);
        string?[] notes =
        [
            setting.Calculus.SwitchesOnState && !setting.Model.IsMap
                ? "The rates switch on the states. If they jump there, the exponents miss what the jumps do to nearby orbits."
                : null,
            setting.StandIns(Enumerable.Range(0, setting.Model.States.Count), "the orbit starts from"),
        ];
        return estimates.Select(estimate =>
            estimate is { Progress: 1 } ? estimate with { Notes = [.. estimate.Notes, .. notes.OfType<string>()] } : estimate);
    }

    /// <summary>A report on the legs so far, where one is due.</summary>
    internal static LyapunovEstimate? Interim(List<double[]> growths, double leg) =>
        growths.Count is > 0 and < Legs && growths.Count % Batches == 0
            ? Summarize(growths, leg, (double)growths.Count / Legs)
            : null;

    internal static IEnumerable<LyapunovEstimate?> OfFlow(ModelSetting setting, double? duration, CancellationToken cancellation)
    {
        var scales = Array.ConvertAll(setting.OwnRun(cancellation).Reach, reach => reach > 1e-12 ? reach : 1);
        var (best, done) = ((LyapunovEstimate?)null, 0.0);
        foreach (var (tolerance, until) in Passes)
        {
            LyapunovEstimate? last = null;
            foreach (var estimate in Follow(setting, scales, duration, tolerance, cancellation))
            {
                last = estimate ?? last;
                yield return estimate is not { Progress: < 1 } ? null
                    : (best ?? estimate) with { Progress = done + ((until - done) * estimate.Progress) };
            }

            (var earlier, done) = (best, until);
            best = earlier is null || (tolerance < Passes[0].Tolerance && !last!.Failed) ? last! : earlier;
            if (best.Failed)
            {
                break;
            }

            if (earlier is not null && !last!.Failed)
            {
                var (spread, gaps) = (best.Errors, earlier.Exponents.Zip(last.Exponents, (a, b) => Math.Abs(a - b)).ToArray());
                var isSettled = gaps.Zip(spread, best.Exponents)
                    .All(exponent => exponent.First <= (4 * exponent.Second) + (1e-4 * Math.Abs(exponent.Third)));
                if (isSettled || until == 1)
                {
                    best = best with { Errors = [.. spread.Zip(gaps, Math.Max)] };
                    break;
                }
            }
        }

        yield return best;
    }

    private static IEnumerable<LyapunovEstimate?> Follow(
        ModelSetting setting, double[] scales, double? duration, double tolerance, CancellationToken cancellation)
    {
        var n = setting.Model.States.Count;
        var system = setting.Calculus.Derive(nameof(LyapunovSpectrum), graph => Compile(setting.Calculus, graph));
        var options = new SolverOptions { RelativeTolerance = tolerance, AbsoluteTolerance = tolerance / 100 };
        var (leg, maxSteps) = (duration / Legs ?? setting.Span, MaxWork / ((3 * n * n * n) + 500));
        var state = setting.InitialState.Select((value, i) => value / scales[i]).ToArray();

        // A frame along the axes can sit for ever in the wrong order on an invariant subspace.
        var frame = Matrix<double>.Build.Dense(n, n, (i, j) => Math.Sin(1 + (i * i) + (3 * i * j) + (7 * j)) + (i == j ? 2 : 0))
            .QR().Q;
        var (growths, notes, steps, time) = (new List<double[]>(), new List<string>(), 0L, setting.Start);
        for (var settled = 0; growths.Count < Legs; time += leg)
        {
            double[] values = [.. setting.Values, .. scales, .. state, .. frame.ToColumnMajorArray(), .. new double[n]];
            var run = system.Start(values, time, time + leg, leg, options);
            var row = new double[run.Columns.Count];
            while (!run.IsFinished && steps + run.Summary.Steps < maxSteps)
            {
                cancellation.ThrowIfCancellationRequested();
                run.Read(row);
                yield return null;
            }

            if (!run.IsFinished || run.Summary.Outcome != Outcome.Completed)
            {
                notes.Add(string.Create(CultureInfo.InvariantCulture, $"The orbit was followed only to t = {time:G6}. ")
                    + (run.IsFinished ? run.Summary.Message : "The limit on steps was reached."));
                break;
            }

            steps += run.Summary.Steps;
            (state, frame) = (row[1..(n + 1)], Matrix<double>.Build.Dense(n, n, row[(n + 1)..^n]).QR().Q);
            if (settled++ == 0 || (settled <= SettlingLegs && steps < maxSteps / 10 && growths.Count == 0))
            {
                continue;
            }

            growths.Add(row[^n..]);
            if (growths.Count % Batches == 0 && growths.Count < Legs)
            {
                yield return Summarize(growths, leg, Math.Max((double)growths.Count / Legs, steps / maxSteps));
            }
        }

        yield return Summarize(growths, leg, 1) with { Notes = notes, Failed = growths.Count == 0 };
    }

    internal static LyapunovEstimate Summarize(List<double[]> growths, double leg, double progress)
    {
        var exponents = Enumerable.Range(0, growths.FirstOrDefault()?.Length ?? 0).Select(i =>
        {
            var rates = growths.ConvertAll(growth => growth[i] / leg);
            var means = rates.Chunk(Math.Max(1, rates.Count / Batches)).Select(batch => batch.Average()).ToList();

            // Where orbits part only in proportion to time, the estimate falls like ln(t)/t, and its halves differ by about as
            // much.
            var half = rates.Count / 2;
            var drift = half > 0 ? Math.Abs(rates[..half].Average() - rates[half..].Average()) : 0;
            return (Value: rates.Average(), Error: Math.Max(drift, means.StandardDeviation() / Math.Sqrt(means.Count)));
        }).OrderByDescending(exponent => exponent.Value).ToList();
        return new LyapunovEstimate(
            [.. exponents.Select(e => e.Value)], [.. exponents.Select(e => e.Error)], growths.Count * leg, progress);
    }

    // The states are the model's own divided by their sizes, then the frame Q by columns, then the logarithms.
    // With B = Q'JQ, the frame turns by the skew matrix that shares B's lower triangle, and the logarithms grow by B's diagonal.
    private static DerivedSystem Compile(ModelCalculus calculus, ExprGraph g)
    {
        var n = calculus.Model.States.Count;
        var all = Enumerable.Range(0, n).ToArray();
        var rates = g.Rewrite(
            calculus.SteadyRates(g), (node, _) => node.Op == Op.State ? g.Multiply(node, g.Symbol(node.Index)) : null)
            .Select((rate, i) => g.Divide(rate, g.Symbol(i))).ToArray();
        var jacobian = ModelCalculus.Jacobian(g, rates, all.Select(g.State));
        var stretched = (from row in all from j in all select Sum(k => g.Multiply(jacobian[(row * n) + k], Q(k, j)))).ToArray();
        var b = (from i in all from j in all select Sum(row => g.Multiply(Q(row, i), stretched[(row * n) + j]))).ToArray();
        var turning = from column in all from row in all select Sum(k => g.Multiply(Q(row, k), Skew(k, column)));
        return new DerivedSystem(calculus.Model, g, [.. rates, .. turning, .. all.Select(i => B(i, i))], symbols: n);

        Expr Q(int row, int column) => g.State(n + (column * n) + row);
        Expr Sum(Func<int, Expr> term) => all.Aggregate(g.Constant(0), (sum, k) => g.Add(sum, term(k)));
        Expr B(int i, int j) => b[(i * n) + j];
        Expr Skew(int i, int j) => i == j ? g.Constant(0) : i > j ? B(i, j) : g.Negate(B(j, i));
    }
}
