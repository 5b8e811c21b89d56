using System.Text.RegularExpressions;

namespace Siru.Cli.Arguments;

/// <summary>Two expressions with '=' between them, as --observe and --report take.</summary>
internal static partial class Equation
{
    /// <summary>Splits at the first '=' that is no part of a comparison. Without one, the text is both sides.</summary>
    public static (string Left, string Right) Split(string text) =>
        EqualsSign().Split(text, 2) is [var left, var right] ? (left.Trim(), right.Trim()) : (text.Trim(), text.Trim());

    [GeneratedRegex("(?<![<>=!])=(?!=)")]
    private static partial Regex EqualsSign();
}
