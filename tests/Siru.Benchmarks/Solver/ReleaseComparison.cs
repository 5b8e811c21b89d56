using System.Diagnostics;
using Siru.Testing;

namespace Siru.Benchmarks.Solver;

/// <summary>Whole commands on one core, in this build of siru and in another.</summary>
internal static class ReleaseComparison
{
    private const int Rounds = 3;

    public static void Header() =>
        Table.Header("whole command", "target", "this build", "the other", "ratio", "ratio beyond start-up");

    /// <summary>Runs a verb on a model's text, with options, in both builds.</summary>
    public static async Task CompareAsync(string title, string target, string other, string verb, string text, string options)
    {
        using var folder = new TemporaryFolder();
        var (model, idle) = (folder.PathOf("model.siru"), folder.PathOf("idle.siru"));
        await File.WriteAllTextAsync(model, text);
        await File.WriteAllTextAsync(idle, "x' = 0\nx(0) = 0");
        string[] command = [verb, model, .. options.Split(' ')];
        var (ours, theirs) = (await TimeAsync(SiruCommand.Assembly, command), await TimeAsync(other, command));
        if (ours.Answer.Length != theirs.Answer.Length
            || ours.Answer.Zip(theirs.Answer).Any(pair => !(Math.Abs(pair.First - pair.Second) < 1e-6)))
        {
            throw new InvalidOperationException($"The two builds do not agree on {title}.");
        }

        string[] nothing = ["run", idle, "--to", "1", "--every", "1"];
        var ourWork = ours.Seconds - (await TimeAsync(SiruCommand.Assembly, nothing)).Seconds;
        var theirWork = theirs.Seconds - (await TimeAsync(other, nothing)).Seconds;
        Table.Row(
            title,
            target,
            Table.Duration(ours.Seconds),
            Table.Duration(theirs.Seconds),
            $"{theirs.Seconds / ours.Seconds:0.0}x",
            ourWork > 0 ? $"{theirWork / ourWork:0.0}x" : "within the noise");
    }

    private static async Task<Timed> TimeAsync(string assembly, string[] arguments)
    {
        var runs = new List<Timed>();
        for (var round = 0; round < Rounds; round++)
        {
            var start = Stopwatch.GetTimestamp();
            var result = await ChildProcess.RunAsync("taskset", ["-c", "0", "dotnet", assembly, .. arguments]);
            var seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            runs.Add(result.ExitCode == 0
                ? new(seconds, [.. result.Rows().SelectMany(row => row.Values)])
                : throw new InvalidOperationException(result.Error));
        }

        return runs.MinBy(run => run.Seconds)!;
    }
}
