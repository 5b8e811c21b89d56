using System.Globalization;

namespace Siru.CaseData.Cells;

/// <summary>A cell's value if the decimal mark is a point, and if it is a comma. NaN where it cannot be read that way.</summary>
internal readonly record struct NumberText(double WithPoint, double WithComma)
{
    private const int MaxLength = 64;

    public bool IsNumber => !double.IsNaN(WithPoint) || !double.IsNaN(WithComma);

    /// <summary>Whether it has two readings, as 1.234 has.</summary>
    public bool IsAmbiguous => WithPoint < WithComma || WithPoint > WithComma;

    /// <summary>The value; <paramref name="decimalMark"/> matters only where there are two readings.</summary>
    public double Value(char decimalMark) =>
        double.IsNaN(WithComma) || (decimalMark == '.' && !double.IsNaN(WithPoint)) ? WithPoint : WithComma;

    public static NumberText Read(ReadOnlySpan<char> cell)
    {
        if (long.TryParse(cell, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var whole))
        {
            return new(whole, whole);
        }

        // A trailing star or dagger points to a footnote.
        cell = cell.TrimEnd("*†‡");
        if (cell.IsEmpty || cell.Length > MaxLength || char.IsLetter(cell[0]))
        {
            return new(double.NaN, double.NaN);
        }

        Span<char> plain = stackalloc char[cell.Length];
        for (var i = 0; i < cell.Length; i++)
        {
            plain[i] = cell[i] switch
            {
                '−' or '–' => '-',
                '\u00A0' or '\u202F' or '\u2009' or '\'' or '’' => ' ',
                >= '！' and <= '～' and var wide => (char)(wide - '！' + '!'),
                > '\u007F' and var c when char.IsDigit(c) => (char)('0' + (int)char.GetNumericValue(c)),
                var c => c,
            };
        }

        return new(Parse(plain, '.', ','), Parse(plain, ',', '.'));
    }

    // The framework takes group separators anywhere, and would read 1,5 as 15. Here they must stand between whole groups.
    private static double Parse(ReadOnlySpan<char> text, char decimalMark, char groupMark)
    {
        Span<char> digits = stackalloc char[text.Length];
        var end = text.IndexOfAny(decimalMark, 'e', 'E') is >= 0 and var mark ? mark : text.Length;
        var start = text[0] is '-' or '+' ? 1 : 0;
        var (length, lastGroup) = (0, -1);
        for (var i = 0; i < text.Length; i++)
        {
            if (text[i] != groupMark && text[i] != ' ')
            {
                digits[length++] = text[i] == decimalMark ? '.' : text[i];
                continue;
            }

            // Indian grouping, as in 12,34,567, has pairs before the last three.
            var fits = lastGroup < 0 ? i - start is >= 1 and <= 3 && text[start] != '0'
                : text[i] == text[lastGroup] && (i - lastGroup == 4 || (i - lastGroup == 3 && text[i] == ','));
            if (!fits || i > end)
            {
                return double.NaN;
            }

            lastGroup = i;
        }

        return (lastGroup < 0 || end - lastGroup == 4)
            && double.TryParse(digits[..length], NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && double.IsFinite(value) ? value : double.NaN;
    }
}
