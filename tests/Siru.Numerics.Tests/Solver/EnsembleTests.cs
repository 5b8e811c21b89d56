using Siru.Numerics.Compilation;
using static Siru.Numerics.Tests.Solver.Trajectory;

namespace Siru.Numerics.Tests.Solver;

public sealed class EnsembleTests
{
    private const string Pulsed = "param k = 1 | y' = if(mod(t, k) < 0.01, 100, 0) - y^1.5 + log(1 + y) | y(0) = 1";

    public static TheoryData<string, string, double, double, double, Method> Sweeps => new()
    {
        { "lorenz", "rho", 1, 30, 3, Method.Auto },
        { "lorenz", "rho", 1, 30, 3, Method.Dop853 },
        { "siru", "N", 0, 40, 100, Method.Auto },
        { "siru", "N", 0, 40, 100, Method.Rk4 },
        { "lotka-volterra", "x", 5, 100, 20, Method.Euler },
        { "seiru-delay", "delta", 0, 4, 60, Method.Auto },
        { "sir-delay", "d1", 5, 14, 40, Method.Auto },
        { "sir-delay", "d2", 0, 5, 20, Method.Rk4 },
        { Pulsed, "k", 0.5, 3, 10, Method.Auto },
        { "param k = 1 | y' = k*(cos(t) - y) | y(0) = 1", "k", 1, 1e5, 10, Method.Auto },
        { "param k = 1 | h' = v | v' = -k | h(0) = 1 | v(0) = 0 | when h < 0: v = -v", "k", 1, 9, 5, Method.Auto },
        { "lotka-volterra", "k1", 0.3, 0.7, -10, Method.Auto },
    };

    [Theory]
    [MemberData(nameof(Sweeps))]
    public void Member_OfAnySweep_AgreesWithItsSingleRun(
        string text, string name, double low, double high, double to, Method method)
    {
        var model = Compile(text);
        var settings = Settings(model, to, new() { Method = method });
        var values = Grid(low, high, 37);
        var (results, outcomes) = Run(
            new(model, settings, new() { Varied = [name], Times = [0, to / 4, to / 2, 3 * to / 4, to] }), values);
        for (var member = 0; member < values.Length; member += 4)
        {
            settings.Inputs.Set(name, values[member]);
            var alone = Of(model, settings, Math.Abs(to) / 4).Completed().Rows.SelectMany(row => row[1..]).ToArray();
            Assert.Equal(Outcome.Completed, outcomes[member].Outcome);
            Assert.All(alone.Zip(results[member]), pair => Near(pair.First, pair.Second, 2e-6, 1e-8));
        }
    }

    [Theory]
    [MemberData(nameof(Sweeps))]
    public void Result_WithOtherNeighboursThreadsOrWidths_IsTheSameToTheBit(
        string text, string name, double low, double high, double to, Method method)
    {
        var model = Compile(text);
        var settings = Settings(model, to, new() { Method = method });
        string[] peaks = method == Method.Auto ? [model.Model.States[0].Name] : [];
        var plan = new EnsemblePlan { Varied = [name], Times = [to / 3, to], Peaks = peaks };
        var values = Grid(low, high, 45);
        var ensemble = new Ensemble(model, settings, plan);
        var whole = Run(ensemble, values, threads: 1).Results;
        Assert.Equal(whole, Run(ensemble, values, threads: 3).Results);
        Assert.Equal(whole[7..30].Reverse(), Run(ensemble, [.. values[7..30].Reverse()]).Results);
        Assert.Equal(whole, Run(new Ensemble(model, settings, plan, new Lanes(2, 1)), values).Results);
    }

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Rk4)]
    [InlineData(Method.Rodas5P)]
    public void Peak_BetweenSteps_IsFoundOnTheInterpolant(Method method)
    {
        var model = Compile("param k = 1 | x' = -k*x | y' = x - k*y | x(0) = 1 | y(0) = 0 | twice = 2*y");
        var values = Grid(0.05, 3, 20);
        var plan = new EnsemblePlan { Varied = ["k"], Peaks = ["twice", "x"] };
        var (results, _) = Run(new(model, Settings(model, 10, new() { Method = method }), plan), values);
        foreach (var (k, result) in values.Zip(results))
        {
            var time = Math.Min(1 / k, 10);
            Near(2 * time * Math.Exp(-k * time), result[0], 1e-7);
            Near(time, result[1], 1e-5);
            Assert.Equal([1, 0], result[2..]);
        }
    }

    [Fact]
    public void Member_ThatFails_LeavesItsNeighboursAlone()
    {
        var model = Compile("y' = y^2 | y(0) = 1");
        var (results, outcomes) = Run(
            new(model, Settings(model, 1), new() { Varied = ["y"], Times = [0.25, 1] }), [0.5, 2, double.NaN, -1, 1]);
        Assert.Equal(
            [Outcome.Completed, Outcome.BlowUp, Outcome.NotANumber, Outcome.Completed, Outcome.BlowUp],
            outcomes.Select(o => o.Outcome));
        Near(1, results[0][1], 1e-7);
        Near(4, results[1][0], 1e-7);
        Assert.True(double.IsNaN(results[1][1]));
        Near(-0.5, results[3][1], 1e-7);
    }

    [Fact]
    public void Member_ThatAnEventStops_KeepsItsLastState()
    {
        var model = Compile("y' = 1 | y(0) = 0 | when y > 2: stop");
        var (results, outcomes) = Run(new(model, Settings(model, 5), new() { Varied = ["y"], Times = [5] }), [0, -4]);
        Assert.Equal([Outcome.Stopped, Outcome.Completed], outcomes.Select(o => o.Outcome));
        Assert.Equal([2, 1], results.Select(result => Math.Round(result[0], 9)));
    }

    private static double[] Grid(double low, double high, int count) =>
        [.. Enumerable.Range(0, count).Select(i => double.Lerp(low, high, i / (count - 1.0)))];

    private static (double[][] Results, MemberOutcome[] Outcomes) Run(Ensemble ensemble, double[] values, int threads = 1)
    {
        var (results, outcomes) = (new double[values.Length * ensemble.Width], new MemberOutcome[values.Length]);
        ensemble.Run(values, results, outcomes, new ParallelOptions { MaxDegreeOfParallelism = threads });
        return ([.. results.Chunk(ensemble.Width)], outcomes);
    }
}
