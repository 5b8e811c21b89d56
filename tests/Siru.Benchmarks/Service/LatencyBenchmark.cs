using System.CommandLine;
using Siru.Client;
using Siru.V1;

namespace Siru.Benchmarks.Service;

internal static class LatencyBenchmark
{
    public static Command Create()
    {
        var command = new Command(
            "latency", "The time to a call's first sample on a warm server: a slider, and an edited model.");
        command.SetAction(_ => RunAsync());
        return command;
    }

    private static async Task RunAsync()
    {
        using var server = await Probes.StartServerAsync();
        using var client = new SiruClient(server.Address);
        Console.WriteLine($"slider: {(await MeasureAsync(client, 500, Probes.Slider)).Spread()}");
        foreach (var model in (await client.ListModelsAsync()).Models)
        {
            // Any change to the text is a new model, which is read and compiled afresh.
            var text = (await client.GetModelAsync(model.Name)).Text;
            var times = await MeasureAsync(client, 20, edit => new() { Model = new() { Text = $"{text}\nedit = {edit}" } });
            Console.WriteLine($"edited {model.Name}: {times.Spread()}");
        }
    }

    // The first fifth again warms the server, and is not counted.
    private static async Task<List<double>> MeasureAsync(SiruClient client, int calls, Func<int, SimulateRequest> request)
    {
        var times = new List<double>();
        for (var call = 0; call < calls + (calls / 5); call++)
        {
            times.Add(await Probes.FirstSampleAsync(client, request(call)));
        }

        return times[^calls..];
    }
}
