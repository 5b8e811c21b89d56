using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Siru.Client;
using Siru.Documents.Scenes;

namespace Siru.Documents.SceneFiles;

/// <summary>Words what is wrong in a scene file, with its line and its key.</summary>
internal static partial class SceneFaults
{
    // The fields of a request whose key in a scene is not simply their own name.
    private static readonly Dictionary<string, string> Keys = new()
    {
        ["start_time"] = "from",
        ["end_time"] = "to",
        ["sample_interval"] = "every",
        ["relative_tolerance"] = "rtol",
        ["absolute_tolerance"] = "atol",
        ["horizon_days"] = "horizon",
    };

    /// <summary>Text that is not JSON. The key is the last that came before the fault, if it is on the same line.</summary>
    public static string OfSyntax(JsonException failure, JsonPlace file)
    {
        var last = file.Values().LastOrDefault();
        string text = file.Text.Split('\n').ElementAtOrDefault((int)(failure.LineNumber ?? 0)) ?? "";
        bool isKnown = last.Line == failure.LineNumber + 1 && last.Path.Length > 0;
        return $"{file.Name}: {(failure.LineNumber is { } line ? $"line {line + 1}: " : "")}{(isKnown ? $"{last.Path}: " : "")}"
            + Plain(failure) + (isKnown && MisspeltNumber().IsMatch(text) ? " A number is written as 0.3 or 1e-6." : "");
    }

    /// <summary>A key or a value that a scene cannot have.</summary>
    public static string OfValue(JsonException failure, JsonPlace scene) =>
        $"{scene.Of(QuotedKey().Replace(failure.Path ?? "", ".$1").TrimStart('$', '.'))}: {Plain(failure)}";

    /// <summary>A scene's own faults, a line for each. Each names its key in quotes, or its panel.</summary>
    public static string Of(Scene scene, JsonPlace place)
    {
        var overflows = place.Values().Where(value => double.IsInfinity(value.Number ?? 0) && value.Path != "to")
            .Select(value => $"{place.Of(value.Path)}: this number is too large.");
        return string.Join('\n', overflows.Concat(scene.Faults().Select(fault => $"{Where(Subject().Match(fault))}: {fault}.")));

        string Where(Match subject) => subject.Groups["panel"] is { Success: true } panel
            ? place.Of($"panels[{int.Parse(panel.Value, CultureInfo.InvariantCulture) - 1}]")
            : (subject.Success ? place.OfKey(subject.Groups["key"].Value) : null) ?? place.Of("");
    }

    /// <summary>Where a scene's file gives what the server has refused. Null if it does not.</summary>
    public static string? PlaceOf(FieldViolation violation, Slide slide)
    {
        string field = violation.Field.Split('[')[0].Split('.')[^1];
        return field == "text" ? null
            : (slide.Origin ?? slide).Place?.OfKey(Keys.GetValueOrDefault(field) ?? CamelCase(field));

        static string CamelCase(string name) => Underscore().Replace(name, match => match.Groups[1].Value.ToUpperInvariant());
    }

    /// <summary>The serializer's complaint without the names of types.</summary>
    private static string Plain(JsonException failure)
    {
        string text = failure.Message;
        string wanted = Says("System.Double") ? " It takes a number such as 0.3, without quotes."
            : Says("System.Int32") ? " It takes a whole number."
            : "";
        return Says("could not be mapped") ? "there is no such key."
            : Says("discriminator") ? "there is no such kind of scene."
            : MissingKeys().Match(text) is { Success: true } match ? $"{match.Groups[1].Value} is missing."
            : Says("could not be converted") || Says("null values") ? $"this is not a value that it can have.{wanted}"
            : text.Split([" Path:", " LineNumber:"], StringSplitOptions.None)[0];

        bool Says(string words) => text.Contains(words, StringComparison.Ordinal);
    }

    [GeneratedRegex(@"missing required properties[^:]*: (.*?)\.")]
    private static partial Regex MissingKeys();

    [GeneratedRegex(@":\s*-?(\d+[,/]\d|\.\d|\+\d|\d+\.\D)")]
    private static partial Regex MisspeltNumber();

    [GeneratedRegex(@"\['(.*?)'\]")]
    private static partial Regex QuotedKey();

    [GeneratedRegex(@"^panel (?<panel>\d+)|""(?<key>\w+)""")]
    private static partial Regex Subject();

    [GeneratedRegex("_(.)")]
    private static partial Regex Underscore();
}
