namespace Siru.CaseData;

public enum CountKind
{
    Cumulative,
    Daily,
}

/// <summary>An amount added to the cumulative count from a date on, such as a change of case definition taken out.</summary>
public sealed record Adjustment(DateOnly Date, double Amount);

/// <summary>What to read from a table. Whatever is left null is told from the table's shape.</summary>
public sealed record DataOptions
{
    /// <summary>A label, or several terms joined by ";", each a label or COLUMN=LABEL. "all" sums the whole table.</summary>
    public string? Region { get; init; }

    public string? Column { get; init; }

    public CountKind? Kind { get; init; }

    public IReadOnlyList<Adjustment> Adjustments { get; init; } = [];

    /// <summary>"dmy", "mdy", "ymd", or a pattern such as "dd/MM/yyyy" or "%d/%m/%Y".</summary>
    public string? DateFormat { get; init; }

    public string? TimeColumn { get; init; }

    /// <summary>'.' or ','.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>A workbook's sheet. It counts when the file is opened.</summary>
    public string? Sheet { get; init; }

    /// <summary>The name of a text file's encoding. It counts when the file is opened.</summary>
    public string? Encoding { get; init; }
}
