using System.Globalization;
using Siru.Modeling.Syntax;

namespace Siru.Modeling.Xppaut;

/// <summary>Lists such as a=1,b=2 c=3, and the plain numbers in them.</summary>
internal static class XppValues
{
    /// <summary>The items, split by commas or spaces. A bare name has an empty value.</summary>
    public static List<(XppText Name, XppText Value, bool IsSpaced)> List(XppText text)
    {
        var items = new List<(XppText, XppText, bool)>();
        var at = 0;
        while (Skip(IsSeparator) < text.Length)
        {
            var name = text[at..Skip(c => !IsSeparator(c) && c != '=')];
            var nameEnd = at;
            if (Skip(char.IsWhiteSpace) == text.Length || text.Value[at] != '=')
            {
                items.Add((name, name[name.Length..], false));
                continue;
            }

            at++;
            var start = Skip(char.IsWhiteSpace);
            items.Add((name, text[start..Skip(c => !IsSeparator(c))], start > nameEnd + 1));
        }

        return items;

        static bool IsSeparator(char c) => c == ',' || char.IsWhiteSpace(c);

        int Skip(Func<char, bool> skips)
        {
            while (at < text.Length && skips(text.Value[at]))
            {
                at++;
            }

            return at;
        }
    }

    /// <summary>A value as XPPAUT takes it: the number that it starts with, or 0. Anything more draws a warning.</summary>
    public static NumberNode Number(XppText text, DiagnosticBag diagnostics)
    {
        var sign = text.Value is ['+' or '-', ..] ? 1 : 0;
        var length = NumberLength(text.Value, sign) is > 0 and var digits ? sign + digits : 0;
        var number = length == 0 ? new NumberNode(text.Place, 0) : Parse(text[..length]);
        if (length < text.Length)
        {
            var taken = SiruPrinter.Print(number);
            diagnostics.Warn(text.Place, $"XPPAUT takes only a plain number here, so '{text}' counts as {taken}, in Siru too.");
        }

        return number;
    }

    public static NumberNode Parse(XppText number) =>
        double.Parse(number.Value, NumberStyles.Float, CultureInfo.InvariantCulture) is var value && double.IsFinite(value)
            ? new NumberNode(number.Place, value)
            : throw number.Fault("This number is too large: the largest is about 1.8e308.");

    /// <summary>The length of the unsigned number that starts at a position, or 0.</summary>
    public static int NumberLength(string text, int start)
    {
        var whole = Digits(start);
        var end = At(whole) == '.' ? Digits(whole + 1) : whole;
        if (whole == start && end <= start + 1)
        {
            return 0;
        }

        var exponent = end + (At(end + 1) is '+' or '-' ? 2 : 1);
        return (At(end) is 'e' or 'E' && Digits(exponent) > exponent ? Digits(exponent) : end) - start;

        char At(int i) => i < text.Length ? text[i] : ' ';

        int Digits(int i)
        {
            while (char.IsAsciiDigit(At(i)))
            {
                i++;
            }

            return i;
        }
    }
}
