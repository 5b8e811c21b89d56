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

    /// <summary>Descends from the searches' ends, from the model's values, from around those, and from anywhere.</summary>
    public IEnumerable<int> Search(IReadOnlyList<double[]> found, long budget, Random random)
    {
        var near = LatinHypercube.Sample(StartsOfAKind, scales.Length, random).Select(unit => scales.Select((scale, i) =>
            scale.Knee * Math.Sinh(scale.Level(scale.Clamp(own[i])) + (3 * (unit[i] - 0.5)))).ToArray());
        var anywhere = LatinHypercube.Sample(StartsOfAKind, scales.Length, random)
            .Select(unit => scales.Select((scale, i) => scale.At(unit[i])).ToArray());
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

        _ties = [.. _ties.OrderBy(tie => scales.Select((_, i) => Math.Pow(Gap(i, tie.Point, own), 2)).Sum())];
        trials.Prefer(_ties[0]);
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

    private bool IsPartedFromBest(double[] point) =>
        !(trials.Score([Between(point, trials.Best!)])[0] <= trials.BestLoss + trials.Tie);

    // Not halfway, where evenly spaced aliases have a third.
    private double[] Between(double[] a, double[] b) => [.. a.Select((value, i) =>
        i < scales.Length ? scales[i].At((0.618 * scales[i].FractionOf(value)) + (0.382 * scales[i].FractionOf(b[i]))) : value)];

    private double Gap(int i, double[] a, double[] b) => Math.Abs(scales[i].Level(a[i]) - scales[i].Level(b[i]));

    private IEnumerable<int> Differing(double[] a, double[] b) =>
        Enumerable.Range(0, scales.Length).Where(i => Gap(i, a, b) > Apart);
}
