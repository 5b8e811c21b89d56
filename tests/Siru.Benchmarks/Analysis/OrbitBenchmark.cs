using System.CommandLine;
using System.Diagnostics;
using Siru.Benchmarks.Service;
using Siru.Client;
using Siru.V1;

namespace Siru.Benchmarks.Analysis;

internal static class OrbitBenchmark
{
    private static readonly (string Title, int Calls, TraceOrbitDiagramRequest Request)[] Diagrams =
    [
        ("logistic map, 2,000 columns of points", 40, Of("logistic-map", "r", 2.5, 4, 2000, rows: 0)),
        ("logistic map, 2,000 by 1,000 counts", 40, Of("logistic-map", "r", 2.5, 4, 2000, rows: 1000)),
        ("logistic map, zoomed 50 times", 10, new(Of("logistic-map", "r", 3.84, 3.87, 2000, rows: 1000))
        {
            Window = new() { Low = 0.49, High = 0.51 },
        }),
        ("Rössler, 1,000 by 1,000 counts of maxima", 4, Of("rossler", "c", 2, 12, 1000, rows: 1000)),
    ];

    public static Command Create()
    {
        var command = new Command("orbits", "The time of a whole orbit diagram, on a warm server.");
        command.SetAction(_ => RunAsync());
        return command;
    }

    private static TraceOrbitDiagramRequest Of(string model, string name, double low, double high, int columns, int rows) => new()
    {
        Model = new() { Name = model },
        Vary = new() { Name = name, Low = low, High = high, Count = columns },
        RowCount = rows,
    };

    private static async Task RunAsync()
    {
        using var server = await Probes.StartServerAsync();
        using var client = new SiruClient(server.Address);
        foreach (var (title, calls, request) in Diagrams)
        {
            var (times, bytes, processor) = (new List<double>(), 0, TimeSpan.Zero);
            for (var call = 0; call < 2 * calls; call++)
            {
                processor = call == calls ? server.Child.Process.TotalProcessorTime : processor;
                var began = Stopwatch.GetTimestamp();
                bytes = (await client.TraceOrbitDiagramAsync(request).ToListAsync()).Sum(message => message.CalculateSize());
                times.Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
            }

            processor = (server.Child.Process.TotalProcessorTime - processor) / calls;
            Console.WriteLine($"{title}: first call {times[0]:F0} ms, then {times[calls..].Spread()}; "
                + $"{processor.TotalMilliseconds:F0} ms of the server's processor, {bytes / 1000} kB");
        }
    }
}
