namespace Siru.CaseData.Cells;

internal enum CellKind
{
    /// <summary>Empty, or a mark for "no value".</summary>
    Missing,
    Number,
    Date,
    Text,
}

internal static class Cell
{
    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> NoValue = new HashSet<string>(
        ["na", "n/a", "n.a.", "nan", "null", "none", "nd", "n.d.", "k.a.", "-", "--", "–", "—", ".", "..", "...", "…", ":", "?"],
        StringComparer.OrdinalIgnoreCase).GetAlternateLookup<ReadOnlySpan<char>>();

    public static bool IsMissing(ReadOnlySpan<char> cell) => cell.IsEmpty || NoValue.Contains(cell);

    public static CellKind KindOf(string cell) =>
        IsMissing(cell) ? CellKind.Missing
        : NumberText.Read(cell).IsNumber ? CellKind.Number
        : DateText.Read(cell) is not null ? CellKind.Date
        : CellKind.Text;
}
