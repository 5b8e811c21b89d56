using Siru.Numerics.Optimization;

namespace Siru.Numerics.Fitting;

/// <summary>Runs a fit's trials in batches, and keeps count of them and of the best.</summary>
internal sealed class Trials
{
    private const int MaxValuesAtOnce = 1 << 21;

    private readonly FitProblem _problem;
    private readonly ParallelOptions _parallel;
    private readonly Misfit _misfit;
    private readonly Ensemble _ensemble;
    private double[] _results = [];

    public Trials(FitProblem problem, ParallelOptions parallel)
    {
        (_problem, _parallel, _misfit) = (problem, parallel, new Misfit(problem.Targets));
        _ensemble = FitCurves.EnsembleFor(problem, problem.Times, [.. problem.Targets.Select(target => target.Output)]);

        // The textbook's samples are uniform. Otherwise, bounds that span orders of magnitude are searched by ratio.
        var bounds = problem.Unknowns.Select(unknown => new Bounds(
            unknown.Low, unknown.High,
            problem.Method == SearchMethod.Global && unknown.Low > 0 && unknown.High >= 50 * unknown.Low));
        Bounds = problem.Loss == Loss.NegativeBinomial ? [.. bounds, new Bounds(0.05, 1e6, Logarithmic: true)] : [.. bounds];
    }

    /// <summary>The unknowns' bounds, then those of a negative binomial's dispersion.</summary>
    public Bounds[] Bounds { get; }

    public long Count { get; private set; }

    public long Failures { get; private set; }

    /// <summary>Why the first trial that failed did so.</summary>
    public string FirstFailure { get; private set; } = "";

    public double[]? Best { get; private set; }

    public double BestLoss { get; private set; } = double.PositiveInfinity;

    public void Run(ReadOnlyMemory<double> points, Memory<double> losses)
    {
        Score(points, losses);
        Count += losses.Length;
        for (var i = 0; i < losses.Length; i++)
        {
            Failures += double.IsFinite(losses.Span[i]) ? 0 : 1;
            if (losses.Span[i] < BestLoss)
            {
                (Best, BestLoss) = (points.Slice(i * Bounds.Length, Bounds.Length).ToArray(), losses.Span[i]);
            }
        }
    }

    /// <summary>The losses of points that are not counted as trials.</summary>
    public void Score(ReadOnlyMemory<double> points, Memory<double> losses)
    {
        var (size, unknowns, width) = (Bounds.Length, _problem.Unknowns.Count, _ensemble.Width);
        var batch = Math.Clamp(MaxValuesAtOnce / width, 1, losses.Length);
        _results = _results.Length >= batch * width ? _results : new double[batch * width];
        for (var first = 0; first < losses.Length; first += batch)
        {
            var outcomes = new MemberOutcome[Math.Min(batch, losses.Length - first)];
            var varied = new double[outcomes.Length * unknowns];
            for (var i = 0; i < outcomes.Length; i++)
            {
                points.Span.Slice((first + i) * size, unknowns).CopyTo(varied.AsSpan(i * unknowns));
            }

            _ensemble.Run(varied, _results, outcomes, _parallel);
            foreach (var (i, outcome) in outcomes.Index())
            {
                var ran = outcome.Outcome is Outcome.Completed or Outcome.Stopped;
                var dispersion = points.Span[((first + i + 1) * size) - 1];
                var loss = ran ? _misfit.Of(_problem.Loss, _results.AsSpan(i * width, width), dispersion) : double.NaN;
                losses.Span[first + i] = loss;
                if (!double.IsFinite(loss) && FirstFailure.Length == 0)
                {
                    FirstFailure = ran ? "An observed expression is not a finite number." : outcome.Message;
                }
            }
        }
    }
}
