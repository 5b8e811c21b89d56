using System.CommandLine;
using System.Diagnostics;
using Siru.Benchmarks.Service;
using Siru.Testing;

namespace Siru.Benchmarks.Analysis;

internal static class LargeFileBenchmark
{
    private const int Counties = 5000;
    private const int States = 50;

    public static Command Create()
    {
        var command = new Command(
            "large-file", "The time and memory of siru data on a generated table, and on one ten times as long.");
        command.SetAction(_ => RunAsync());
        return command;
    }

    private static async Task RunAsync()
    {
        using var folder = new TemporaryFolder();
        foreach (var days in new[] { 110, 1100 })
        {
            var path = folder.PathOf("counties.csv");
            File.WriteAllLines(path, Rows(days).Prepend("date,county,state,fips,cases,deaths"));
            var (began, peak) = (Stopwatch.GetTimestamp(), 0L);
            using var siru = SiruCommand.Start(["data", path, "--region", "State 7"]);
            var finishing = siru.FinishAsync();
            while (await Task.WhenAny(finishing, Task.Delay(20)) != finishing)
            {
                peak = Math.Max(peak, Resident(siru));
            }

            Console.WriteLine($"{new FileInfo(path).Length / 1e6:F0} MB: {(await finishing).Lines.Length - 1} days in "
                + $"{Stopwatch.GetElapsedTime(began).TotalSeconds:F1} s, at most {peak} MB resident");
        }
    }

    private static long Resident(ChildProcess child)
    {
        try
        {
            return child.ResidentMegabytes();
        }
        catch (InvalidOperationException)
        {
            // It has just exited.
            return 0;
        }
    }

    private static IEnumerable<string> Rows(int days) =>
        from day in Enumerable.Range(0, days)
        from county in Enumerable.Range(0, Counties)
        select $"{new DateOnly(2020, 1, 1).AddDays(day):O},County {county},State {county % States},"
            + $"{10000 + county},{day * (county + 1)},{day}";
}
