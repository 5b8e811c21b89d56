using Siru.Numerics.Optimization;

namespace Siru.Numerics.Fitting;

/// <summary>
/// Looks for other values that fit as well as the best: a cycle that turns more often between the rows, two rates that may
/// swap. The data cannot choose among them, so the model's own values do.
/// </summary>
internal sealed class RivalOptima(Trials trials, Bounds[] scales, double[] own)
{
    private const int StartsOfAKind = 12;

    // Values that differ by less than this ratio are one optimum.
    private const double Apart = 0.02;

    private List<Optimum> _ties = [];

    /// <summary>The losses at which the descents ended, except those that set out from where a search did.</summary>
    public IEnumerable<double> IndependentLosses { get; private set; } = [];

    /// <summary>Descends from the searches' ends, slower paces, the model's values and around them, and anywhere.</summary>
    public IEnumerable<int> Search(IReadOnlyList<double[]> found, long budget, Random random)
    {
        var near = LatinHypercube.Sample(StartsOfAKind, scales.Length, random).Select(unit => scales.Select((scale, i) =>
            scale.Knee * Math.Sinh(scale.Level(scale.Clamp(own[i])) + (3 * (unit[i] - 0.5)))).ToArray());
        var anywhere = LatinHypercube.Sample(StartsOfAKind, scales.Length, random)
            .Select(unit => scales.Select((scale, i) => scale.At(unit[i])).ToArray());
        found = [.. found, .. SlowedDown()];
        var descents = new LocalFits(trials, scales, [.. found, own, .. near, .. anywhere]);
        foreach (var step in trials.Count < budget ? descents.Run().TakeWhile(_ => trials.Count < budget) : [])
        {
            yield return step;
        }

        IndependentLosses = descents.Ends.Skip(found.Count).Select(end => end.Loss);
        _ties = [new Optimum(trials.Best!, trials.BestLoss)];
        foreach (var end in descents.Ends.Where(end => end.Loss <= trials.BestLoss + trials.Tie).OrderBy(end => end.Loss))
        {
            // A descent that stalled on a gentle slope is close to the best loss too, but it is no optimum.
            if (_ties.TrueForAll(tie => Differing(tie.Point, end.Point).Any())
                && (end.Loss <= trials.BestLoss + (10 * trials.Noise) || IsPartedFromBest(end.Point)))
            {
                _ties.Add(end);
            }
        }

        _ties = [.. _ties.OrderBy(tie => DistanceFromOwn(tie.Point))];
        var isRough = _ties[0].Loss > trials.BestLoss + (10 * trials.Noise);
        trials.Prefer(_ties[0]);
        foreach (var _ in isRough ? Polish(random.Next()).TakeWhile(_ => trials.Count < budget) : [])
        {
            yield return 0;
        }
    }

    /// <summary>The ties that worse fits part from the best, and from each other, nearest first.</summary>
    /// <param name="loose">The unknowns that are known to be undetermined, in which any tie may differ.</param>
    public List<double[]> Distinct(IReadOnlyCollection<int> loose)
    {
        List<double[]> kept = [trials.Best!];
        foreach (var point in _ties.Skip(1).Select(tie => tie.Point))
        {
            if (kept.TrueForAll(other => Differing(point, other).Except(loose).Any()) && IsPartedFromBest(point))
            {
                kept.Add(point);
            }
        }

        return kept[1..];
    }

    // Each value is measured against the model's own size: by difference below it, and by ratio above.
    private double DistanceFromOwn(double[] point) => scales.Select((scale, i) =>
    {
        var measure = own[i] == 0 ? scale : scale with { Knee = Math.Abs(own[i]) };
        return Math.Pow(measure.Level(point[i]) - measure.Level(own[i]), 2);
    }).Sum();

    // In a narrow valley, such as a fast cycle's, a descent's differences are too coarse to reach the floor.
    private IEnumerable<SearchProgress> Polish(int seed)
    {
        var box = trials.Best!.Zip(trials.Bounds, (value, bounds) =>
            new Bounds(bounds.Clamp(value - (Apart * Math.Abs(value))), bounds.Clamp(value + (Apart * Math.Abs(value)))));
        var options = new SearchOptions { Seed = seed, MaxEvaluations = 3000L * scales.Length, Starts = [trials.Best!] };
        return GlobalSearch.Run(trials.Run, [.. box], options);
    }

    // The same cycle at a slower pace has all its rates smaller by one factor, which random starts seldom hit.
    private IEnumerable<double[]> SlowedDown()
    {
        var problem = trials.Problem;
        var isParameter = problem.Unknowns
            .Select(unknown => problem.Inputs.IndexOf(unknown.Name) < problem.Model.Model.Parameters.Count).ToArray();
        var points = Enumerable.Range(0, 256).Select(step => trials.Best!.Select((value, i) =>
            i < scales.Length && isParameter[i] ? scales[i].Clamp(value / Math.Pow(1.02, step)) : value).ToArray()).ToList();
        var losses = trials.Score(points);
        return Enumerable.Range(1, points.Count - 2).Where(i => losses[i] < losses[i - 1] && losses[i] < losses[i + 1])
            .OrderBy(i => losses[i]).Take(4).Select(i => points[i]);
    }

    private bool IsPartedFromBest(double[] point) =>
        !(trials.Score([Between(point, trials.Best!)])[0] <= trials.BestLoss + trials.Tie);

    // Not halfway, where evenly spaced aliases have a third.
    private double[] Between(double[] a, double[] b) => [.. a.Select((value, i) =>
        i < scales.Length ? scales[i].At((0.618 * scales[i].FractionOf(value)) + (0.382 * scales[i].FractionOf(b[i]))) : value)];

    private double Gap(int i, double[] a, double[] b) => Math.Abs(scales[i].Level(a[i]) - scales[i].Level(b[i]));

    private IEnumerable<int> Differing(double[] a, double[] b) =>
        Enumerable.Range(0, scales.Length).Where(i => Gap(i, a, b) > Apart);
}
