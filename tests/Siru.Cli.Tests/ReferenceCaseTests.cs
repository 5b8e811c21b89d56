using System.Text.Json;
using Siru.Testing;

namespace Siru.Cli.Tests;

/// <summary>The right answers under tests/reference, through the real command.</summary>
public sealed class ReferenceCaseTests
{
    private static readonly JsonSerializerOptions Json = new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower };

    public static TheoryData<string, string> Cases() =>
    [
        .. new[] { "ode-models.json", "delay-models.json", "hard-cases.json" }
            .SelectMany(file => Read(file).Select(reference => (file, reference.Name))),
    ];

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task Run_ReferenceCase_GivesItsAnswer(string file, string name)
    {
        var reference = Read(file).Single(reference => reference.Name == name);
        using var folder = new TemporaryFolder();

        var result = await SiruCommand.RunAsync(
            ["run", reference.Model ?? folder.Write("case.siru", reference.Text!), .. reference.Args]);

        Assert.True(reference.Exit == result.ExitCode, $"Exit code {result.ExitCode}: {result.Error}");
        Assert.Contains(reference.Stderr, result.Error);
        var rows = result.Rows();
        Assert.Equal(reference.RowCount ?? rows.Count, rows.Count);
        foreach (var expected in reference.Expect)
        {
            var row = Assert.Single(rows, row => Math.Abs(row["t"] - expected["t"]) < 1e-9);
            Assert.All(
                expected,
                cell => Assert.Equal(cell.Value, row[cell.Key], (reference.Rtol * Math.Abs(cell.Value)) + reference.Atol));
        }
    }

    private static Case[] Read(string file) =>
        JsonSerializer.Deserialize<Case[]>(File.ReadAllText(Repository.Reference(file)), Json)!;

    private sealed record Case(
        string Name,
        string? Model,
        string? Text,
        string[] Args,
        Dictionary<string, double>[] Expect,
        double Rtol,
        double Atol,
        int Exit,
        int? RowCount,
        string Stderr = "");
}
