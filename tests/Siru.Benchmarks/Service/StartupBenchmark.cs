using System.CommandLine;
using System.Diagnostics;
using Siru.Testing;

namespace Siru.Benchmarks.Service;

internal static class StartupBenchmark
{
    private const int Rounds = 15;

    public static Command Create()
    {
        var command = new Command("startup", "The wall time of short commands, from the start of the process to its exit.");
        command.SetAction(_ => RunAsync());
        return command;
    }

    private static async Task RunAsync()
    {
        using var server = await Probes.StartServerAsync();
        foreach (var line in new[] { "--version", "models", "run lorenz", $"run lorenz --server {server.Url}" })
        {
            var times = new List<double>();
            for (var round = 0; round < Rounds; round++)
            {
                var began = Stopwatch.GetTimestamp();
                var result = await SiruCommand.RunAsync(line.Split(' '));
                times.Add(
                    result.ExitCode == 0 ? Stopwatch.GetElapsedTime(began).TotalSeconds : throw new IOException(result.Error));
            }

            Console.WriteLine($"siru {line}: median {times.Percentile(50):F3} s, least {times.Min():F3} s");
        }
    }
}
