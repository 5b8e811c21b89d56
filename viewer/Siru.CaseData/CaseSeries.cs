namespace Siru.CaseData;

/// <summary>A day with a report. <paramref name="Daily"/> is null where that one day's count is not known.</summary>
public readonly record struct CaseCount(DateOnly Date, double Cumulative, double? Daily);

/// <summary>One region's counts, oldest first. A missing day has no entry, and every number is finite.</summary>
public sealed record CaseSeries
{
    public required IReadOnlyList<CaseCount> Days { get; init; }

    /// <summary>The region as the table spells it, or null where the table holds one series.</summary>
    public string? Region { get; init; }

    public required string Column { get; init; }

    /// <summary>How the table gave the counts.</summary>
    public required CountKind Kind { get; init; }

    /// <summary>The region's population, if a sample or the table states it.</summary>
    public double? Population { get; init; }

    /// <summary>What was chosen, and what is amiss.</summary>
    public IReadOnlyList<DataNote> Notes { get; init; } = [];
}
