using System.Globalization;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using Siru.Modeling.Expressions;

namespace Siru.Numerics.Analysis;

/// <summary>The exponents so far, largest first, with their standard errors.</summary>
public sealed record LyapunovEstimate(double[] Exponents, double[] Errors, double Duration, double Progress)
{
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Whether the orbit could not be followed far enough for any estimate.</summary>
    public bool Failed { get; init; }
}

/// <summary>
/// Lyapunov exponents by the continuous QR method (Dieci, Russell and Van Vleck, SIAM J. Numer. Anal. 34, 1997). An orthonormal
/// frame turns with the flow, and its stretching is integrated as logarithms. Unlike Benettin's repeated renormalisation it
/// has no interval to choose, and loses no exponent that lies far below the others.
/// </summary>
public static class LyapunovSpectrum
{
    public const int MaxStates = 16;

    private const int Legs = 200;
    private const int SettlingLegs = 20;
    private const int Batches = 10;

    // In multiplications, roughly: some ten seconds.
    private const double MaxWork = 3e9;

    /// <summary>Reports now and then, with a null where it only pauses. The last report is the result.</summary>
    public static IEnumerable<LyapunovEstimate?> Estimate(
        ModelSetting setting, double? duration, CancellationToken cancellation = default)
    {
        if (Obstacle(setting) is { } obstacle)
        {
            yield return new LyapunovEstimate([], [], 0, 1) { Notes = [obstacle] };
            yield break;
        }

        var n = setting.Model.States.Count;
        var system = setting.Calculus.Derive(nameof(LyapunovSpectrum), graph => Compile(setting.Calculus, graph));
        var scales = Array.ConvertAll(setting.OwnRun(cancellation).Reach, reach => reach > 1e-12 ? reach : 1);
        var options = new SolverOptions { RelativeTolerance = 1e-7, AbsoluteTolerance = 1e-9 };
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

        if (setting.Calculus.SwitchesOnState)
        {
            notes.Add("The rates switch on the states. If they jump there, the exponents miss what the jumps do to "
                + "nearby orbits.");
        }

        yield return Summarize(growths, leg, 1) with { Notes = notes, Failed = growths.Count == 0 };
    }

    private static string? Obstacle(ModelSetting setting) =>
        setting.Calculus.HasDelays ? "A model with delays has endlessly many Lyapunov exponents, and they are not computed."
        : setting.Model.Events.Count > 0 ? "Lyapunov exponents are not computed for a model with events, whose orbits jump."
        : null;

    private static LyapunovEstimate Summarize(List<double[]> growths, double leg, double progress)
    {
        var exponents = Enumerable.Range(0, growths.FirstOrDefault()?.Length ?? 0).Select(i =>
        {
            var rates = growths.ConvertAll(growth => growth[i] / leg);
            var means = rates.Chunk(Math.Max(1, rates.Count / Batches)).Select(batch => batch.Average()).ToList();
            return (Value: rates.Average(), Error: means.StandardDeviation() / Math.Sqrt(means.Count));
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
