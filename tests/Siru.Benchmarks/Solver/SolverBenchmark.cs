using System.CommandLine;
using System.Diagnostics;
using System.Runtime.Intrinsics.X86;
using Siru.Numerics;
using Siru.Testing;

namespace Siru.Benchmarks.Solver;

/// <summary>The solver against Boost.odeint, SciPy, CVODE and deSolve, on the same problems in the same run.</summary>
internal static class SolverBenchmark
{
    private static readonly string[] Groups =
        ["rk4", "sweep", "single", "scipy", "stiff", "delay", "chain", "band", "lorenz-96", "seir", "written"];

    // These need another build to compare with.
    private static readonly string[] Commands = ["chain-command", "neurons"];

    public static Command Create()
    {
        var only = new Argument<string[]>("GROUP") { Description = "The groups to run; all of them if none is named." };
        only.AcceptOnlyFromAmong([.. Groups, .. Commands]);
        var release = new Option<FileInfo>("--release")
        {
            Description = $"The siru.dll of another build, for {string.Join(" and ", Commands)}.",
        };
        var command = new Command("solver", "Speed against other solvers, on one core.") { only, release.AcceptExistingOnly() };
        command.Validators.Add(parsed =>
        {
            if (parsed.GetResult(release) is null && parsed.Tokens.Any(token => Commands.Contains(token.Value)))
            {
                parsed.AddError("Give --release, the siru.dll to compare with.");
            }
        });
        command.SetAction(async (parsed, _) =>
        {
            var groups = parsed.GetValue(only) is { Length: > 0 } named ? named : [.. Groups, .. Commands];
            await RunAsync(groups);
            if (parsed.GetValue(release) is { } other && groups.Intersect(Commands).Any())
            {
                await CompareCommandsAsync(groups, other.FullName);
            }
        });
        return command;
    }

    private static async Task CompareCommandsAsync(string[] groups, string other)
    {
        ReleaseComparison.Header();
        if (groups.Contains("chain-command"))
        {
            await ReleaseComparison.CompareAsync(
                "the chain of 1,000 states, written out", "5x", other, "run", Problem.WrittenFisher.Text, "--to 5 --every 5");
        }

        if (groups.Contains("neurons"))
        {
            await ReleaseComparison.CompareAsync(
                "20,000 neurons to t = 1000", "4x", other, "sweep", StructuredModels.Neuron, "--vary I=0.5:3:20000 --to 1000");
        }
    }

    private static async Task RunAsync(string[] groups)
    {
        using var folder = new TemporaryFolder();
        var odeint = new Peer("Boost.odeint", "odeint.cpp", folder);
        var cvode = new Peer("CVODE", "cvode.cpp", folder, "-lsundials_cvode");
        var lsoda = new Peer("SciPy LSODA, banded", "lsoda.py", folder);
        Problem[] singles = [Problem.Lorenz, Problem.Named("lotka-volterra", 50), Problem.Named("siru", 100)];
        Console.WriteLine($"Vectors: {(Avx512F.IsSupported ? "AVX-512" : Avx2.IsSupported ? "AVX2" : "128 bits")}");
        if (groups.Contains("rk4"))
        {
            await FixedStepSweepAsync(odeint);
        }

        foreach (var (index, (problem, target, peer, method)) in groups.SelectMany(Comparisons).Index())
        {
            if (index == 0)
            {
                WorkPrecision.Header();
            }

            await WorkPrecision.CompareAsync(problem, target, peer, method);
        }

        IEnumerable<(Problem, string, Peer, Method)> Comparisons(string group) => group switch
        {
            "sweep" => [(Problem.SiruSweep, "3x", odeint, Method.Auto)],
            "single" => singles.SelectMany(
                problem => new[] { (problem, "1x", odeint, Method.Auto), (problem, "", odeint, Method.Tsit5) }),
            "scipy" => singles.Select(problem => (problem, "100x", new Peer("SciPy", "solve_ivp.py", folder), Method.Auto)),
            "stiff" =>
            [
                (Problem.Named("robertson", 1e5), "1x", cvode, Method.Auto),
                (Problem.Named("van-der-pol", 2000) with { Preset = "Stiff" }, "1x", cvode, Method.Auto),
            ],
            "delay" => [(Problem.Named("sir-delay", 54), "30x", new Peer("deSolve", "dede.R", folder), Method.Auto)],
            "chain" => [(Problem.Fisher(1000).WithCompiling(), "1x", lsoda, Method.Auto)],
            "band" => [(Problem.Fisher(1000), "1x", cvode, Method.Auto), (Problem.Fisher(10_000), "1x", cvode, Method.Auto)],
            "lorenz-96" => [(new("lorenz-96", StructuredModels.Lorenz96, End: 1), "1.5x", odeint, Method.Auto)],
            "seir" => [(new("seir-100", StructuredModels.Seir, End: 100), "1.5x", odeint, Method.Auto)],
            "written" =>
            [
                (Problem.WrittenLorenz96, "", odeint, Method.Auto),
                (Problem.WrittenFisher.WithCompiling(), "", lsoda, Method.Auto),
                (Problem.WrittenFisher, "", lsoda, Method.Auto),
            ],
            _ => [],
        };
    }

    private static async Task FixedStepSweepAsync(Peer odeint)
    {
        var problem = Problem.LorenzSweep;
        var theirs = (await odeint.RunAsync(problem.Name, [0]))[0];
        Table.Header("Lorenz, RK4, 32,768 members of 10,000 steps", "ours", odeint.Name, "ratio");
        Report("in the process", Problem.Time(() => problem.Solve(new() { Method = Method.Rk4, Step = 0.001 })));

        var runs = new List<Timed>();
        for (var i = 0; i < 5; i++)
        {
            var start = Stopwatch.GetTimestamp();
            var sweep = "sweep lorenz --vary rho=1:28:32768 --to 10 --method rk4 --step 0.001".Split(' ');
            var result = await ChildProcess.RunAsync("taskset", ["-c", "0", "dotnet", SiruCommand.Assembly, .. sweep]);
            var seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            runs.Add(new(seconds, [.. result.Rows().SelectMany(row => new[] { row["x"], row["y"], row["z"] })]));
        }

        Report("as a whole `siru sweep` process", runs.MinBy(run => run.Seconds)!);

        void Report(string what, Timed ours)
        {
            if (ours.Answer.Length != theirs.Answer.Length
                || ours.Answer.Zip(theirs.Answer).Any(pair => !(Math.Abs(pair.First - pair.Second) < 1e-6)))
            {
                throw new InvalidOperationException($"The sweep {what} does not agree with {odeint.Name}'s.");
            }

            Table.Row(
                what, Table.Duration(ours.Seconds), Table.Duration(theirs.Seconds), $"{theirs.Seconds / ours.Seconds:0.0}x");
        }
    }
}
