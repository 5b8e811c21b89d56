using Siru.Numerics.Optimization;

namespace Siru.Numerics.Fitting;

/// <summary>The best values so far, one for each unknown.</summary>
public sealed record BestFit(double[] Values, double Loss, double? Dispersion, bool[] OnBound);

/// <summary>Where a fit stands. <paramref name="Best"/> is null while every trial has failed.</summary>
public sealed record FitProgress(BestFit? Best, long Trials, long Failures, double Fraction)
{
    public bool IsDone { get; init; }

    /// <summary>What the reader of the result must know.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>Fits a model's unknowns to data.</summary>
public sealed class ModelFitter
{
    public const int MaxTrials = 2_000_000;

    private const int TextbookTrials = 1000;
    private const int MaxSearches = 8;
    private const int HopelessAfter = 4096;

    private readonly FitProblem _problem;
    private readonly Trials _trials;
    private readonly CancellationToken _cancellation;
    private readonly List<string> _warnings = [];

    /// <exception cref="InvalidRunException">A name is not the model's.</exception>
    public ModelFitter(FitProblem problem, ParallelOptions parallel) =>
        (_problem, _trials, _cancellation) = (problem, new Trials(problem, parallel), parallel.CancellationToken);

    /// <summary>Reports after each batch of trials, as the reports are pulled. The last is the result.</summary>
    public IEnumerable<FitProgress> Run()
    {
        foreach (var fraction in _problem.Method == SearchMethod.MonteCarlo ? Sample() : Search())
        {
            yield return Report(fraction);
            if (_trials.Best is null && _trials.Count >= HopelessAfter)
            {
                break;
            }
        }

        var result = Report(1);
        yield return result with { IsDone = true, Warnings = [.. Doubts(result.Best), .. _warnings] };
    }

    private FitProgress Report(double fraction)
    {
        var unknowns = _problem.Unknowns.Count;
        var best = _trials.Best is not { } point ? null : new BestFit(
            point[..unknowns],
            _trials.BestLoss,
            point.Length > unknowns ? point[^1] : null,
            [.. _trials.Bounds.Take(unknowns).Select((bounds, i) => bounds.FractionOf(point[i]) is < 1e-4 or > 1 - 1e-4)]);
        return new FitProgress(best, _trials.Count, _trials.Failures, fraction);
    }

    private IEnumerable<double> Sample()
    {
        var (random, total) = (new Random(_problem.Seed), _problem.MaxTrials ?? TextbookTrials);
        while (_trials.Count < total)
        {
            _cancellation.ThrowIfCancellationRequested();
            var losses = new double[Math.Min(256, total - _trials.Count)];
            var points = losses.SelectMany(_ => _trials.Bounds).Select(bounds => bounds.At(random.NextDouble()));
            _trials.Run(points.ToArray(), losses);
            yield return (double)_trials.Count / total;
        }
    }

    // An oscillating model has a basin for every wrong period. One search may end in any of them, so the result is trusted only
    // when a second search, from other random starts, has found it too.
    private IEnumerable<double> Search()
    {
        var each = 10_000L * (_trials.Bounds.Length + 1);
        var total = _problem.MaxTrials ?? Math.Min(MaxSearches * each, MaxTrials);
        var (losses, seeds) = (new List<double>(), new Random(_problem.Seed));
        var (start, facesSearched) = ((double[]?)ModelsOwnValues(), _trials.Bounds.Length < 2);
        do
        {
            var options = new SearchOptions
            {
                Seed = seeds.Next(),
                MaxEvaluations = Math.Min(each, total - _trials.Count),
                PopulationSize = (int)Math.Clamp((total - _trials.Count) / 20, 16, Math.Max(128, 16 * _trials.Bounds.Length)),
                Starts = start is null ? [] : [start],
            };
            var loss = double.PositiveInfinity;
            foreach (var progress in GlobalSearch.Run(_trials.Run, _trials.Bounds, options, _cancellation))
            {
                // Most fits need two searches, which take the bar to three quarters; each further one halves what is left.
                loss = progress.Cost;
                yield return 1 - Math.Pow(0.5, losses.Count + progress.Fraction);
            }

            losses.Add(loss);
            start = null;
            if (!facesSearched && IsConfirmed(losses))
            {
                facesSearched = true;
                foreach (var _ in SearchFaces(total, seeds))
                {
                    yield return 1 - Math.Pow(0.5, losses.Count);
                }

                if (!IsConfirmed(losses))
                {
                    // A face did better, and the next search sets out from there.
                    losses.Add(_trials.BestLoss);
                    start = _trials.Best;
                }
            }
        }
        while (!IsConfirmed(losses) && losses.Count < MaxSearches && total - _trials.Count >= each / 4);

        if (_trials.Best is not null && !IsConfirmed(losses))
        {
            _warnings.Add(
                "No second search confirmed this fit, so a better one may exist. Narrow the bounds, or try another seed.");
        }
    }

