using System.CommandLine;
using System.Diagnostics;
using Siru.Benchmarks.Service;
using Siru.Client;
using Siru.V1;

namespace Siru.Benchmarks.Analysis;

internal static class PlaneBenchmark
{
    private const int Warmup = 60;
    private const int Pans = 100;

    private static readonly (string Model, string X, double Left, double Right, string Y, double Bottom, double Top)[] Windows =
    [
        ("lotka-volterra", "x", -10, 400, "y", -5, 90),
        ("competing-species", "x", -0.1, 1.5, "y", -0.1, 1.5),
        ("pendulum", "theta", -10, 10, "omega", -10, 10),
        ("sir", "S", 0, 1000, "I", -10, 200),
    ];

    public static Command Create()
    {
        var command = new Command("plane", "The time of one AnalyzePlane call while a window is panned, on a warm server.");
        command.SetAction(_ => RunAsync());
        return command;
    }

    private static async Task RunAsync()
    {
        using var server = await Probes.StartServerAsync();
        using var client = new SiruClient(server.Address);
        foreach (var (model, x, left, right, y, bottom, top) in Windows)
        {
            var times = new List<double>();
            for (var pan = 0; pan < Warmup + Pans; pan++)
            {
                var shift = (right - left) * pan / 2000;
                var request = new AnalyzePlaneRequest
                {
                    Model = new() { Name = model },
                    X = new() { Name = x, Range = new() { Low = left - shift, High = right - shift } },
                    Y = new() { Name = y, Range = new() { Low = bottom, High = top } },
                };
                var began = Stopwatch.GetTimestamp();
                await client.AnalyzePlaneAsync(request);
                times.Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
            }

            Console.WriteLine($"{model}: first call {times[0]:F0} ms, then {times[Warmup..].Spread()}");
        }
    }
}
