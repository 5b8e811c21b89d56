namespace Siru.CaseData;

/// <summary>Numeric columns of one region, as they stand in the table, against rising time.</summary>
public sealed record DataColumns
{
    /// <summary>
    /// Day numbers (see <see cref="DateOnly.DayNumber"/>) if <see cref="HasDates"/>, else the table's own times. Measurements
    /// may have their time of day as a fraction.
    /// </summary>
    public required IReadOnlyList<double> Times { get; init; }

    public required bool HasDates { get; init; }

    /// <summary>The columns' names as the table spells them, in the order asked for.</summary>
    public required IReadOnlyList<string> Names { get; init; }

    /// <summary>For each name, a value for each time; NaN where it is missing.</summary>
    public required IReadOnlyList<double[]> Values { get; init; }

    public string? Region { get; init; }

    public IReadOnlyList<DataNote> Notes { get; init; } = [];
}
