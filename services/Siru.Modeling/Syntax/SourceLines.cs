namespace Siru.Modeling.Syntax;

internal static class SourceLines
{
    /// <summary>The lines of a text with any line ending, less its byte order mark.</summary>
    public static string[] Split(string text) =>
        text.TrimStart('\uFEFF').Replace("\r\n", "\n").Split('\n', '\r', '\u0085', '\u2028', '\u2029');

    /// <summary>The first block of comment lines, if nothing comes before it, as one paragraph.</summary>
    public static string OpeningComment(string[] lines) => string.Join(
        ' ',
        lines.Select(line => line.Trim())
            .SkipWhile(line => line.Length == 0)
            .TakeWhile(line => line.StartsWith('#'))
            .Select(line => line.Trim('#', ' ', '\t'))
            .Where(line => line.Any(char.IsLetterOrDigit)));
}
