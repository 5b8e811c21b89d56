using System.Text.RegularExpressions;

namespace Siru.Cli.Arguments;

/// <summary>Two expressions with '=' between them, as --observe and --report take.</summary>
internal static partial class Equation
{
    /// <summary>Splits at the first '=' that is outside brackets and comparisons. Without one, the text is both sides.</summary>
    public static (string Left, string Right) Split(string text) =>
        EqualsSign().Matches(text).FirstOrDefault(sign => Brackets.AreClosed(text.AsSpan(0, sign.Index))) is { Index: var at }
            ? (text[..at].Trim(), text[(at + 1)..].Trim())
            : (text.Trim(), text.Trim());

    [GeneratedRegex("(?<![<>=!])=(?!=)")]
    private static partial Regex EqualsSign();
}
