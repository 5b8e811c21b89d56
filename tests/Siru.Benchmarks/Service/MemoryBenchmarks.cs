using System.CommandLine;
using Siru.Client;
using Siru.Testing;

namespace Siru.Benchmarks.Service;

internal static class MemoryBenchmarks
{
    public static Command ManyModels()
    {
        var command = new Command("many-models", "A server's memory while it compiles and runs 10,000 different models.");
        command.SetAction(_ => ManyModelsAsync());
        return command;
    }

    public static Command Endless()
    {
        var command = new Command("endless", "The memory of a server and of `siru run --to inf` over a minute at full speed.");
        command.SetAction(_ => EndlessAsync());
        return command;
    }

    private static async Task ManyModelsAsync()
    {
        using var server = await Probes.StartServerAsync();
        using var client = new SiruClient(server.Address);
        for (var model = 1; model <= 10_000; model++)
        {
            var text = $"x' = y\ny' = -x - y/{model} + sin({model} x)/{model + 1}\nx(0) = 1\ny(0) = 0";
            await Probes.FirstSampleAsync(client, new() { Model = new() { Text = text }, EndTime = 0.01, SampleInterval = 0.01 });
            if (model % 1000 == 0)
            {
                Console.WriteLine($"{model,6} models: {server.Child.ResidentMegabytes()} MB");
            }
        }
    }

    private static async Task EndlessAsync()
    {
        using var server = await Probes.StartServerAsync();
        using var run = SiruCommand.Start(["run", "lorenz", "--to", "inf", "--server", server.Url]);
        var (buffer, rows) = (new byte[1 << 16], 0L);
        for (var seconds = 10; seconds <= 60; seconds += 10)
        {
            for (var until = Environment.TickCount64 + 10_000; Environment.TickCount64 < until;)
            {
                var length = await run.Process.StandardOutput.BaseStream.ReadAtLeastAsync(buffer, 1);
                rows += buffer.AsSpan(0, length).Count((byte)'\n');
            }

            Console.WriteLine(
                $"{seconds} s, {rows} rows: server {server.Child.ResidentMegabytes()} MB, client {run.ResidentMegabytes()} MB");
        }
    }
}