    // Random points never fall on a bound, so every search can agree on missing a narrow basin there, such as a lag of zero.
    private IEnumerable<SearchProgress> SearchFaces(long total, Random seeds)
    {
        var each = Math.Min(500L * _trials.Bounds.Length, (total - _trials.Count) / (4 * _trials.Bounds.Length));
        for (var face = 0; face < 2 * _problem.Unknowns.Count && each >= 500; face++)
        {
            Bounds[] bounds = [.. _trials.Bounds];
            var edge = bounds[face / 2].At(face % 2);
            bounds[face / 2] = new Bounds(edge, edge);
            var options = new SearchOptions { Seed = seeds.Next(), MaxEvaluations = each, PopulationSize = 32, Tolerance = 1e-3 };
            foreach (var progress in GlobalSearch.Run(_trials.Run, bounds, options, _cancellation))
            {
                yield return progress;
            }
        }
    }

    private bool IsConfirmed(List<double> losses)
    {
        // A perfect fit's loss is rounding noise, which two searches need not share.
        var size = _problem.Targets.Max(target => target.Values.Where(double.IsFinite).DefaultIfEmpty().Max(Math.Abs));
        var slack = _problem.Loss is Loss.Rmse or Loss.Mad ? (1e-3 * _trials.BestLoss) + (1e-6 * size) : 0.05;
        return losses.Count(loss => loss <= _trials.BestLoss + slack) >= 2;
    }

    private double[] ModelsOwnValues()
    {
        var values = _problem.Inputs.Resolve(0);
        var own = _problem.Unknowns.Select(unknown => values[_problem.Inputs.IndexOf(unknown.Name)]).Append(double.NaN);
        return [.. _trials.Bounds.Zip(own, (bounds, value) => double.IsFinite(value) ? bounds.Clamp(value) : bounds.At(0.5))];
    }

    private IEnumerable<string> Doubts(BestFit? best)
    {
        if (best is null)
        {
            yield return $"All {_trials.Count} trials failed. {_trials.FirstFailure}";
            yield break;
        }

        foreach (var (i, unknown) in _problem.Unknowns.Index())
        {
            if (IsIdle(i))
            {
                yield return $"{unknown.Name} has no effect on what is observed, so its value means nothing.";
            }
            else if (best.OnBound[i])
            {
                var (side, bound) = _trials.Bounds[i].FractionOf(best.Values[i]) < 0.5
                    ? ("lower", unknown.Low)
                    : ("upper", unknown.High);
                yield return FormattableString.Invariant(
                    $"{unknown.Name} ended on its {side} bound, {bound}; a better fit may lie beyond it.");
            }
        }

        if (_trials.Failures > _trials.Count / 2)
        {
            yield return $"{_trials.Failures} of {_trials.Count} trials failed, the first thus: {_trials.FirstFailure}";
        }
    }

    // A value that nothing observed depends on can still move the solver's steps, and with them the last digits.
    private bool IsIdle(int unknown)
    {
        double[] fractions = [0, 0.37, 1];
        var losses = new double[fractions.Length];
        var points = fractions.SelectMany(fraction =>
            _trials.Best!.Select((value, i) => i == unknown ? _trials.Bounds[i].At(fraction) : value));
        _trials.Score(points.ToArray(), losses);
        return losses.All(loss => Math.Abs(loss - _trials.BestLoss) <= 1e-5 * Math.Abs(_trials.BestLoss));
    }
}
