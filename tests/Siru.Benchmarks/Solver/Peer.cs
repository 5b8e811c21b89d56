using System.Globalization;
using Siru.Testing;

namespace Siru.Benchmarks.Solver;

/// <summary>The least time of a run, and its answer.</summary>
internal sealed record Timed(double Seconds, double[] Answer);

/// <summary>Another solver, as a program that prints a time and an answer for each tolerance.</summary>
internal sealed class Peer(string name, string source, TemporaryFolder folder, params string[] libraries)
{
    private readonly string _source = Path.Combine(Repository.Root, "tests", "Siru.Benchmarks", "Peers", source);

    public string Name { get; } = name;

    public async Task<Timed[]> RunAsync(string problem, IEnumerable<double> tolerances)
    {
        string[] arguments = [problem, .. tolerances.Select(tolerance => tolerance.ToString("R", CultureInfo.InvariantCulture))];
        var result = Path.GetExtension(_source) switch
        {
            ".py" => await RunAsync("/usr/bin/python3", [_source, .. arguments]),
            ".R" => await RunAsync("Rscript", [_source, .. arguments]),
            _ => await RunAsync(await BuildAsync(), arguments),
        };
        return [.. result.Lines
            .Select(line => Array.ConvertAll(line.Trim().Split(' '), text => double.Parse(text, CultureInfo.InvariantCulture)))
            .Select(numbers => new Timed(numbers[0], numbers[1..]))];
    }

    private async Task<string> BuildAsync()
    {
        var program = folder.PathOf(Path.GetFileNameWithoutExtension(_source));
        if (!File.Exists(program))
        {
            await RunAsync("g++", ["-O3", "-march=native", "-o", program, _source, .. libraries]);
        }

        return program;
    }

    private async Task<ProcessResult> RunAsync(string program, string[] arguments)
    {
        var result = await ChildProcess.RunAsync(program, arguments);
        return result.ExitCode == 0 ? result : throw new InvalidOperationException(
            $"{Name} failed; docs/performance.md lists the packages that the peers need.\n{result.Error}");
    }
}
