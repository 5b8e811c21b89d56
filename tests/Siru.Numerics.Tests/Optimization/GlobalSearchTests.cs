using Siru.Numerics.Optimization;

namespace Siru.Numerics.Tests.Optimization;

public sealed class GlobalSearchTests
{
    private static IEnumerable<SearchProgress> Search(
        Func<double[], double> cost, Bounds[] bounds, SearchOptions? options = null, CancellationToken? cancellation = null)
    {
        void Objective(ReadOnlyMemory<double> points, Memory<double> costs)
        {
            var batch = points.ToArray().Chunk(bounds.Length).ToArray();
            Assert.True(batch.All(point => point.Zip(bounds).All(x => x.First == x.Second.Clamp(x.First))));
            batch.Select(cost).ToArray().CopyTo(costs);
        }

        return GlobalSearch.Run(Objective, bounds, options ?? new(), cancellation ?? TestContext.Current.CancellationToken);
    }

    private static Bounds[] Cube(int dimension, double half) => [.. Enumerable.Repeat(new Bounds(-half, half), dimension)];

    private static double Rosenbrock(double[] x) =>
        x.Zip(x.Skip(1), (a, b) => 100 * Math.Pow(b - a * a, 2) + Math.Pow(1 - a, 2)).Sum();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Run_CurvedValley_ReachesItsFloor(int seed) =>
        Assert.All(Search(Rosenbrock, Cube(6, 5), new() { Seed = seed }).Last().Point, x => Assert.Equal(1, x, 1e-6));

    [Fact]
    public void Run_ManyLocalMinima_FindsTheGlobalOne()
    {
        var best = Search(x => x.Sum(v => v * v + 10 - 10 * Math.Cos(2 * Math.PI * v)), Cube(4, 5.12)).Last();
        Assert.All(best.Point, x => Assert.Equal(0, x, 1e-5));
    }

    [Fact]
    public void Run_OptimumBeyondABound_EndsOnIt()
    {
        var best = Search(x => 1 + Math.Abs(x[0] - 3) + Math.Abs(Math.Log(x[1] / 1e-6)), [new(0, 2), new(1e-9, 1, true)]).Last();
        Assert.Equal(2, best.Point[0], 1e-6);
        Assert.Equal(1e-6, best.Point[1], 1e-11);
    }

    [Fact]
    public void Run_MostTrialsFail_GoesOn() =>
        Assert.Equal(0.95, Search(x => x[0] < 0.9 ? double.NaN : Math.Abs(x[0] - 0.95), Cube(1, 1)).Last().Point[0], 1e-7);

    [Fact]
    public void Run_EveryTrialFails_EndsWithinItsBudgetAtInfiniteCost()
    {
        var last = Search(_ => double.NaN, Cube(2, 1), new() { MaxEvaluations = 2000 }).Last();
        Assert.Equal(double.PositiveInfinity, last.Cost);
        Assert.InRange(last.Evaluations, 1, 2000);
    }

    [Fact]
    public void Run_StartInANeedle_KeepsIt() =>
        Assert.Equal(-1, Search(x => Math.Abs(x[0] - 0.5) < 1e-12 ? -1 : x[0] * x[0], Cube(1, 1), new() { Starts = [[0.5]] })
            .Last().Cost);

    [Fact]
    public void Run_SameSeed_GivesTheSameSteadyProgress()
    {
        var reports = Search(Rosenbrock, Cube(3, 5)).Select(report => (report.Cost, report.Fraction)).ToArray();
        Assert.Equal(reports, Search(Rosenbrock, Cube(3, 5)).Select(report => (report.Cost, report.Fraction)));
        Assert.Equal(reports.OrderBy(report => report.Fraction), reports);
        Assert.Equal(reports.OrderByDescending(report => report.Cost), reports);
        Assert.Equal(1, reports[^1].Fraction);
    }

    [Fact]
    public void Run_Cancelled_StopsAtTheNextBatch()
    {
        using var source = new CancellationTokenSource();
        using var reports = Search(Rosenbrock, Cube(3, 5), cancellation: source.Token).GetEnumerator();
        Assert.True(reports.MoveNext());
        source.Cancel();
        Assert.Throws<OperationCanceledException>(() => reports.MoveNext());
    }
}
