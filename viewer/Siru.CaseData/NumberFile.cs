using Siru.CaseData.Cells;
using Siru.CaseData.Layout;
using Siru.CaseData.Sources;

namespace Siru.CaseData;

/// <summary>A file that holds one rectangle of numbers, such as a matrix, a vector or the corners of a table.</summary>
/// <param name="Values">The numbers, row after row.</param>
/// <param name="ColumnCount">How many numbers a row has.</param>
/// <param name="ColumnNames">The heading of each column of numbers, or none.</param>
/// <param name="RowNames">The name before each row of numbers, or none. A date is written YYYY-MM-DD.</param>
public sealed record NumberFile(
    IReadOnlyList<double> Values, int ColumnCount, IReadOnlyList<string> ColumnNames, IReadOnlyList<string> RowNames)
{
    /// <summary>The most cells that are read. Their numbers just fit in one request.</summary>
    public const int MaxCells = 500_000;

    /// <summary>What the reader chose where there was a choice.</summary>
    public IReadOnlyList<DataNote> Notes { get; init; } = [];

    /// <summary>Reads delimited text or a workbook.</summary>
    /// <exception cref="CaseDataException">It cannot be read, or a number is missing. The message gives the place.</exception>
    public static async Task<NumberFile> ReadAsync(string path, CancellationToken cancellation = default)
    {
        if (!File.Exists(path))
        {
            throw new CaseDataException($"There is no file {path}.");
        }

        await using var stream = await DataSource.OpenAsync(Path.GetFullPath(path), cancellation).ConfigureAwait(false);
        var notes = new List<DataNote>();
        IGrid grid = SheetGrid.IsWorkbook(stream) ? FirstSheet(stream, notes) : Text(stream, notes);
        var rectangle = new Rectangle(grid, MaxCells, notes, cancellation);
        return new(rectangle.Numbers(), rectangle.Width, rectangle.ColumnNames, rectangle.RowNames()) { Notes = notes };
    }

    private static TextGrid Text(Stream stream, List<DataNote> notes)
    {
        try
        {
            return new TextGrid(stream, TextEncoding.Detect(stream, new DataOptions(), notes));
        }
        catch (CaseDataException doubt) when (doubt.Flag is not null)
        {
            throw new CaseDataException("Its encoding is unclear. Save it as UTF-8.", doubt);
        }
    }

    private static SheetGrid FirstSheet(Stream stream, List<DataNote> notes)
    {
        var sheets = SheetGrid.Sheets(stream).FindAll(
            sheet => sheet.Rows().Take(100).Any(row => row.ToArray().Any(cell => Cell.KindOf(cell) == CellKind.Number)));
        if (sheets.Count > 1)
        {
            notes.Note($"Read the sheet {Wording.Quote(sheets[0].Name)}. To use another, move it to the front.");
        }

        return sheets.FirstOrDefault() ?? throw new CaseDataException("It holds no numbers.");
    }
}
