using System.Globalization;
using System.Xml;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace Siru.CaseData.Sources;

/// <summary>One sheet of an Excel workbook.</summary>
internal sealed class SheetGrid(Stream stream, int index, string name) : IGrid
{
    public string Name => name;

    public char? Separator => null;

    public static bool IsWorkbook(Stream stream) => stream.Head(4) is [(byte)'P', (byte)'K', 3, 4] or [0xD0, 0xCF, 0x11, 0xE0];

    public static List<SheetGrid> Sheets(Stream stream) => Guarded(() =>
    {
        using var reader = Open(stream);
        var sheets = new List<SheetGrid>();
        for (var i = 0; i < reader.ResultsCount; i++, reader.NextResult())
        {
            sheets.Add(new SheetGrid(stream, i, reader.Name));
        }

        return sheets;
    });

    public IEnumerable<Row> Rows()
    {
        using var reader = Guarded(() => Open(stream));
        for (var i = 0; i < index; i++)
        {
            Guarded(reader.NextResult);
        }

        var row = new Row();
        for (var line = 1; Guarded(reader.Read); line++)
        {
            row.Start(line);
            for (var column = 0; column < reader.FieldCount; column++)
            {
                row.Add(Spell(reader.GetValue(column)));
            }

            if (row.Width > 0)
            {
                yield return row;
            }
        }
    }

    private static IExcelDataReader Open(Stream stream)
    {
        TextEncoding.RegisterCodePages();
        stream.Position = 0;
        return ExcelReaderFactory.CreateReader(stream, new ExcelReaderConfiguration { LeaveOpen = true });
    }

    // A typed cell is spelled so that it has only one reading: 1.234 as text might be a thousand and more.
    private static string? Spell(object? value) => value switch
    {
        DateTime time => time.ToString(time.TimeOfDay == default ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture),
        double number when !double.IsInteger(number) => number.ToString("E16", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };

    private static T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception e) when (e is ExcelReaderException or XmlException or InvalidDataException or IOException
            or FormatException or ArgumentException or InvalidOperationException or NullReferenceException)
        {
            throw new CaseDataException($"The workbook cannot be read ({e.Message}). Save it again, without a password.", e);
        }
    }
}
