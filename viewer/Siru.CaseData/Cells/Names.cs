using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Fastenshtein;
using Siru.Naming;

namespace Siru.CaseData.Cells;

/// <summary>Compares names as people do: whatever their case, accents and punctuation.</summary>
internal static partial class Names
{
    /// <summary>The name's words in lower case without accents, with one space between them.</summary>
    public static string Fold(string name)
    {
        var folded = new StringBuilder();
        name = name.AsSpan().ContainsAny("<&\e") ? Markup().Replace(name, " ") : name;
        foreach (var c in Ascii.IsValid(name) ? name : Decompose(name))
        {
            if (char.IsLetterOrDigit(c))
            {
                folded.Append(char.ToLowerInvariant(c));
            }
            else if (char.GetUnicodeCategory(c) != UnicodeCategory.NonSpacingMark && folded is [.., not ' '])
            {
                folded.Append(' ');
            }
        }

        return folded.ToString().TrimEnd().Normalize();
    }

    /// <summary>What the spellings of one label share. Signs count beside digits, where they tell "65+" from "&lt;65".</summary>
    public static string Key(string label) =>
        (label.Any(char.IsDigit) && !label.Contains('\e')) || Fold(label) is not { Length: > 0 } folded
            ? label.ToUpperInvariant()
            : folded;

    /// <summary>
    /// The candidates that the name means: those spelled just so but for case, or else those with the same words in any order,
    /// so that South Korea finds "Korea, South". As in a model, theta finds θ.
    /// </summary>
    public static List<string> Matching(string name, IEnumerable<string> candidates)
    {
        var words = SortedWords(name);
        var alike = candidates.Where(candidate => words.Length > 0 ? SortedWords(candidate) == words : candidate == name)
            .ToList();
        var exact = alike.FindAll(candidate => candidate.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));

        // Signs tell "65+" from "<65", and order tells "1-10" from "10-1".
        return exact.Count > 0 && name.Any(char.IsDigit) ? exact : [.. exact, .. alike.Except(exact)];
    }

    /// <summary>The candidates that the name may be a slip or a short form for, nearest first.</summary>
    public static List<string> Near(string name, IEnumerable<string> candidates)
    {
        var wanted = Fold(name);
        var distance = new Levenshtein(wanted);
        var words = wanted.Split(' ').Where(word => word.Length > 3).ToList();
        return [.. candidates.Distinct()
            .Select(candidate => (Name: candidate, Score: Score(Fold(candidate))))
            .Where(near => near.Score <= Math.Max(2, wanted.Length / 3))
            .OrderBy(near => near.Score)
            .Take(6)
            .Select(near => near.Name)];

        double Score(string other) => Abbreviates(wanted, other) || Abbreviates(other, wanted) ? 1.95
            : Math.Min(distance.DistanceFrom(other), words.Count(other.Contains) is > 0 and var shared ? 1 + (0.9 / shared) : 99);
    }

    /// <summary>Whether a name is another one mistyped, or with something added.</summary>
    public static bool IsSlipFor(string name, string right) =>
        Fold(name).StartsWith(Fold(right) + " ", StringComparison.Ordinal)
        || (right.Length > 4 && Levenshtein.Distance(Fold(name), Fold(right)) <= 2);

    // US, USA and United States of America.
    private static bool Abbreviates(string brief, string full) =>
        brief.Length > 1 && (Initials(full).StartsWith(brief, StringComparison.Ordinal)
            || (full.Length == 3 && full[..2] == brief));

    // What a copy from a web page or a terminal leaves behind.
    [GeneratedRegex(@"</?[a-zA-Z][^<>]*>|&[a-z]+;|\e\[[0-9;]*m")]
    private static partial Regex Markup();

    private static string Initials(string folded) =>
        string.Concat(folded.Split(' ', StringSplitOptions.RemoveEmptyEntries).Where(w => w is not ("of" or "the"))
            .Select(w => w[0]));

    private static string SortedWords(string name) =>
        string.Join(' ', Spelling.Canonical(Fold(name)).Split(' ').Order(StringComparer.Ordinal));

    private static string Decompose(string name) =>
        string.Concat(name.Where(c => !char.IsSurrogate(c) && c < '\uFFFE')).Normalize(NormalizationForm.FormKD);
}
