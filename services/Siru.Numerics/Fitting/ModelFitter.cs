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
    private readonly List<Optimum> _searches = [];

    /// <exception cref="InvalidRunException">A name is not the model's.</exception>
    public ModelFitter(FitProblem problem, ParallelOptions parallel) =>
        (_problem, _trials, _cancellation) = (problem, new Trials(problem, parallel), parallel.CancellationToken);

    /// <summary>Reports after each batch of trials, as the reports are pulled. The last is the result.</summary>
    public IEnumerable<FitProgress> Run()
    {
        var reached = 0.0;
        foreach (var fraction in _problem.Method == SearchMethod.MonteCarlo ? Sample() : Search())
        {
            yield return Report(reached = fraction);
            if (_trials.Best is null && _trials.Count >= HopelessAfter)
            {
                break;
            }
        }

        foreach (var _ in _trials.Best is null ? [] : Examine())
        {
            _cancellation.ThrowIfCancellationRequested();
            yield return Report(reached);
        }

        if (_trials.Best is null || _trials.Failures > _trials.Count / 2)
        {
            _warnings.Add(FitWarnings.OfFailures(_trials));
        }

        yield return Report(1) with { IsDone = true, Warnings = _warnings };
    }

    // Near is measured against the bound's own size too: 4e-10 is far from 0, whatever the other bound is.
    private static bool IsOnBound(Unknown unknown, double value) => new[] { unknown.Low, unknown.High }
        .Any(bound => Math.Abs(value - bound) <= Math.Min(1e-4 * (unknown.High - unknown.Low), 1e-3 * Math.Abs(bound)));

    private FitProgress Report(double fraction)
    {
        var unknowns = _problem.Unknowns.Count;
        var best = _trials.Best is not { } point ? null : new BestFit(
            point[..unknowns],
            _trials.BestLoss,
            point.Length > unknowns ? point[^1] : null,
            [.. _problem.Unknowns.Zip(point, IsOnBound)]);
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
        var seeds = new Random(_problem.Seed);
        double[]? start = [.. _trials.Bounds.Zip(ModelsOwnValues().Append(double.NaN), (bounds, value) =>
            double.IsNaN(value) ? bounds.At(0.5) : bounds.Clamp(value))];
        var (facesSearched, sizesExplored) = (_trials.Bounds.Length < 2, false);
        do
        {
            var options = new SearchOptions
            {
                Seed = seeds.Next(),
                MaxEvaluations = Math.Min(each, total - _trials.Count),
                PopulationSize = (int)Math.Clamp((total - _trials.Count) / 20, 16, Math.Max(128, 16 * _trials.Bounds.Length)),
                Starts = start is null ? [] : [start],
            };
            Optimum? end = null;
            foreach (var progress in GlobalSearch.Run(_trials.Run, _trials.Bounds, options, _cancellation))
            {
                // Most fits need two searches, which take the bar to three quarters; each further one halves what is left.
                yield return 1 - Math.Pow(0.5, _searches.Count + progress.Fraction);
                if (Retraces(end = new Optimum(progress.Point, progress.Cost)))
                {
                    break;
                }
            }

            _searches.Add(end!);
            start = null;
            if (!sizesExplored && _trials.Best is not null && total - _trials.Count >= each / 4)
            {
                sizesExplored = true;
                var budget = Math.Min(each, total - _trials.Count) / 2;
                options = options with { MaxEvaluations = budget, Tolerance = 1e-4, Starts = [] };
                foreach (var _ in Magnitudes.Explore(_trials, options, _cancellation))
                {
                    yield return 1 - Math.Pow(0.5, _searches.Count);
                }

                // If that did better, the next search sets out from there.
                start = end!.Loss > _trials.BestLoss + _trials.Agreement ? _trials.Best : null;
            }

            if (!facesSearched && IsConfirmed())
            {
                facesSearched = true;
                foreach (var _ in SearchFaces(total, seeds))
                {
                    yield return 1 - Math.Pow(0.5, _searches.Count);
                }

                if (!IsConfirmed())
                {
                    // A face did better, and the next search sets out from there.
                    _searches.Add(new Optimum(start = _trials.Best!, _trials.BestLoss));
                }
            }
        }
        while (!IsConfirmed() && _searches.Count < MaxSearches && total - _trials.Count >= each / 4);
    }

    // A search that has reached the best point of an earlier one has confirmed it, and need not polish it again.
    private bool Retraces(Optimum now) => now.Loss <= _trials.BestLoss + _trials.Agreement && _searches.Exists(earlier =>
        earlier.Loss <= now.Loss && _trials.Bounds.Index().All(each =>
            Math.Abs(each.Item.FractionOf(now.Point[each.Index]) - each.Item.FractionOf(earlier.Point[each.Index])) < 1e-2));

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

    private bool IsConfirmed(params IEnumerable<double> otherLosses) =>
        _searches.Select(end => end.Loss).Concat(otherLosses).Count(loss => loss <= _trials.BestLoss + _trials.Agreement) >= 2;

    private double[] ModelsOwnValues()
    {
        var values = _problem.Inputs.Resolve(_problem.Start);
        return [.. _problem.Unknowns.Select((unknown, i) =>
            values[_problem.Inputs.IndexOf(unknown.Name)] is var own && double.IsFinite(own) ? own : _trials.Bounds[i].At(0.5))];
    }

    // Every search can stall at the same place in a valley, such as that of β S/γ just above 1. In logarithms it is straight.
    private IEnumerable<int> FollowValley(double[] own)
    {
        Bounds[] scales = [.. Magnitudes.Scales(_trials, own).Select(scale => scale with { Knee = scale.Knee / 1000 })];
        return new LocalFits(_trials, scales, [_trials.Best!]) { IsThorough = true }.Run()
            .TakeWhile(_ => _trials.Count < (_problem.MaxTrials ?? MaxTrials));
    }

    // Settles which of equally good points is the result, and what the data leave open. Samples end at no optimum to examine.
    private IEnumerable<int> Examine()
    {
        var (isOptimum, own) = (_problem.Method == SearchMethod.Global, ModelsOwnValues());
        if (isOptimum)
        {
            Magnitudes.RoundToZero(_trials);
            foreach (var step in FollowValley(own))
            {
                yield return step;
            }
        }

        var scales = Magnitudes.Scales(_trials, own);
        var (rivals, determined) = (new RivalOptima(_trials, scales, own), new Identifiability(_trials, scales));
        if (isOptimum)
        {
            var before = _trials.BestLoss;
            double[][] found = [_trials.Best!, .. _searches.Select(end => end.Point)];
            foreach (var step in rivals.Search(found, _problem.MaxTrials ?? MaxTrials, new Random(_problem.Seed)))
            {
                yield return step;
            }

            foreach (var step in _trials.BestLoss < before - _trials.Tie ? FollowValley(own) : [])
            {
                yield return step;
            }

            Magnitudes.RoundToZero(_trials);
        }

        determined.FindIdle();
        foreach (var step in isOptimum ? determined.FindValleys() : [])
        {
            yield return step;
        }

        _warnings.AddRange(FitWarnings.OfValues(_problem.Unknowns, Report(1).Best!, determined));
        if (rivals.Distinct(determined.Undetermined) is [_, ..] ties)
        {
            _warnings.Add(FitWarnings.OfTies(_problem.Unknowns, ties));
        }

        if (isOptimum && !IsConfirmed(rivals.IndependentLosses))
        {
            _warnings.Add(FitWarnings.Unconfirmed);
        }
    }
}
