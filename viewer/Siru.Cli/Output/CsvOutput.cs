using System.Buffers;
using System.Globalization;

namespace Siru.Cli.Output;

/// <summary>CSV on standard output. Numbers have the fewest digits that read back exactly.</summary>
internal static class CsvOutput
{
    private const int LongestNumber = 24;

    /// <summary>Writes one row of text, numbers and dates. Null is an empty cell.</summary>
    public static void WriteRow(params IEnumerable<object?> cells) =>
        StandardOutput.WriteLine(string.Join(',', cells.Select(Cell)));

    /// <summary>Writes whole rows of numbers, all at once.</summary>
    public static void WriteRows(ReadOnlySpan<double> values, int columns)
    {
        var buffer = ArrayPool<byte>.Shared.Rent(values.Length * (LongestNumber + 1));
        var length = 0;
        for (var i = 0; i < values.Length; i++)
        {
            values[i].TryFormat(buffer.AsSpan(length), out var written, default, NumberFormatInfo.InvariantInfo);
            length += written;
            buffer[length++] = (byte)((i + 1) % columns == 0 ? '\n' : ',');
        }

        StandardOutput.Write(buffer.AsSpan(0, length));
        ArrayPool<byte>.Shared.Return(buffer);
    }

    private static string? Cell(object? value) => value switch
    {
        DateOnly date => date.ToString("O", CultureInfo.InvariantCulture),
        string text when text.AsSpan().ContainsAny(",\"\r\n") => $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };
}
