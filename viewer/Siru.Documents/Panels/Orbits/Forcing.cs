using System.Text.RegularExpressions;
using Siru.Documents.Models;

namespace Siru.Documents.Panels.Orbits;

/// <summary>Reads the period of a forcing off a model's equations, as a first entry that the user sees and can change.</summary>
internal static partial class Forcing
{
    /// <summary>The period of the one frequency in sines and cosines of t; null if there are none or several.</summary>
    public static string? PeriodOf(ModelInfo model)
    {
        var frequencies =
            from line in model.IsMap ? [] : model.Description.Equations
            from wave in Wave().Matches(Shifted().Replace(line, "$1 t "))
            from term in wave.Groups[1].Value.Split('+', '-')
            where Time().IsMatch(term)
            select Blanks().Replace(Time().Replace(term, " "), " ").Trim().Replace(" /", "/", StringComparison.Ordinal);
        return frequencies.Distinct().ToList() is [var only] && !Word().Matches(only).Any(word => model.IsState(word.Value))
            ? PeriodAt(only)
            : null;
    }

    private static string PeriodAt(string rate) => (Turn().IsMatch(rate) ? "1" : "2 pi", Turn().Replace(rate, "")) switch
    {
        (var turn, "") => turn,
        ("1", ['/', .. var period]) when IsWord(period) => period.Trim(),
        (var turn, ['/', ..] part) => $"{turn}/(1{part})",
        var (turn, rest) => IsWord(rest) ? $"{turn}/{rest}" : $"{turn}/({rest})",
    };

    private static bool IsWord(string text) => Word().Match(text).Value == text.Trim();

    [GeneratedRegex(@"\b(?:sin|cos)\(([^()]*)\)")]
    private static partial Regex Wave();

    /// <summary>A phase in brackets, as in cos(2 pi (t - peak)/365).</summary>
    [GeneratedRegex(@"([\s*(])\(\s*t\s*[-+][^()]*\)")]
    private static partial Regex Shifted();

    /// <summary>t as a factor.</summary>
    [GeneratedRegex(@"(?<![\p{L}_]\w*|[/^]\s*)t(?!\w|\s*\^)")]
    private static partial Regex Time();

    [GeneratedRegex(@"^2(\.0*)? ?(pi|π)\b ?", RegexOptions.IgnoreCase)]
    private static partial Regex Turn();

    [GeneratedRegex(@"[\s*·]+")]
    private static partial Regex Blanks();

    [GeneratedRegex(@"[\w.]+")]
    private static partial Regex Word();
}
