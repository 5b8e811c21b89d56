using MathNet.Numerics.Distributions;

namespace Siru.Numerics.Optimization;

/// <summary>
/// Differential evolution in the unit cube, in the adaptive form JADE (Zhang and Sanderson, 2009): current-to-pbest mutation,
/// with a step and a crossover rate that drift towards those of the trials that succeed.
/// </summary>
internal sealed class DifferentialEvolution
{
    // JADE draws the leader from the best 5 to 20%. The upper end is slower to settle in a false basin.
    private const double EliteShare = 0.2;
    private const double LearningRate = 0.1;

    private readonly UnitObjective _objective;
    private readonly Random _random;
    private readonly double[][] _members;
    private readonly double[] _costs;
    private double _meanStep = 0.6;

    // A model's parameters act together, so most coordinates should move at once.
    private double _meanCrossover = 0.9;

    public DifferentialEvolution(UnitObjective objective, int size, IReadOnlyList<double[]> starts, Random random)
    {
        (_objective, _random) = (objective, random);
        var spread = LatinHypercube.Sample(Math.Max(size - starts.Count, size / 2), objective.Dimension, random);
        _members = [.. starts.Select(objective.ToUnit), .. spread];
        _costs = objective.Evaluate(_members);
    }

    /// <summary>Whether the better half has gathered in one small region, where the polish is quicker.</summary>
    public bool HasConverged
    {
        get
        {
            var half = Ranking()[..(_members.Length / 2)];
            var (best, median) = (_costs[half[0]], _costs[half[^1]]);
            double Extent(int edge) => half.Max(i => _members[i][edge]) - half.Min(i => _members[i][edge]);

            // Equal costs far apart are a plateau, unless a step has shown that the rest of the population cannot do better.
            return double.IsFinite(median) && (Enumerable.Range(0, _objective.Dimension).All(edge => Extent(edge) < 1e-3)
                || (_objective.Evaluations > 20L * _members.Length && median - best <= 1e-4 * Math.Abs(best)));
        }
    }

    /// <summary>The best members, best first.</summary>
    public double[][] Elite() => [.. Ranking().Take(EliteCount).Select(i => _members[i])];

    private int EliteCount => (int)(EliteShare * _members.Length);

    public void Advance()
    {
        var ranking = Ranking();
        var settings = _members.Select(_ => (Step: DrawStep(), Crossover: DrawCrossover())).ToArray();
        var trials = settings.Select((drawn, i) => Trial(i, ranking[_random.Next(EliteCount)], drawn.Step, drawn.Crossover))
            .ToArray();
        var costs = _objective.Evaluate(trials);

        var successes = settings.Where((_, i) => costs[i] < _costs[i]).ToArray();
        if (successes.Length > 0)
        {
            _meanStep += LearningRate * (successes.Sum(s => s.Step * s.Step) / successes.Sum(s => s.Step) - _meanStep);
            _meanCrossover += LearningRate * (successes.Average(s => s.Crossover) - _meanCrossover);
        }

        for (var i = 0; i < trials.Length; i++)
        {
            // Ties move too, so that members wander across plateaus and regions where every trial fails.
            if (costs[i] <= _costs[i])
            {
                (_members[i], _costs[i]) = (trials[i], costs[i]);
            }
        }
    }

    private int[] Ranking() => [.. Enumerable.Range(0, _members.Length).OrderBy(i => _costs[i])];

    private double DrawCrossover() => Math.Clamp(Normal.Sample(_random, _meanCrossover, 0.1), 0, 1);

    private double DrawStep()
    {
        double step;
        do
        {
            step = Cauchy.Sample(_random, _meanStep, 0.1);
        }
        while (step <= 0);
        return Math.Min(step, 1);
    }

    private double[] Trial(int index, int leader, double step, double crossover)
    {
        var parent = _members[index];
        var first = _random.Next(_members.Length);
        var second = (first + 1 + _random.Next(_members.Length - 1)) % _members.Length;
        var forced = _random.Next(parent.Length);
        var trial = (double[])parent.Clone();
        for (var edge = 0; edge < trial.Length; edge++)
        {
            if (edge == forced || _random.NextDouble() < crossover)
            {
                var pull = _members[leader][edge] - parent[edge];
                var moved = parent[edge] + step * (pull + _members[first][edge] - _members[second][edge]);
                trial[edge] = moved < 0 ? parent[edge] / 2 : moved > 1 ? (parent[edge] + 1) / 2 : moved;
            }
        }

        return trial;
    }
}
