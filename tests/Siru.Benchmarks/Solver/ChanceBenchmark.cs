using System.CommandLine;
using Siru.Client;
using Siru.Testing;
using Siru.V1;

namespace Siru.Benchmarks.Solver;

internal static class ChanceBenchmark
{
    private const int Runs = 100_000;
    private const string Epidemic = "param beta = 2, gamma = 1, N = 10000\nS -> I: beta S I/N\nI -> R: gamma I\n"
        + "S(0) = N - 1\nI(0) = 1\nR(0) = 0\ntime 0 to 200";

    public static Command Create()
    {
        var command = new Command("chance", "Exact SIR epidemics of 10,000 people on one thread, against C++.");
        command.SetAction(_ => RunAsync());
        return command;
    }

    private static async Task RunAsync()
    {
        using var folder = new TemporaryFolder();
        using var server = await ServerProcess.StartAsync(arguments: ["--threads", "1"]);
        using var client = new SiruClient(server.Address);
        Table.Header("by", "epidemics", "processor time", "against Siru", "mean final size", "peak memory");
        var ours = await SweepAsync(Runs);
        await SweepAsync(10 * Runs);
        foreach (var generator in (string[])["mt19937_64", "xoshiro"])
        {
            var (seconds, answer) = (await new Peer("C++", "gillespie.cpp", folder).RunAsync(generator, [Runs]))[0];
            Table.Row($"C++, {generator}", $"{Runs:N0}", Table.Duration(seconds), $"{seconds / ours:F1}x", $"{answer[0]:F0}", "");
        }

        // The server's whole time counts: reading the model, compiling it, and the quantiles.
        async Task<double> SweepAsync(int runs)
        {
            var (process, before) = (server.Child.Process, server.Child.Process.TotalProcessorTime);
            var messages = await client.SweepAsync(new SweepRequest
            {
                Model = new() { Text = Epidemic },
                Outputs = { "R" },
                Chance = new() { Stochastic = true, Seed = 1, JumpMethod = JumpMethod.Exact },
                RunCount = runs,
                Quantiles = { 0.05, 0.5, 0.95 },
            }).ToListAsync();
            process.Refresh();
            var (seconds, mean) = ((process.TotalProcessorTime - before).TotalSeconds, messages[1].Chunk.Values[0]);
            Table.Row("Siru", $"{runs:N0}", Table.Duration(seconds), "", $"{mean:F0}", $"{process.PeakWorkingSet64 >> 20} MB");
            return seconds;
        }
    }
}
