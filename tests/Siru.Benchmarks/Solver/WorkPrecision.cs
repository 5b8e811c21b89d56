using System.Diagnostics;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using Siru.Numerics;

namespace Siru.Benchmarks.Solver;

/// <summary>
/// Compares adaptive solvers at equal achieved error. Each runs a ladder of tolerances, and its time at an error is read off
/// a line through the logarithms of its nearest runs, because any one run's error is partly luck.
/// </summary>
internal static class WorkPrecision
{
    private const int NearestRuns = 7;

    private static readonly double[] Ladder = [.. Enumerable.Range(6, 19).Select(half => Math.Pow(10, -half / 2.0))];
    private static readonly double[] Errors = [1e-4, 1e-6, 1e-8];

    public static async Task CompareAsync(Problem problem, string target, Peer peer, Method method = Method.Auto)
    {
        // Long enough for the runtime to have optimised the driver. Where compiling counts, it is another model's.
        var warming = problem.IncludesCompiling ? new Problem("", StructuredModels.Brusselator, End: 2).WithCompiling() : problem;
        Problem.Time(() => warming.Solve(Options(method, 1e-7)), forSeconds: problem.IncludesCompiling ? 2 : 1);
        var start = Stopwatch.GetTimestamp();
        problem.Solve(Options(method, 1e-6));
        var first = Table.Duration(Stopwatch.GetElapsedTime(start).TotalSeconds);
        var title = problem.IncludesCompiling ? $"{problem.Title} ({first} the very first time, at rtol 1e-6)" : problem.Title;

        var exact = problem.Solve(Options(Method.Auto, problem.Tightest.Exact));
        var ladder = Array.FindAll(Ladder, tolerance => tolerance > problem.Tightest.Timed / 2);
        var theirs = await peer.RunAsync(problem.Name, ladder);
        var ours = Array.ConvertAll(ladder, tolerance => Problem.Time(() => problem.Solve(Options(method, tolerance))));
        var disagreement = Error(theirs[^1].Answer, exact, problem.States);
        if (!(disagreement < 1e-7))
        {
            throw new InvalidOperationException($"{peer.Name} and Siru differ by {disagreement:G2} on {problem.Name}.");
        }

        var cells = Errors.Select(error =>
        {
            var (us, them) = (SecondsAt(error, ours), SecondsAt(error, theirs));
            return $"{them / us:0.0#}x ({Table.Duration(us)} / {Table.Duration(them)})";
        });
        Table.Row([method == Method.Auto ? title : $"{title}, {method} only", peer.Name, target, .. cells]);

        double SecondsAt(double error, Timed[] runs)
        {
            var nearest = runs.Select(
                run => (X: Math.Log(Error(run.Answer, exact, problem.States) / error), Y: Math.Log(run.Seconds)))
                .Where(point => double.IsFinite(point.X)).OrderBy(point => Math.Abs(point.X)).Take(NearestRuns).ToArray();
            return Math.Exp(Fit.Line([.. nearest.Select(point => point.X)], [.. nearest.Select(point => point.Y)]).A);
        }
    }

    public static void Header() =>
        Table.Header(["problem", "peer", "target", .. Errors.Select(error => $"error {error:0e0} (ours / theirs)")]);

    /// <summary>
    /// The median over the members of the worst state's relative error. A state next to zero is judged by the largest.
    /// </summary>
    public static double Error(double[] answer, double[] exact, int states) => answer.Chunk(states).Zip(exact.Chunk(states))
        .Select(member =>
        {
            var floor = 1e-6 * member.Second.Max(Math.Abs);
            return member.First.Zip(member.Second, (got, right) => Math.Abs(got - right) / Math.Max(Math.Abs(right), floor))
                .Max();
        })
        .Median();

    private static SolverOptions Options(Method method, double tolerance) =>
        new() { Method = method, RelativeTolerance = tolerance, AbsoluteTolerance = tolerance * 1e-3 };
}
