namespace Siru.Numerics.Optimization;

/// <summary>Gives the cost of each point of a batch. A trial that fails costs NaN or infinity, and the search goes on.</summary>
/// <param name="points">The points one after another, each with a value for every bound.</param>
/// <param name="costs">Receives a cost for each point.</param>
public delegate void BatchObjective(ReadOnlyMemory<double> points, Memory<double> costs);

public sealed record SearchOptions
{
    public int Seed { get; init; } = 1;

    /// <summary>The points in a batch of the global stage. The polish uses half as many.</summary>
    public int PopulationSize { get; init; } = 128;

    /// <summary>The search ends here at the latest, give or take a batch. A quarter is kept for the polish.</summary>
    public long MaxEvaluations { get; init; } = 40_000;

    /// <summary>The polish ends when the costs of a batch agree to this fraction.</summary>
    public double Tolerance { get; init; } = 1e-8;

    /// <summary>Points that join the first batch, such as a model's defaults. The result is no worse than they are.</summary>
    public IReadOnlyList<double[]> Starts { get; init; } = [];
}

/// <summary>Where a search stands.</summary>
/// <param name="Point">The best point so far.</param>
/// <param name="Cost">Its cost; infinite while every trial has failed.</param>
/// <param name="Evaluations">The points tried so far.</param>
/// <param name="Fraction">The share of the work that is done, which is 1 in the last report.</param>
public sealed record SearchProgress(double[] Point, double Cost, long Evaluations, double Fraction);

/// <summary>
/// Minimises a function inside bounds, without derivatives: differential evolution finds the basin and CMA-ES descends it.
/// Neither needs a smooth cost, and both ask for whole batches, which is what an ensemble integrates quickly.
/// </summary>
public static class GlobalSearch
{
    /// <summary>
    /// Reports after each batch; the last report is the result. The work is done as the reports are pulled, and the same
    /// options always give the same reports.
    /// </summary>
    public static IEnumerable<SearchProgress> Run(
        BatchObjective objective, IReadOnlyList<Bounds> bounds, SearchOptions options, CancellationToken cancellation = default)
    {
        if (bounds.Count == 0 || !bounds.All(bound => bound.IsValid))
        {
            throw new ArgumentException("A search needs at least one unknown, each with finite, ordered bounds.", nameof(bounds));
        }

        ArgumentOutOfRangeException.ThrowIfLessThan(options.PopulationSize, 16);
        return Search(new UnitObjective(objective, bounds, cancellation), options);
    }

    private static IEnumerable<SearchProgress> Search(UnitObjective objective, SearchOptions options)
    {
        var random = new Random(options.Seed);
        var budget = options.MaxEvaluations;
        var evolution = new DifferentialEvolution(objective, options.PopulationSize, options.Starts, random);
        while (objective.Evaluations < 0.75 * budget && !evolution.HasConverged)
        {
            yield return objective.Report((double)objective.Evaluations / budget);
            evolution.Advance();
        }

        if (double.IsFinite(objective.BestCost))
        {
            var polish = new CovarianceAdaptation(objective, options.PopulationSize / 2, evolution.Elite(), random);
            var end = Math.Min(budget, objective.Evaluations + budget / 2);
            while (objective.Evaluations < end && !polish.HasConverged(options.Tolerance))
            {
                yield return objective.Report(1 - (double)(end - objective.Evaluations) / budget);
                polish.Advance();
            }
        }

        yield return objective.Report(1);
    }
}
