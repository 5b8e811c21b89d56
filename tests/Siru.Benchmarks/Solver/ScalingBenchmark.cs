using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using Siru.Testing;

namespace Siru.Benchmarks.Solver;

/// <summary>Whole commands at one and at ten times the size, with their output thrown away.</summary>
internal static class ScalingBenchmark
{
    private static readonly string[] Sizes = ["members", "samples", "states"];

    public static Command Create()
    {
        var only = new Argument<string[]>("SIZE") { Description = "What to make larger; each in turn if none is named." };
        only.AcceptOnlyFromAmong(Sizes);
        var command = new Command("scaling", "Time and peak memory at ten times the members, samples and states.") { only };
        command.SetAction(async (parsed, _) =>
        {
            Table.Header("command", "size", "time", "peak memory", "ten times the size", "peak memory", "time ratio");
            foreach (var size in parsed.GetValue(only) is { Length: > 0 } named ? named : Sizes)
            {
                await (size switch
                {
                    "members" => CompareAsync("sweep siru --vary mu=0.05:0.3:{0}", 500_000),
                    "samples" => CompareAsync("run lorenz --every 0.01 --to {0}", 20_000),
                    _ => CompareAsync("run chain-{0}.siru --to 5 --every 1 --output 'u[1]'", 10_000, StructuredModels.Ripples),
                });
            }
        });
        return command;
    }

    private static async Task CompareAsync(string command, int size, Func<int, string>? chain = null)
    {
        using var folder = new TemporaryFolder();
        var (small, large) = (await MeasureAsync(size), await MeasureAsync(10 * size));
        Table.Row(
            $"`siru {command.Replace("{0}", "N", StringComparison.Ordinal)}`",
            $"{size:N0}",
            Table.Duration(small.Seconds),
            $"{small.Megabytes} MB",
            Table.Duration(large.Seconds),
            $"{large.Megabytes} MB",
            $"{large.Seconds / small.Seconds:0.0}");

        async Task<(double Seconds, long Megabytes)> MeasureAsync(int count)
        {
            if (chain is not null)
            {
                await File.WriteAllTextAsync(folder.PathOf($"chain-{count}.siru"), chain(count));
            }

            var start = Stopwatch.GetTimestamp();
            var arguments = string.Format(CultureInfo.InvariantCulture, command, count);
            var script = $"cd \"$1\" && /usr/bin/time -f %M dotnet \"$0\" {arguments} >/dev/null";
            var result = await ChildProcess.RunAsync("sh", "-c", script, SiruCommand.Assembly, folder.PathOf("."));
            var seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            return result.ExitCode == 0
                ? (seconds, long.Parse(result.Error.Trim().Split('\n')[^1], CultureInfo.InvariantCulture) / 1024)
                : throw new InvalidOperationException(result.Error);
        }
    }
}
