using System.Text.RegularExpressions;
using Siru.CaseData.Cells;
using Siru.CaseData.Selection;
using Siru.Naming;

namespace Siru.CaseData;

/// <summary>
/// Expressions of a table's columns, such as "Confirmed - Deaths". A column's name may hold anything, so each is replaced by
/// a plain one that the model language can read.
/// </summary>
public sealed class ColumnExpressions(IReadOnlyList<string> columns)
{
    private const string NumberOrFunction = @"(?<other>[0-9.]+(e[-+]?[0-9]+)?|\w+\s*\(|(and|or|not|pi|π)\b)";
    private const string NamePart = @"[\w₀-₉]";

    private readonly List<string> _used = [];

    /// <summary>The columns that the rewritten expressions use.</summary>
    public IReadOnlyList<string> Used => _used;

    /// <summary>The plain name of <c>Used[index]</c>.</summary>
    public static string NameOf(int index) => $"column{index + 1}";

    /// <summary>
    /// Names match as a model's do, and also in any case, longest first, with or without quotes; a space and an underscore
    /// are alike.
    /// </summary>
    public string Rewrite(string expression)
    {
        var names = columns.Where(name => !NumberText.Read(name).IsNumber)
            .SelectMany(name => new[] { name, Spelling.Canonical(name) }).Distinct().OrderByDescending(name => name.Length)
            .Select(name => Regex.Escape(name.Replace('_', ' ')).Replace(@"\ ", "[ _]", StringComparison.Ordinal));
        var pattern = $@"[""'`]?(?<column>{string.Join('|', names.Append("(?!)"))})(?!{NamePart})[""'`]?"
            + $@"|{NumberOrFunction}|[""'`](?<column>[^""'`]+)[""'`]|{NamePart}+";
        return Regex.Replace(expression, pattern, Replace, RegexOptions.IgnoreCase | RegexOptions.CultureInvariant);
    }

    private string Replace(Match match)
    {
        if (match.Groups["other"].Success)
        {
            return match.Value;
        }

        var written = match.Groups["column"] is { Success: true } column ? column.Value : match.Value;
        var name = MeasureChoice.NameAmong(columns, written);
        if (!_used.Contains(name))
        {
            _used.Add(name);
        }

        return $" {NameOf(_used.IndexOf(name))} ";
    }
}
