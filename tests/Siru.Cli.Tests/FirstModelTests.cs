using System.Text.Json;
using System.Text.Json.Nodes;
using Siru.Testing;

namespace Siru.Cli.Tests;

/// <summary>
/// Whole commands as a stranger would give them, with answers from closed forms and SciPy: inputs of the kinds that invite a
/// wrong
/// answer, and models of the standard texts. A case that names nothing for standard error to say must draw no warning.
/// </summary>
public sealed class FirstModelTests
{
    private static readonly Case[] All =
    [
        .. new[] { "wrong-answers.json", "textbook-models.json", "structured-models.json" }.SelectMany(
            file => JsonSerializer.Deserialize<Case[]>(File.ReadAllText(Repository.Reference(file)), JsonSerializerOptions.Web)!),
    ];

    public static TheoryData<string> Names() => [.. All.Select(each => each.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public async Task Command_OnAStrangersModel_GivesTheRightAnswer(string name)
    {
        var expected = All.Single(each => each.Name == name);
        using var folder = new TemporaryFolder();
        var paths = expected.Files.ToDictionary(file => file.Key, file => folder.Write(file.Key, file.Value));

        var result = await SiruCommand.RunAsync([.. expected.Args.Select(word => paths.GetValueOrDefault(word, word))]);

        Assert.True(expected.Exit == result.ExitCode, $"Exit code {result.ExitCode}: {result.Error}");
        Assert.Contains(expected.Says ?? "", result.Error, StringComparison.Ordinal);
        Assert.True(expected.Says is not null || !result.Error.Contains("warning", StringComparison.Ordinal), result.Error);
        foreach (var (key, value) in expected.Values ?? [])
        {
            var found = expected.Args.Contains("--json") ? At(JsonNode.Parse(result.Output)!, key) : result.Rows()[^1][key];
            Assert.True(
                Math.Abs(found - value) <= (expected.Rtol * Math.Abs(value)) + expected.Atol, $"{key} is {found}, not {value}.");
        }
    }

    /// <summary>The number at a path such as parameters/k, or the length of the list or object there.</summary>
    private static double At(JsonNode root, string path) =>
        path.Split('/').Aggregate(root, (node, key) => (node is JsonArray ? node[int.Parse(key, null)] : node[key])!) switch
        {
            JsonArray list => list.Count,
            JsonObject keys => keys.Count,
            var number => (double)number,
        };

    private sealed record Case(
        string Name,
        Dictionary<string, string> Files,
        string[] Args,
        Dictionary<string, double>? Values,
        string? Says,
        int Exit,
        double Rtol = 1e-5,
        double Atol = 0);
}
