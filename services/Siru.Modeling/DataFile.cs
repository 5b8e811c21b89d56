namespace Siru.Modeling;

/// <summary>The numbers of a file that a model names after <c>from</c>, as its caller has read them.</summary>
/// <param name="Name">The file's name, as the model's text has it.</param>
/// <param name="Values">The numbers, row after row.</param>
/// <param name="ColumnCount">How many numbers a row has.</param>
public sealed record DataFile(string Name, IReadOnlyList<double> Values, int ColumnCount)
{
    /// <summary>The heading of each column of numbers, or none.</summary>
    public IReadOnlyList<string> ColumnNames { get; init; } = [];

    /// <summary>The name before each row of numbers, or none. A date is written YYYY-MM-DD.</summary>
    public IReadOnlyList<string> RowNames { get; init; } = [];
}
