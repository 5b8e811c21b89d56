using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;
using Siru.Benchmarks.Service;
using Siru.Client;
using Siru.Testing;
using Siru.V1;

namespace Siru.Benchmarks.Bifurcations;

internal static class BifurcationBenchmark
{
    private const int Warmup = 60;
    private const int Moves = 40;

    // Each with a second parameter, which moves as a slider would.
    private static readonly (string Problem, string Slider, double Value)[] Planar =
    [
        ("rosenzweig-macarthur", "m", 0.4),
        ("fitzhugh-nagumo", "a", 0.7),
        ("morris-lecar-homoclinic", "gCa", 4),
        ("ab", "B", 14),
        ("isola", "k", 0.05),
    ];

    public static Command Create()
    {
        var command =
            new Command("bifurcation", "Diagrams and limit cycles on a warm server, and Morris–Lecar against AUTO-07p.");
        command.SetAction(_ => RunAsync());
        return command;
    }

    private static async Task RunAsync()
    {
        using var server = await Probes.StartServerAsync();
        using var client = new SiruClient(server.Address);
        Console.WriteLine("Equilibria while a slider moves");
        foreach (var (problem, slider, value) in Planar)
        {
            var request = RequestOf(problem);
            request.EquilibriaOnly = true;
            await MeasureAsync(problem, server, move =>
            {
                request.Values[slider] = value * (1 + (move / 2000.0));
                return client.TraceDiagramAsync(request).ToListAsync().AsTask();
            });
        }

        Console.WriteLine("Limit cycles while a slider moves");
        var whole = RequestOf("morris-lecar-homoclinic");
        await MeasureAsync("morris-lecar-homoclinic, two cycles", server, move =>
            client.FindCyclesAsync(new() { Model = whole.Model, Values = { ["I"] = 38 + (move / 100.0) } }));

        Console.WriteLine("The whole Morris–Lecar diagram");
        var ours = await MeasureAsync("Siru", server, _ => client.TraceDiagramAsync(whole).ToListAsync().AsTask());
        var found = (await client.TraceDiagramAsync(whole).ToListAsync()).SelectMany(part => part.Branch?.Bifurcations ?? []);
        Console.WriteLine(string.Join('\n', found.Select(point => $"    {point.Kind} at {point.Values[0]:F6}")));
        using var peer = new AutoPeer();
        var (theirs, points) = await peer.RunAsync(Moves);
        Console.WriteLine($"  AUTO-07p: processor {theirs:F1} ms\n{string.Join('\n', points)}");
        Console.WriteLine($"AUTO takes {theirs / ours:F2} times as long");
    }

    private static TraceDiagramRequest RequestOf(string name)
    {
        var problem = JsonNode.Parse(File.ReadAllText(Repository.Reference("bifurcations.json")))!.AsArray()
            .Single(each => (string)each!["name"]! == name)!;
        var range = new Interval { Low = (double)problem["range"]![0]!, High = (double)problem["range"]![1]! };
        return new()
        {
            Model = new() { Text = (string)problem["model"]! },
            Vary = { new VariedParameter { Name = (string)problem["parameter"]!, Range = range } },
        };
    }

    /// <summary>Prints a call's times, and gives the server's processor time for one, in milliseconds.</summary>
    private static async Task<double> MeasureAsync(string name, ServerProcess server, Func<int, Task> call)
    {
        var (times, before) = (new List<double>(), TimeSpan.Zero);
        for (var move = 0; move < Warmup + Moves; move++)
        {
            before = move == Warmup ? Used() : before;
            var began = Stopwatch.GetTimestamp();
            await call(move);
            times.Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
        }

        var each = (Used() - before).TotalMilliseconds / Moves;
        Console.WriteLine($"  {name}: first call {times[0]:F0} ms, then {times[Warmup..].Spread()}; processor {each:F1} ms");
        return each;

        TimeSpan Used()
        {
            server.Child.Process.Refresh();
            return server.Child.Process.TotalProcessorTime;
        }
    }
}
