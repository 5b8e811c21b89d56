using System.Globalization;
using System.Text;

namespace Siru.Modeling.Parsing;

/// <summary>The plain meanings of characters that arrive when mathematics is pasted from a typeset page.</summary>
internal static class Glyphs
{
    private const string Superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺";

    // The order of each style of Greek among Unicode's mathematical letters.
    private const string StyledGreek = "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΘΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψω∂εθκφρπ";

    private static readonly string?[] Plain = new string[128];

    /// <summary>A symbol's plain spelling.</summary>
    public static string Symbol(char c) => c switch
    {
        < (char)128 => Plain[c] ??= c.ToString(),
        '−' or '–' or '—' or '‐' or '‑' or '‒' => "-",
        '·' or '×' or '⋅' or '∙' or '•' or '∗' => "*",
        '÷' or '∕' or '⁄' => "/",
        'ˆ' => "^",
        '≤' or '⩽' => "<=",
        '≥' or '⩾' => ">=",
        '≠' => "!=",
        '∧' => "&&",
        '∨' => "||",
        '→' or '⟶' => "->",
        '⇌' or '⇄' or '↔' or '⟷' => "<->",
        '…' => "..",
        _ => c.ToString(),
    };

    public static bool IsSpace(char c) =>
        char.IsWhiteSpace(c) || c == '\u001A' || (!char.IsAscii(c) && char.GetUnicodeCategory(c) == UnicodeCategory.Format);

    public static bool IsQuote(char c) => c is '"' or '“' or '”';

    /// <summary>How many derivatives a mark after a name stands for: primes, or Newton's dots as combining accents.</summary>
    public static int Primes(char c) => c switch
    {
        '\'' or '′' or '’' or '´' or 'ʹ' or 'ʼ' or '\u0307' => 1,
        '″' or '\u0308' => 2,
        '‴' => 3,
        _ => 0,
    };

    /// <summary>The derivative that a name of one dotted letter stands for, or else the name.</summary>
    public static string Undot(string name) => name switch
    {
        "ẋ" => "x'",
        "ẏ" => "y'",
        "ż" => "z'",
        "ẍ" => "x''",
        "ÿ" => "y''",
        _ => name,
    };

    public static char? Lower(char superscript) => Superscripts.IndexOf(superscript) is >= 0 and var i ? "0123456789-+"[i] : null;

    public static bool StartsName(Rune rune) =>
        rune.Value is '_' or '∆' || (Rune.IsLetter(rune) && Rune.GetUnicodeCategory(rune) != UnicodeCategory.ModifierLetter);

    public static bool ContinuesName(Rune rune) =>
        StartsName(rune)
        || rune.Value is (>= '0' and <= '9') or (>= '₀' and <= 'ₜ' and not (>= '₊' and <= '₎')) or (>= 'ᵢ' and <= 'ᵥ') or 'ⱼ'
        || (Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark
            && Primes((char)rune.Value) == 0);

    /// <summary>A letter without its mathematical style, such as italic or bold.</summary>
    public static string Upright(Rune rune) => rune.Value switch
    {
        'ℎ' => "h",
        >= 0x1D400 and <= 0x1D6A3 when (rune.Value - 0x1D400) % 52 is var i =>
            ((char)(i < 26 ? 'A' + i : 'a' + i - 26)).ToString(),
        >= 0x1D6A8 and <= 0x1D7C9 => StyledGreek[(rune.Value - 0x1D6A8) % StyledGreek.Length].ToString(),
        _ => rune.ToString(),
    };
}
