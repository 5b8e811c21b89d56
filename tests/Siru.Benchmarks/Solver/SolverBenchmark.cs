using System.CommandLine;
using System.Diagnostics;
using System.Runtime.Intrinsics.X86;
using Siru.Numerics;
using Siru.Testing;

namespace Siru.Benchmarks.Solver;

/// <summary>The solver against Boost.odeint, SciPy, CVODE and deSolve, on the same problems in the same run.</summary>
internal static class SolverBenchmark
{
    private static readonly string[] Groups = ["rk4", "sweep", "single", "scipy", "stiff", "delay", "large", "chain"];

    public static Command Create()
    {
        var only = new Argument<string[]>("GROUP") { Description = "The groups to run; all of them if none is named." };
        only.AcceptOnlyFromAmong(Groups);
        var command = new Command("solver", "Speed against other solvers, on one core.") { only };
        command.SetAction((parsed, _) => RunAsync(parsed.GetValue(only) is { Length: > 0 } named ? named : Groups));
        return command;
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
            "large" => [(Problem.Lorenz96, "", odeint, Method.Auto)],
            "chain" =>
            [
                (Problem.Fisher, "", lsoda, Method.Auto),
                (Problem.Fisher with { Name = "fisher, compiling included", IncludesCompiling = true }, "", lsoda, Method.Auto),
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
