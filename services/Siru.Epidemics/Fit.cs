namespace Siru.Epidemics;

/// <summary>One set of fitted values, in the terms of the paper.</summary>
public sealed record Fit
{
    /// <summary>The day of t = 0.</summary>
    public required DateOnly T1 { get; init; }

    public required DateOnly T2 { get; init; }

    /// <summary>The start of the growth curve, followed backwards; null if that is over a year before t1.</summary>
    public required DateOnly? T0 { get; init; }

    public required double Chi2 { get; init; }

    public required double Chi3 { get; init; }

    public required double Tau1 { get; init; }

    public required double R0 { get; init; }

    public required double Mad { get; init; }

    public required double AsymptomaticDays { get; init; }

    public required double SymptomaticDays { get; init; }

    public required double F { get; init; }

    /// <summary>0 in a model without latency.</summary>
    public required double LatencyDays { get; init; }

    public required IReadOnlyList<RateChange> Changes { get; init; }

    /// <summary>The count at t1.</summary>
    public required double Offset { get; init; }

    /// <summary>The values that reproduce the fit in the model's text.</summary>
    public required IReadOnlyDictionary<string, double> Parameters { get; init; }

    /// <summary>CR plus the offset, on t1 and on each day after it, to the horizon.</summary>
    public required IReadOnlyList<double> Cumulative { get; init; }
}

/// <summary>An intervention, with its μ, or the start of one of the Greek method's periods, with its τ.</summary>
/// <param name="Date">The day nearest to its start.</param>
/// <param name="Day">Its start N, in days from t1.</param>
/// <param name="Parameter">The name of N in the model's text.</param>
/// <param name="Mu">The rate at which τ decays from then on.</param>
/// <param name="Tau">The constant τ from then on.</param>
public sealed record RateChange(DateOnly Date, double Day, string Parameter, double? Mu, double? Tau);
