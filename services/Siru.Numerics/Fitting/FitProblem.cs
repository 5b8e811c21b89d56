namespace Siru.Numerics.Fitting;

public enum Loss
{
    Rmse,
    Mad,
    Poisson,
    NegativeBinomial,
}

public enum SearchMethod
{
    /// <summary>Differential evolution and a local polish, repeated until two searches agree.</summary>
    Global,

    /// <summary>The best of uniform random samples.</summary>
    MonteCarlo,
}

/// <summary>A parameter or an initial value that a fit may vary.</summary>
public sealed record Unknown(string Name, double Low, double High);

/// <summary>A model's output, and what it should be at each time; NaN where that is not known.</summary>
public sealed record Target(string Output, double[] Values);

/// <summary>What to fit to what.</summary>
public sealed record FitProblem
{
    public required CompiledModel Model { get; init; }

    /// <summary>The values that stay fixed.</summary>
    public required Inputs Inputs { get; init; }

    /// <summary>When every trial starts, so when the initial values hold.</summary>
    public double Start { get; init; }

    /// <summary>In order, from the start or later. Replicates share a time.</summary>
    public required double[] Times { get; init; }

    public required IReadOnlyList<Target> Targets { get; init; }

    public required IReadOnlyList<Unknown> Unknowns { get; init; }

    public Loss Loss { get; init; }

    public SearchMethod Method { get; init; }

    public int Seed { get; init; }

    /// <summary>The most trials to run; null for the method's own choice.</summary>
    public long? MaxTrials { get; init; }

    /// <summary>The steps after which a trial counts as failed, so that a stiff or runaway one costs a bounded effort.</summary>
    public long MaxSteps => 20_000 + (4L * Times.Length) + (Model.Model.IsMap ? (long)Math.Min(Times[^1] - Start, 1e6) : 0);

    /// <summary>The fixed values together with a value for each unknown.</summary>
    public Inputs InputsAt(IReadOnlyList<double> values)
    {
        var inputs = Inputs.Clone();
        foreach (var (unknown, value) in Unknowns.Zip(values))
        {
            inputs.Set(unknown.Name, value);
        }

        return inputs;
    }
}
