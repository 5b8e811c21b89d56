using Siru.Numerics.Optimization;

namespace Siru.Numerics.Fitting;

/// <summary>
/// Finds the unknowns that the data do not determine, by profile likelihood: each is held a quarter above and below its best
/// value, and the others are fitted again. If they make up for it in full, only a combination is determined.
/// </summary>
internal sealed class Identifiability(Trials trials, Bounds[] scales)
{
    private const double Step = 0.22;

    /// <summary>The unknowns that have no effect on what is observed.</summary>
    public List<int> Idle { get; } = [];

    /// <summary>The unknowns that matter, but not by their size, as a capacity that is never approached.</summary>
    public HashSet<int> Weak { get; } = [];

    /// <summary>Sets of unknowns that make up for each other, each with other points that fit as well as the best.</summary>
    public List<(SortedSet<int> Unknowns, List<double[]> Points)> Valleys { get; } = [];

    public List<int> Undetermined => [.. Idle, .. Weak, .. Valleys.SelectMany(valley => valley.Unknowns)];

    // A value that nothing observed depends on can still move the solver's steps, and with them the last digits.
    public void FindIdle() => Idle.AddRange(Enumerable.Range(0, scales.Length).Where(i =>
        trials.Score([.. new[] { 0, 0.37, 1 }.Select(fraction => trials.BestWith(i, scales[i].At(fraction)))])
            .All(loss => Math.Abs(loss - trials.BestLoss) <= (1e-5 * Math.Abs(trials.BestLoss)) + trials.Noise)));

    /// <summary>Takes a step of the profiles each time that it is pulled.</summary>
    public IEnumerable<int> FindValleys()
    {
        var active = Enumerable.Range(0, scales.Length).Except(Idle).ToList();
        var probes = active.SelectMany(Moved, (held, point) => (Held: held, Point: point)).ToList();
        var starts = probes.ConvertAll(probe => probe.Point);
        var profiles = new LocalFits(trials, scales, starts) { Held = probes.ConvertAll(probe => probe.Held) };
        foreach (var step in profiles.Run())
        {
            yield return step;
        }

        foreach (var ((held, _), alone, end) in probes.Zip(trials.Score(starts), profiles.Ends))
        {
            var (harm, left) = (alone - trials.BestLoss, Math.Abs(end.Loss - trials.BestLoss));
            if (!(left <= trials.Tie))
            {
                continue;
            }

            if (harm <= Math.Max(trials.Tie, 100 * left) || active.Count == 1)
            {
                // The step hardly matters even alone. That says nothing against a value that might as well be zero.
                var vanishing = trials.Score([trials.BestWith(held, 1e-9 * trials.Best![held])])[0];
                if (!(vanishing - trials.BestLoss <= 100 * Math.Max(harm, trials.Tie)))
                {
                    Weak.Add(held);
                }
            }
            else
            {
                double Shift(int i) => Math.Abs(scales[i].Level(end.Point[i]) - scales[i].Level(trials.Best![i]));
                var least = Math.Min(0.02 * Shift(held), active.Where(i => i != held).Max(Shift));
                Join([.. active.Where(i => Shift(i) >= least)], end.Point);
            }
        }
    }

    private IEnumerable<double[]> Moved(int unknown)
    {
        var scale = scales[unknown];
        var (at, step) = (scale.FractionOf(trials.Best![unknown]), Step / (scale.Level(scale.High) - scale.Level(scale.Low)));
        return new[] { Math.Max(at - Math.Min(step, 0.25), 0), Math.Min(at + Math.Min(step, 0.25), 1) }
            .Where(fraction => Math.Abs(fraction - at) > Math.Min(step, 0.25) / 4)
            .Select(fraction => trials.BestWith(unknown, scale.At(fraction)));
    }

    private void Join(SortedSet<int> unknowns, double[] point)
    {
        var met = Valleys.FindAll(valley => valley.Unknowns.Overlaps(unknowns));
        Valleys.RemoveAll(met.Contains);
        unknowns.UnionWith(met.SelectMany(valley => valley.Unknowns));
        Valleys.Add((unknowns, [.. met.SelectMany(valley => valley.Points), point]));
    }
}
