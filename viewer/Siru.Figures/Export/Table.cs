using System.Globalization;
using System.Text;

namespace Siru.Figures.Export;

/// <summary>The numbers behind a figure. A cell is a double, a <see cref="DateOnly"/>, a string, or null for none.</summary>
internal sealed record Table(IReadOnlyList<string> Columns, IEnumerable<IEnumerable<object?>> Rows)
{
    /// <summary>Tables one after another, under all their columns. Of several, a first column names each row's.</summary>
    public static Table Stacked(string heading, IReadOnlyList<(string Name, Table Table)> parts)
    {
        var columns = parts.SelectMany(part => part.Table.Columns).Distinct().ToList();
        var rows =
            from part in parts
            let places = columns.ConvertAll(part.Table.Columns.ToList().IndexOf)
            from cells in part.Table.Rows.Select(row => row.ToList())
            select places.Select(place => place < 0 ? null : cells[place]).Prepend(part.Name);
        return parts is [var only] ? only.Table : new([heading, .. columns], rows);
    }

    public void WriteCsv(Stream stream)
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n" };
        foreach (var row in Rows.Prepend(Columns))
        {
            writer.WriteLine(string.Join(',', row.Select(Cell)));
        }
    }

    private static string Cell(object? value) => value switch
    {
        double number => number.ToString("R", CultureInfo.InvariantCulture),
        DateOnly date => date.ToString("O", CultureInfo.InvariantCulture),
        string text => Quote(text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? $"'{text}" : text),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    // The apostrophe above keeps a spreadsheet from running a label as a formula. Some split cells at semicolons and tabs too.
    private static string Quote(string text) =>
        text.Any(",;\t\"\r\n".Contains) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
}
