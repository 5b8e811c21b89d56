using System.Collections.Immutable;
using System.Text.Json.Serialization;
using Siru.CaseData;

namespace Siru.Documents.Data;

/// <summary>A scene's data: the name of a sample, or the numbers themselves, so that a saved scene needs no other file.</summary>
internal sealed record SceneData
{
    /// <summary>The column that a forecast fits.</summary>
    public const string Cumulative = "cumulative";

    /// <summary>The endings by which a file is taken for a table.</summary>
    public static IReadOnlyList<string> Formats { get; } = ["csv", "tsv", "tab", "xlsx", "xls", "gz", "zip"];

    public string? Sample { get; init; }

    /// <summary>The file that the numbers came from. It is a label, and is never opened.</summary>
    public string? Name { get; init; }

    public string? Region { get; init; }

    /// <summary>The file's column from which <see cref="Cumulative"/> was made.</summary>
    public string? Measure { get; init; }

    /// <summary>The population that the file states.</summary>
    public double? Population { get; init; }

    /// <summary>Makes the times days from this date.</summary>
    public DateOnly? Start { get; init; }

    /// <summary>The time of each row; by default 0, 1, 2 and so on.</summary>
    public ImmutableList<double> Times { get; init; } = [];

    /// <summary>A value for each row, or null where it is missing.</summary>
    public ImmutableSortedDictionary<string, ImmutableList<double?>> Columns { get; init; } =
        ImmutableSortedDictionary.Create<string, ImmutableList<double?>>(StringComparer.Ordinal);

    /// <summary>The file to read, for as long as the scene has not been through a scene file.</summary>
    [JsonIgnore]
    public Reading? Reading { get; init; }

    [JsonIgnore]
    public int Count => Columns.Values.FirstOrDefault()?.Count ?? 0;

    [JsonIgnore]
    public string Label => Region ?? KnownSample?.Title ?? Name ?? "data";

    /// <summary>Where the numbers come from, for a footnote.</summary>
    [JsonIgnore]
    public string? Credit => KnownSample?.Credit ?? Name;

    private Sample? KnownSample => CaseData.Sample.All.FirstOrDefault(sample => sample.Name == Sample);

    /// <summary>Whether a name means a table of data rather than a model or a scene.</summary>
    public static bool Names(string location) =>
        IsSample(location) || IsUrl(location) || Formats.Contains(Path.GetExtension(location).TrimStart('.').ToLowerInvariant());

    /// <summary>Data that have yet to be read.</summary>
    public static SceneData At(string location, DataOptions? options = null)
    {
        options ??= new();
        if (SampleAt(location) is { } sample && options.IsUsual())
        {
            return new() { Sample = sample.Name };
        }

        string whole = IsFile(location) ? Path.GetFullPath(location) : location;
        return new() { Name = NameOf(location), Reading = new(whole, options) };
    }

    /// <summary>Why there is nothing to read at a location, where that can be told at once.</summary>
    public static string? Absence(string location) =>
        IsFile(location) && !Path.Exists(location) ? $"There is no file {location}."
        : IsSample(location) && SampleAt(location) is null
            ? $"There is no {location}. The samples are {string.Join(", ", CaseData.Sample.All.Select(each => each.Location))}."
        : null;

    public static SceneData Of(CaseSeries series) => Of(new DataColumns
    {
        Times = [.. series.Days.Select(day => (double)day.Date.DayNumber)],
        HasDates = true,
        Names = [Cumulative],
        Values = [[.. series.Days.Select(day => day.Cumulative)]],
        Region = series.Region,
    }) with
    {
        Measure = series.Column,
        Population = series.Population,
    };

    public static SceneData Of(DataColumns table)
    {
        double zero = table.HasDates ? Math.Floor(table.Times[0]) : 0;
        var times = table.Times.Select(time => time - zero).ToImmutableList();
        return new()
        {
            Region = table.Region,
            Start = table.HasDates ? DateOnly.FromDayNumber((int)zero) : null,
            Times = times.Index().All(row => row.Item == row.Index) ? [] : times,
            Columns = new SceneData().Columns.SetItems(table.Names.Zip(table.Values, (name, values) =>
                KeyValuePair.Create(
                    name, values.Select(value => double.IsFinite(value) ? value : (double?)null).ToImmutableList()))),
        };
    }

    /// <summary>The time of each row; a date is its <see cref="DateOnly.DayNumber"/>.</summary>
    public double[] RowTimes() => [.. (Times.IsEmpty ? Enumerable.Range(0, Count).Select(row => (double)row) : Times)
        .Select(time => time + (Start?.DayNumber ?? 0))];

    /// <summary>A column with NaN where a value is missing.</summary>
    public double[] Values(string column) => [.. Columns[column].Select(value => value ?? double.NaN)];

    /// <summary>Whether a forecast can be made from them.</summary>
    public bool AreCaseCounts() => Start is not null && Times.TrueForAll(double.IsInteger)
        && Times.Distinct().Count() == Times.Count
        && Columns.ContainsKey(Cumulative) && Values(Cumulative).Any(double.IsFinite);

    public IEnumerable<string> Faults()
    {
        if (Sample is not null && KnownSample is null)
        {
            var names = CaseData.Sample.All.Select(each => each.Name);
            yield return $"there is no sample \"{Sample}\", only {string.Join(", ", names)}";
        }

        if (Sample is not null && !Columns.IsEmpty)
        {
            yield return "the data have either a \"sample\" or \"columns\"";
        }

        if (Columns.Values.Any(column => column is null || column.Count != Count) || (!Times.IsEmpty && Times.Count != Count))
        {
            yield return "the data's columns and \"times\" must all be equally long";
        }
        else if (Columns.Values.Any(column => column.Exists(value => value is { } number && double.IsInfinity(number))))
        {
            yield return "the data's values must be finite";
        }
        else if (!Times.TrueForAll(double.IsFinite) || Times.Zip(Times.Skip(1)).Any(pair => pair.First > pair.Second))
        {
            yield return "the data's \"times\" must rise, or repeat for replicates";
        }
        else if (Start is not null && RowTimes().Any(day => day < 0 || day > DateOnly.MaxValue.DayNumber))
        {
            yield return "the data's \"times\" lie beyond the calendar";
        }
    }

    /// <summary>A file's name without its folders, or a URL's without its query, which may hold a secret.</summary>
    private static string NameOf(string location) => location == "-" ? "standard input"
        : IsUrl(location) && Uri.TryCreate(location, UriKind.Absolute, out var url) ? Path.GetFileName(url.AbsolutePath)
        : Path.GetFileName(location);

    private static Sample? SampleAt(string location) => CaseData.Sample.All.FirstOrDefault(sample =>
        string.Equals(sample.Location, location.Replace(' ', '-').Replace('_', '-'), StringComparison.OrdinalIgnoreCase));

    private static bool IsFile(string location) => !IsSample(location) && !IsUrl(location) && location != "-";

    private static bool IsSample(string location) =>
        location.StartsWith(CaseData.Sample.Prefix, StringComparison.OrdinalIgnoreCase);

    private static bool IsUrl(string location) =>
        location.StartsWith("http://", StringComparison.OrdinalIgnoreCase)
        || location.StartsWith("https://", StringComparison.OrdinalIgnoreCase);
}
