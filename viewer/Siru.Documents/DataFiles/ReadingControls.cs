using System.Globalization;
using System.Text.RegularExpressions;
using Siru.CaseData;
using Siru.Documents.Controls;
using Siru.Documents.Data;
using Siru.Figures.Description;

namespace Siru.Documents.DataFiles;

/// <summary>
/// The choices that say how to read a file. Each is one of the command's flags, under a name fit for the window.
/// </summary>
/// <param name="feed">The file.</param>
/// <param name="data">The scene's data.</param>
/// <param name="use">Takes the data with another choice.</param>
internal sealed partial class ReadingControls(DataFeed feed, SceneData data, Action<SceneData> use)
{
    private const int LongestMenu = 24;
    private const string Automatic = "automatic";

    private static readonly Option[] Options =
    [
        new("--region", "Region", options => options.Region, (options, text) => options with { Region = text }),
        new("--column", "Column", options => options.Column, (options, text) => options with { Column = text }),
        new(
            "--daily", "Kind of count",
            options => options.Kind?.ToString().ToLowerInvariant(),
            (options, text) => options with { Kind = text is null ? null : Enum.Parse<CountKind>(text, ignoreCase: true) },
            "cumulative", "daily"),
        new("--date-format", "Date format", options => options.DateFormat, (options, text) => options with { DateFormat = text }),
        new("--time-column", "Time column", options => options.TimeColumn, (options, text) => options with { TimeColumn = text }),
        new(
            "--decimal-mark", "Decimal mark",
            options => options.DecimalMark switch { '.' => "point", ',' => "comma", _ => null },
            (options, text) => options with { DecimalMark = text switch { "point" => '.', "comma" => ',', _ => null } },
            "point", "comma"),
        new("--sheet", "Sheet", options => options.Sheet, (options, text) => options with { Sheet = text }),
        new("--encoding", "Encoding", options => options.Encoding, (options, text) => options with { Encoding = text }),
    ];

    private static Option Region => Options[0];

    private static Option Column => Options[1];

    /// <summary>A problem without its advice on flags, and with the control that settles it.</summary>
    public static string Explain(CaseDataException problem)
    {
        var sentences = SentenceEnd().Split(problem.Message)
            .Where((sentence, index) => index == 0 || !Flag().IsMatch(sentence)).Select(InWords);
        return string.Join(' ', sentences) + (Array.Find(Options, option => option.Flag == problem.Flag) is { } settling
            ? $"\nChoose the {settling.Name.ToLowerInvariant()} at the left."
            : "");
    }

    /// <summary>A menu of names, which goes by their first letters if it would be too long.</summary>
    public static List<Choice> Menu(IReadOnlyList<string> names, string? current, Action<string> choose)
    {
        var choices = Choices(names, current, choose);
        return choices.Count <= LongestMenu ? choices : [.. choices
            .GroupBy(choice => StringInfo.GetNextTextElement(choice.Text).ToUpperInvariant())
            .Select(group => new Choice(group.Key) { Children = [.. group] })];
    }

    /// <summary>What is always in view: the region, the column if case counts are read, and whatever settles a problem.</summary>
    public IEnumerable<Setting> Usual(bool readsCounts)
    {
        if (data.Reading is null)
        {
            yield break;
        }

        foreach (var option in Options)
        {
            bool settles = feed.Problem?.Flag == option.Flag && (readsCounts || option != Column);
            var (known, read) = option == Region ? (feed.Regions, feed.Data?.Region)
                : option == Column && readsCounts ? (feed.Columns, feed.Data?.Measure)
                : (option.Values, null);
            var offered = settles && feed.Problem!.Choices.Except(known).Any() ? [.. feed.Problem.Choices.Union(known)] : known;
            if (settles && offered.Count == 0)
            {
                yield return Typed(option);
            }
            else if (settles || (known.Count > 1 && option.Values.Length == 0))
            {
                string? current = read ?? option.Get(data.Reading.Options);
                yield return new Picker(
                    option.Name, current ?? "Choose…", () => Choices(offered, current, text => Set(option, text)))
                {
                    IsSearchable = offered.Count > LongestMenu,
                };
            }
        }
    }

    /// <summary>Every choice, and what the reader had to say.</summary>
    public IEnumerable<Setting> All(bool readsCounts)
    {
        foreach (var option in Options.Where(option => data.Reading is not null && (readsCounts || option != Column)))
        {
            string? current = option.Get(data.Reading!.Options);
            var automatic = new Choice(Automatic, () => Set(option, null), current is null);
            yield return option.Values.Length == 0
                ? Typed(option)
                : new Picker(option.Name, current ?? Automatic, () =>
                    [automatic, .. Menu(option.Values, current, text => Set(option, text))]);
        }

        yield return new Fact("", string.Join("\n\n", feed.Notes.Select(note => InWords(note.Text))));
    }

    private static List<Choice> Choices(IReadOnlyList<string> names, string? current, Action<string> choose) =>
        [.. names.Select(name => new Choice(name, () => choose(name), name == current))];

    private static string InWords(string text) => Flag().Replace(text, match =>
        Array.Find(Options, option => option.Flag == match.Value) is { } option ? $"“{option.Name}”" : match.Value[2..]);

    [GeneratedRegex(@"(?<=[.?]) (?=[A-Z])")]
    private static partial Regex SentenceEnd();

    [GeneratedRegex(@"(?<=^| )--[a-z][a-z-]+")]
    private static partial Regex Flag();

    private Entry Typed(Option option) => new(option.Name, option.Get(data.Reading!.Options) ?? "", text =>
    {
        Set(option, string.IsNullOrWhiteSpace(text) ? null : text.Trim());
        return true;
    })
    {
        Placeholder = Automatic,
    };

    private void Set(Option option, string? text) =>
        use(data with { Reading = data.Reading! with { Options = option.Set(data.Reading.Options, text) } });

    private sealed record Option(
        string Flag, string Name, Func<DataOptions, string?> Get, Func<DataOptions, string?, DataOptions> Set,
        params string[] Values);
}
