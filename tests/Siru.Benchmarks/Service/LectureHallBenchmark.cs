using System.CommandLine;
using System.Diagnostics;
using Siru.Client;
using Siru.V1;

namespace Siru.Benchmarks.Service;

internal static class LectureHallBenchmark
{
    private const int Students = 300;
    private const int SamplesPerSecond = 200;
    private const int PhaseSeconds = 10;
    private const int LectureSeconds = 5 + (2 * PhaseSeconds);

    public static Command Create()
    {
        var command = new Command(
            "hall", $"{Students} paced streams on one server, and a slider among them, without and with a sweep.");
        command.SetAction(_ => RunAsync());
        return command;
    }

    private static async Task<int> RunAsync()
    {
        using var server = await Probes.StartServerAsync();
        using var lecturer = new SiruClient(server.Address);
        await SlideAsync(lecturer, 2);
        var students = Task.WhenAll(Enumerable.Range(0, Students).Select(seat => WatchAsync(server.Address, seat)));
        await SlideAsync(lecturer, 2);
        var before = server.Child.Process.TotalProcessorTime;
        Console.WriteLine($"first sample among {Students} streams: {(await SlideAsync(lecturer, PhaseSeconds)).Spread()}");
        var used = server.Child.Process.TotalProcessorTime - before;
        Console.WriteLine($"the server used {used.TotalSeconds / PhaseSeconds:F2} of a processor for that");

        using var stop = new CancellationTokenSource();
        var sweep = SweepAsync(server.Address, stop.Token);
        Console.WriteLine($"and during a sweep: {(await SlideAsync(lecturer, PhaseSeconds)).Spread()}");
        await stop.CancelAsync();

        var watched = await students;
        var (received, expected) = (
            watched.Sum(student => student.Samples), Students * ((LectureSeconds * SamplesPerSecond) + 1));
        Console.WriteLine($"the sweep delivered {await sweep} members meanwhile");
        Console.WriteLine(
            $"{received} of {expected} samples arrived in order; longest pause {watched.Max(student => student.Pause):F0} ms");
        Console.WriteLine($"server memory {server.Child.ResidentMegabytes()} MB");
        return received == expected ? 0 : 1;
    }

    // Each student has a connection and a parameter of their own, and no retries that could hide a loss.
    private static async Task<(long Samples, double Pause)> WatchAsync(Uri address, int seat)
    {
        using var client = new SiruClient(address, new() { RetryFor = TimeSpan.Zero });
        var request = Probes.Slider(seat);
        (request.EndTime, request.SampleInterval, request.Pace) = (LectureSeconds, 1.0 / SamplesPerSecond, 1);
        var (samples, pause, last) = (0L, 0.0, 0L);
        await foreach (var message in client.SimulateAsync(request))
        {
            if (message.Chunk?.FirstSample == samples)
            {
                pause = samples == 0 ? 0 : Math.Max(pause, Stopwatch.GetElapsedTime(last).TotalMilliseconds);
                (samples, last) = (samples + (message.Chunk.Values.Count / 4), Stopwatch.GetTimestamp());
            }
        }

        return (samples, pause);
    }

    private static async Task<List<double>> SlideAsync(SiruClient client, int seconds)
    {
        var (times, began) = (new List<double>(), Stopwatch.GetTimestamp());
        using var frames = new PeriodicTimer(TimeSpan.FromMilliseconds(20));
        while (Stopwatch.GetElapsedTime(began).TotalSeconds < seconds && await frames.WaitForNextTickAsync())
        {
            times.Add(await Probes.FirstSampleAsync(client, Probes.Slider(times.Count)));
        }

        return times;
    }

    private static async Task<long> SweepAsync(Uri address, CancellationToken stop)
    {
        using var client = new SiruClient(address);
        var request = new SweepRequest
        {
            Model = new() { Name = "lorenz" },
            Grid = new() { Axes = { new GridAxis { Name = "rho", Low = 25, High = 35, Count = 50_000_000 } } },
        };
        var members = 0L;
        try
        {
            await foreach (var message in client.SweepAsync(request, stop))
            {
                members += (message.Chunk?.Values.Count ?? 0) / 4;
            }
        }
        catch (OperationCanceledException)
        {
            // It is meant to outlast the phase.
        }

        return members;
    }
}
