using System.CommandLine;
using Siru.Benchmarks.Solver;
using Siru.Client;
using Siru.V1;

namespace Siru.Benchmarks.Service;

internal static class LatencyBenchmark
{
    private static readonly string[] Changes = ["slider", "catalogue", "groups"];

    public static Command Create()
    {
        var only = new Argument<string[]>("CHANGE") { Description = "What is changed; each in turn if none is named." };
        only.AcceptOnlyFromAmong(Changes);
        var command = new Command("latency", "The time to a first sample on a warm server: a slider, and edits.") { only };
        command.SetAction((parsed, _) => RunAsync(parsed.GetValue(only) is { Length: > 0 } named ? named : Changes));
        return command;
    }

    private static async Task RunAsync(string[] changes)
    {
        using var server = await Probes.StartServerAsync();
        using var client = new SiruClient(server.Address);
        if (changes.Contains("slider"))
        {
            Console.WriteLine($"slider: {(await MeasureAsync(client, 500, Probes.Slider)).Spread()}");
        }

        if (changes.Contains("catalogue"))
        {
            foreach (var model in (await client.ListModelsAsync()).Models)
            {
                await EditAsync(client, model.Name, (await client.GetModelAsync(model.Name)).Text);
            }
        }

        if (changes.Contains("groups"))
        {
            await EditAsync(client, "SEIR in 100 groups", StructuredModels.Seir, end: 100);
        }
    }

    // Any change to the text is a new model, which is read and compiled afresh.
    private static async Task EditAsync(SiruClient client, string name, string text, double? end = null)
    {
        var times = await MeasureAsync(client, 20, edit =>
        {
            var request = new SimulateRequest { Model = new() { Text = $"{text}\nedit = {edit}" } };
            if (end is not null)
            {
                request.EndTime = end.Value;
            }

            return request;
        });
        Console.WriteLine($"edited {name}: {times.Spread()}");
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
