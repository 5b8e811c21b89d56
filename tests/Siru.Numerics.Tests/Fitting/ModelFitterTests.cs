using MathNet.Numerics.Distributions;
using Siru.Numerics.Fitting;
using static Siru.Numerics.Tests.Analysis.Settings;

namespace Siru.Numerics.Tests.Fitting;

public sealed class ModelFitterTests
{
    private const string Decay = "param k = 1 | param idle = 1 | x' = -k x | x(0) = 1";

    private static ParallelOptions Parallel => new() { CancellationToken = Cancellation };

    [Theory]
    [InlineData(Loss.Rmse)]
    [InlineData(Loss.Mad)]
    public void Run_ExactDataWithAGap_RecoversTheRateAndTheStart(Loss loss)
    {
        var problem = Problem(
            Decay, "x", t => t == 3 ? double.NaN : 40 * Math.Exp(-0.3 * t), new("k", 0.001, 10), new("x", 0, 100));

        var result = Fit(problem with { Loss = loss });

        AssertNear([0.3, 40], result.Best!.Values, 1e-5);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void Run_ADelayModelsOwnRun_RecoversItsLag()
    {
        var problem = Problem("mackey-glass", "x", _ => 0, new("tau", 1, 30), new("beta", 0.05, 0.5)) with
        {
            Times = Grid(30, 2),
        };
        var data = FitCurves.At(problem, [8.5, 0.25], problem.Times, ["x"], Parallel);

        AssertNear([8.5, 0.25], Fit(problem with { Targets = [new("x", data)] }).Best!.Values, 1e-4);
    }

    [Fact]
    public void Run_ManyWrongPeriods_FindsTheRightOne()
    {
        const string spring = "param w = 1 | x' = y | y' = -w^2 x | x(0) = 1 | y(0) = 0";

        AssertNear([2.6], Fit(Problem(spring, "x", t => Math.Cos(2.6 * t), new Unknown("w", 0.1, 3))).Best!.Values, 1e-5);
    }

    [Fact]
    public void Run_Poisson_FindsTheMeanOfTheCounts()
    {
        var problem = Problem("x' = 0 | x(0) = 1", "x", t => t % 3, new Unknown("x", 0, 10)) with { Loss = Loss.Poisson };

        var best = Fit(problem).Best!;

        Assert.Equal(1, best.Values[0], 1e-3);
        Assert.Equal(-problem.Targets[0].Values.Sum(count => Poisson.PMFLn(1, (int)count)), best.Loss, 1e-5);
    }

    [Fact]
    public void Of_NegativeBinomial_IsTheNegativeLogLikelihood()
    {
        var misfit = new Misfit([new Target("x", [0, 7])]);

        var expected = -NegativeBinomial.PMFLn(2.5, 2.5 / 5.5, 0) - NegativeBinomial.PMFLn(2.5, 2.5 / 12.5, 7);

        Assert.Equal(expected, misfit.Of(Loss.NegativeBinomial, [3, 10], dispersion: 2.5), 1e-10);
    }

    [Fact]
    public void Run_MonteCarlo_DependsOnItsSeedAlone()
    {
        var problem = Problem(Decay, "x", t => Math.Exp(-0.3 * t), new Unknown("k", 0, 1)) with
        {
            Method = SearchMethod.MonteCarlo,
        };

        var (first, again, other) = (Fit(problem), Fit(problem), Fit(problem with { Seed = 1 }));

        Assert.Equal(1000, first.Trials);
        Assert.Equal(0.3, first.Best!.Values[0], 0.01);
        Assert.Equal(first.Best.Values, again.Best!.Values);
        Assert.NotEqual(first.Best.Values, other.Best!.Values);
    }

    [Fact]
    public void Run_SomeTrialsBlowUp_GoesOn()
    {
        var result = Fit(Problem("param k = 1 | x' = k x^2 | x(0) = 1", "x", t => 1 / (1 + (0.5 * t)), new Unknown("k", -1, 1)));

        Assert.True(result.Failures > 0);
        AssertNear([-0.5], result.Best!.Values, 1e-5);
    }

    [Fact]
    public void Run_AllTrialsFail_GivesUpWithTheReason()
    {
        var result = Fit(Problem("param k = 1 | x' = k x^2 | x(0) = 1", "x", _ => 1, new Unknown("k", 1, 2)));

        Assert.Null(result.Best);
        Assert.Contains("trials failed", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Run_BestBeyondABoundAndAnIdleUnknown_WarnsOfBoth()
    {
        var result = Fit(Problem(Decay, "x", t => Math.Exp(-0.3 * t), new("k", 0.5, 2), new("idle", 0, 1)));

        Assert.True(result.Best!.OnBound[0]);
        Assert.Collection(
            result.Warnings,
            warning => Assert.StartsWith("k ended on its lower bound", warning, StringComparison.Ordinal),
            warning => Assert.StartsWith("idle has no effect", warning, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("a b", "only a*b = 0.3, not a and b")]
    [InlineData("a/b^2", "only a/b^2 = 0.3,")]
    [InlineData("(a + b)", "only a + b = 0.3,")]
    [InlineData("(a - 2.5 b)", "only a - 2.5*b = 0.3,")]
    [InlineData("(a + a b)", "only a combination of a and b")]
    public void Run_TwoUnknownsThatActAsOne_NamesWhatIsDetermined(string rate, string words)
    {
        var result = Fit(Problem(
            $"param a = 1 | param b = 1 | x' = -{rate}*x | x(0) = 1", "x", t => 5 * Math.Exp(-0.3 * t),
            new("a", 0, 4), new("b", 0.01, 4), new("x", 0, 10)));

        Assert.Contains(words, Assert.Single(result.Warnings), StringComparison.Ordinal);
        Assert.Equal(5, result.Best!.Values[2], 1e-4);
    }

    [Theory]
    [InlineData(1, 0.8)]
    [InlineData(7, (2 * Math.PI) + 0.8)]
    public void Run_AliasesThatTie_GivesTheOneNearestTheModelsOwn(double own, double expected)
    {
        var result = Fit(Problem(
            $"param w = {own} | x' = y | y' = -w^2 x | x(0) = 1 | y(0) = 0", "x", t => Math.Round(Math.Cos(0.8 * t), 3),
            new Unknown("w", 0, 15)));

        Assert.Equal(expected, result.Best!.Values[0], 1e-3);
        Assert.StartsWith("Other values fit equally well", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Run_CapacityThatIsNeverApproached_SaysThatItIsNotDetermined()
    {
        var result = Fit(Problem(
            "param r = 1 | param K = 1000 | x' = r x (1 - x/K) | x(0) = 1", "x",
            t => (1e4 / (1 + (9999 * Math.Exp(-0.1 * t)))) + (t == 0 ? 0.5 : 0), new("r", 0, 1), new("K", 10, 1e7)));

        Assert.StartsWith("The data hardly determine K", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0, 4e-10)]
    [InlineData(-0.1, -3e-15)]
    public void Run_TinyValueFarFromTheModelsOwn_IsFoundAndIsOnNoBound(double low, double k)
    {
        var result = Fit(Problem(
            $"param k = 0.05 | x' = 0 | x(0) = 1 | y = x tanh({1 / Math.Abs(k):0} k t/10)", "y",
            t => 3 * Math.Tanh(Math.Sign(k) * t / 10), new("k", low, 0.1), new("x", 0, 10)));

        Assert.Equal(1, result.Best!.Values[0] / k, 1e-4);
        Assert.Equal([false, false], result.Best.OnBound);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void Run_BestBelowZero_EndsOnThatBound()
    {
        var best = Fit(Problem(Decay, "x", t => Math.Exp(0.01 * t), new Unknown("k", 0, 1))).Best!;

        Assert.Equal((0, true), (best.Values[0], best.OnBound[0]));
    }

    private static double[] Grid(int count, double step) => [.. Enumerable.Range(0, count).Select(i => i * step)];

    private static FitProgress Fit(FitProblem problem) => new ModelFitter(problem, Parallel).Run().Last();

    private static FitProblem Problem(string model, string output, Func<double, double> data, params Unknown[] unknowns)
    {
        var (setting, times) = (Of(model), Grid(21, 1));
        return new FitProblem
        {
            Model = setting.Compiled,
            Inputs = setting.Inputs,
            Times = times,
            Targets = [new Target(output, [.. times.Select(data)])],
            Unknowns = unknowns,
        };
    }
}
