using Siru.Numerics.Compilation;
using Siru.Numerics.Tests.Solver;

namespace Siru.Numerics.Tests.Stochastic;

/// <summary>Seeded runs by chance of a typed model.</summary>
internal sealed record Sample(string Model, int Runs, params double[] Times)
{
    /// <summary>A right method passes this many standard errors once in 150,000 comparisons.</summary>
    public const double Bound = 4.5;

    public Chance Chance { get; init; } = new(Seed: 2024);

    public SolverOptions Options { get; init; } = new();

    public string[] Peaks { get; init; } = [];

    public Lanes? Lanes { get; init; }

    public int Threads { get; init; } = 1;

    /// <summary>How many standard errors the values' mean is from what it should be.</summary>
    public static double MeanScore(IEnumerable<double> values, double expected)
    {
        var all = values.ToArray();
        var mean = all.Average();
        return (mean - expected) / Math.Max(1e-300, Math.Sqrt(all.Sum(x => (x - mean) * (x - mean))) / all.Length);
    }

    public static double VarianceScore(double[] values, double expected)
    {
        var mean = values.Average();
        return MeanScore(values.Select(x => (x - mean) * (x - mean)), expected);
    }

    public static double ShareScore(double[] values, Func<double, bool> counts, double expected) =>
        (((double)values.Count(counts) / values.Length) - expected) / Math.Sqrt(expected * (1 - expected) / values.Length);

    public static void HasMoments(double[] values, double mean, double variance)
    {
        Assert.InRange(MeanScore(values, mean), -Bound, Bound);
        Assert.InRange(VarianceScore(values, variance), -Bound, Bound);
    }

    public static Trajectory Single(string model, double to, double every, Chance? chance = null, long run = 1)
    {
        var compiled = Trajectory.Compile(model);
        return Trajectory.Of(new RandomSimulation(compiled, Trajectory.Settings(compiled, to), every, chance ?? new(2024), run));
    }

    /// <summary>For each output at each time, and then each peak and its time, its value in every run.</summary>
    public double[][] Of(params string[] outputs)
    {
        var (columns, outcomes) = Run(outputs);
        Assert.All(outcomes, outcome => Assert.True(outcome.Outcome <= Outcome.Stopped, outcome.Message));
        return columns;
    }

    public (double[][] Columns, MemberOutcome[] Outcomes) Run(params string[] outputs)
    {
        var model = Trajectory.Compile(Model);
        var ensemble = new RandomEnsemble(
            model,
            Trajectory.Settings(model, Times[^1], Options) with { Outputs = outputs },
            new EnsemblePlan { Times = Times, Peaks = Peaks },
            Chance,
            Lanes ?? Lanes.For(model.Model.States.Count));
        var (results, outcomes) = (new double[Runs * ensemble.Width], new MemberOutcome[Runs]);
        ensemble.Run(
            Enumerable.Range(1, Runs).Select(run => (double)run).ToArray(),
            results,
            outcomes,
            new ParallelOptions { MaxDegreeOfParallelism = Threads });
        return (
            [.. Enumerable.Range(0, ensemble.Width)
                .Select(column => Enumerable.Range(0, Runs).Select(run => results[(run * ensemble.Width) + column]).ToArray())],
            outcomes);
    }
}
