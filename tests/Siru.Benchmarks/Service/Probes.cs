using System.Diagnostics;
using Siru.Client;
using Siru.Testing;
using Siru.V1;

namespace Siru.Benchmarks.Service;

/// <summary>What the service's benchmarks measure with.</summary>
internal static class Probes
{
    public static Task<ServerProcess> StartServerAsync() => ServerProcess.StartAsync(arguments: ["--log-level", "warning"]);

    /// <summary>A run of Lorenz as a slider would ask for it.</summary>
    public static SimulateRequest Slider(int position) =>
        new() { Model = new() { Name = "lorenz" }, Values = { ["rho"] = 20 + (position % 100 / 10.0) }, EndTime = 10 };

    /// <summary>The milliseconds from making a call to its first sample. The rest of the run is read, but not timed.</summary>
    public static async Task<double> FirstSampleAsync(SiruClient client, SimulateRequest request)
    {
        var began = Stopwatch.GetTimestamp();
        double? first = null;
        await foreach (var message in client.SimulateAsync(request))
        {
            first ??= message.Chunk is null ? null : Stopwatch.GetElapsedTime(began).TotalMilliseconds;
        }

        return first!.Value;
    }

    public static double Percentile(this IReadOnlyList<double> values, int percent) =>
        values.Order().ElementAt((int)Math.Ceiling(values.Count * percent / 100.0) - 1);

    public static string Spread(this IReadOnlyList<double> times) =>
        $"median {times.Percentile(50):F1} ms, 99th percentile {times.Percentile(99):F1} ms ({times.Count} calls)";

    public static long ResidentMegabytes(this ChildProcess child)
    {
        child.Process.Refresh();
        return child.Process.WorkingSet64 >> 20;
    }
}
