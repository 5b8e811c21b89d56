using System.Text.RegularExpressions;

namespace Siru.Figures.Description;

/// <summary>Names as they would stand on a blackboard: chi2 as χ₂.</summary>
internal static partial class Symbols
{
    private const string Letters = "αβγδεζηθικλμνξπρστφχψωΓΔΘΛΣΦΨΩ";
    private const string Spellings = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
        + "phi chi psi omega Gamma Delta Theta Lambda Sigma Phi Psi Omega";

    private static readonly Dictionary<string, char> Greek = Spellings.Split(' ').Zip(Letters).ToDictionary();

    /// <summary>Rewrites every name in a text.</summary>
    public static string Typeset(string text) => Name().Replace(text, match =>
    {
        string stem = match.Groups[1].Value;
        bool isGreek = Greek.TryGetValue(stem, out char letter);
        return isGreek || stem.Length == 1
            ? (isGreek ? letter : stem[0]) + string.Concat(match.Groups[2].Value.Select(digit => (char)('₀' + digit - '0')))
            : match.Value;
    });

    /// <summary>Rewrites the names and the signs of a formula.</summary>
    public static string Equation(string text) => Sign().Replace(Typeset(text), match => match.Value switch
    {
        "<->" => "⇄",
        "->" => "→",
        "<=" => "≤",
        ">=" => "≥",
        "^2" => "²",
        "^3" => "³",
        "*" => "·",
        "-" => "−",
        "'" => "′",
        _ => match.Value,
    });

    [GeneratedRegex(@"<?->|<=|>=|\^[23](?![\d.eE^])|\*+|-|'")]
    private static partial Regex Sign();

    [GeneratedRegex(@"\b(\p{L}+)([0-9]*)\b")]
    private static partial Regex Name();
}
