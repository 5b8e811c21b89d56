using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using Siru.Testing;

namespace Siru.Benchmarks.Solver;

/// <summary>Whole commands at one and at ten times the size, with their output thrown away.</summary>
internal static class ScalingBenchmark
{
    public static Command Create()
    {
        var command = new Command("scaling", "Time and peak memory at ten times the members and the samples.");
        command.SetAction(async (_, _) =>
        {
            Table.Header("command", "size", "time", "peak memory", "ten times the size", "peak memory", "time ratio");
            await CompareAsync("sweep siru --vary mu=0.05:0.3:{0}", 500_000);
            await CompareAsync("run lorenz --every 0.01 --to {0}", 20_000);
        });
        return command;
    }

    private static async Task CompareAsync(string command, int size)
    {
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
            var start = Stopwatch.GetTimestamp();
            var arguments = string.Format(CultureInfo.InvariantCulture, command, count);
            var result = await ChildProcess.RunAsync(
                "sh", "-c", $"/usr/bin/time -f %M dotnet \"$0\" {arguments} >/dev/null", SiruCommand.Assembly);
            var seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            return result.ExitCode == 0
                ? (seconds, long.Parse(result.Error.Trim().Split('\n')[^1], CultureInfo.InvariantCulture) / 1024)
                : throw new InvalidOperationException(result.Error);
        }
    }
}
