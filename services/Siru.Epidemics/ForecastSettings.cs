using Siru.Numerics.Optimization;

namespace Siru.Epidemics;

/// <summary>What to fit. A range that is null is chosen from the data, and one of a single value stays fixed.</summary>
public sealed record ForecastSettings
{
    /// <summary>S1, the number of people who can be infected.</summary>
    public required double Population { get; init; }

    /// <summary>siru, seiru, seiru-delay, or siru-greece for the Greek method.</summary>
    public string Model { get; init; } = "siru";

    /// <summary>The cut-off. Nothing after it is looked at.</summary>
    public DateOnly? Until { get; init; }

    /// <summary>The days to forecast. Null means 28, or 14 in a backtest.</summary>
    public int? Horizon { get; init; }

    public DateWindow? T1 { get; init; }

    public DateWindow? T2 { get; init; }

    /// <summary>When each intervention starts, or each new period of the Greek method.</summary>
    public IReadOnlyList<DateWindow?> Interventions { get; init; } = [null];

    public Bounds? AsymptomaticDays { get; init; }

    public Bounds? SymptomaticDays { get; init; }

    public Bounds? F { get; init; }

    public Bounds? LatencyDays { get; init; }

    public Bounds? Mu { get; init; }

    public bool Refine { get; init; } = true;
}

/// <summary>The days from one date to another, both included.</summary>
public readonly record struct DateWindow(DateOnly First, DateOnly Last)
{
    public DateWindow(DateOnly day)
        : this(day, day)
    {
    }
}
