using Siru.Numerics.Optimization;

namespace Siru.Numerics.Fitting;

/// <summary>Where a search or a descent ended.</summary>
internal sealed record Optimum(double[] Point, double Loss);

/// <summary>Runs a fit's trials in batches, and keeps count of them and of the best.</summary>
internal sealed class Trials
{
    private const int MaxValuesAtOnce = 1 << 21;

    private readonly FitProblem _problem;
    private readonly ParallelOptions _parallel;
    private readonly Misfit _misfit;
    private readonly Ensemble _ensemble;
    private readonly double _dataSize;
    private double[] _results = [];

    public Trials(FitProblem problem, ParallelOptions parallel)
    {
        (_problem, _parallel, _misfit) = (problem, parallel, new Misfit(problem.Targets));
        _ensemble = FitCurves.EnsembleFor(problem, problem.Times, [.. problem.Targets.Select(target => target.Output)]);
        _dataSize = problem.Targets.Max(target => target.Values.Where(double.IsFinite).DefaultIfEmpty().Max(Math.Abs));

        // The textbook's samples are uniform. Otherwise, bounds that span orders of magnitude are searched by ratio.
        var bounds = problem.Unknowns.Select(unknown => new Bounds(
            unknown.Low, unknown.High,
            problem.Method == SearchMethod.Global && unknown.Low > 0 && unknown.High >= 50 * unknown.Low));
        Bounds = problem.Loss == Loss.NegativeBinomial ? [.. bounds, new Bounds(0.05, 1e6, Logarithmic: true)] : [.. bounds];
    }

    public FitProblem Problem => _problem;

    public int ResidualCount => _misfit.Count;

    /// <summary>The unknowns' bounds, then those of a negative binomial's dispersion.</summary>
    public Bounds[] Bounds { get; }

    public long Count { get; private set; }

    public long Failures { get; private set; }

    /// <summary>Why the first trial that failed did so.</summary>
    public string FirstFailure { get; private set; } = "";

    public double[]? Best { get; private set; }

    public double BestLoss { get; private set; } = double.PositiveInfinity;

    /// <summary>How far above the best loss a search may end and still confirm it.</summary>
    /// <remarks>A perfect fit's loss is rounding noise, which two searches need not share.</remarks>
    public double Agreement => IsLikelihood ? 0.05 : (1e-3 * BestLoss) + (1e-6 * _dataSize);

    /// <summary>A difference in loss that the data cannot tell from none: a hundredth in log-likelihood.</summary>
    public double Tie => IsLikelihood ? 0.01 : (Math.Min(1e-3, 0.01 / ResidualCount) * BestLoss) + (1e-7 * _dataSize);

    /// <summary>A difference in loss that the solver's error can make.</summary>
    public double Noise => IsLikelihood ? 1e-6 : (1e-8 * BestLoss) + (1e-8 * _dataSize);

    private bool IsLikelihood => _problem.Loss is Loss.Poisson or Loss.NegativeBinomial;

    /// <summary>Takes a point that ties with the best in its place.</summary>
    public void Prefer(Optimum optimum) => (Best, BestLoss) = optimum;

    /// <summary>The best point, with one value changed.</summary>
    public double[] BestWith(int unknown, double value) => [.. Best!.Select((old, i) => i == unknown ? value : old)];

    /// <summary>The size of the best fit's residuals, as a share of those of each observation's mean.</summary>
    public double UnexplainedShare()
    {
        var means = _problem.Targets.Select(target => target.Values.Where(double.IsFinite).DefaultIfEmpty().Average()).ToList();
        var (fitted, flat) = (new double[ResidualCount], new double[ResidualCount]);
        Score(Best, new double[1], fitted);
        _misfit.Residuals(_problem.Loss, [.. _problem.Times.SelectMany(_ => means)], Best![^1], flat);
        return Math.Sqrt(fitted.Sum(residual => residual * residual) / flat.Sum(residual => residual * residual));
    }

    public void Run(ReadOnlyMemory<double> points, Memory<double> losses) => Run(points, losses, []);

    public void Run(ReadOnlyMemory<double> points, Memory<double> losses, Span<double> residuals)
    {
        Score(points, losses, residuals);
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
    public double[] Score(IReadOnlyList<double[]> points)
    {
        var losses = new double[points.Count];
        Score(points.SelectMany(point => point).ToArray(), losses, []);
        return losses;
    }

    /// <summary>Likewise, and with each point's residuals unless there is no room for them.</summary>
    public void Score(ReadOnlyMemory<double> points, Memory<double> losses, Span<double> residuals)
    {
        var (size, unknowns, width) = (Bounds.Length, _problem.Unknowns.Count, _ensemble.Width);
        var batch = Math.Max(Math.Min(MaxValuesAtOnce / width, losses.Length), 1);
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
                if (!residuals.IsEmpty)
                {
                    var own = residuals.Slice((first + i) * ResidualCount, ResidualCount);
                    _misfit.Residuals(_problem.Loss, _results.AsSpan(i * width, width), dispersion, own);
                    own[0] = double.IsFinite(loss) ? own[0] : double.NaN;
                }

                if (!double.IsFinite(loss) && FirstFailure.Length == 0)
                {
                    FirstFailure = ran ? "An observed expression is not a finite number." : outcome.Message;
                }
            }
        }
    }
}
