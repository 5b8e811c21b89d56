using Siru.Epidemics.Growth;
using Siru.Epidemics.Models;
using Siru.Modeling;
using static Siru.Epidemics.Tests.Outbreaks;

namespace Siru.Epidemics.Tests;

/// <summary>Fits to counts that a model made, whose right values are known.</summary>
public sealed class SearchTests
{
    [Fact]
    public void ExponentialGrowth_ExactCountsWithAGap_GivesTheirRateAndStart()
    {
        var counts = Enumerable.Range(0, 12).Select(day => day == 5 ? double.NaN : 30 + 40 * (Math.Exp(0.23 * day) - 1));
        var growth = ExponentialGrowth.Fit(History(counts), 0, 11)!.Value;

        Assert.Equal(0.23, growth.Chi2, 1e-7);
        Assert.Equal(40, growth.Chi3, 1e-4);
        Assert.Equal(0, growth.At(growth.Origin), 1e-9);
    }

    [Fact]
    public void LogisticGrowth_ExactCounts_GivesTheirCurve()
    {
        var truth = new LogisticGrowth(A: 7, B: 30, C: 2500, X3: 25);
        var fit = LogisticGrowth.Fit(
            History(Enumerable.Range(0, 60).Select(day => truth.At(day))), 0, 59, Threads().CancellationToken);

        Assert.All(
            [(truth.A, fit.A), (truth.B, fit.B), (truth.C, fit.C), (truth.X3, fit.X3)], x => AssertNear(x.Item1, x.Item2, 1e-3));
        Assert.Equal(0, fit.At(fit.Origin), 1e-9);
    }

    [Theory]
    [InlineData("siru", null, 0)]
    [InlineData("seiru", "alpha", 0.5)]
    [InlineData("seiru-delay", "delta", 2)]
    public void Fit_CountsOfTheSameModel_RecoversItsParameters(string model, string? latency, double value)
    {
        var truth = latency is null ? Truth : new(Truth) { [latency] = value };
        var counts = Simulate(Catalogue.Find(model)!, truth, 50).Select(cases => 50 + cases);
        var best = History(counts).Fit(Known with { Model = model, LatencyDays = latency is null ? null : Fixed(2) }).Best;

        Assert.All(truth, parameter => AssertNear(parameter.Value, best.Parameters[parameter.Key], 0.005));
        AssertNear(Simulate(Catalogue.Find(model)!, truth, 1, "R0")[0], best.R0, 0.005);
    }

    [Fact]
    public void Fit_NoRefinementOverRanges_FindsTheTrueGridPoint()
    {
        var best = History(Exact(60)).Fit(Known with
        {
            T2 = Day(12),
            Interventions = [new(Start.AddDays(12), Start.AddDays(24))],
            AsymptomaticDays = new(3, 12),
            Refine = false,
        }).Best;

        Assert.Equal((18, 7), (best.Changes[0].Day, best.AsymptomaticDays));
        AssertNear(0.12, best.Changes[0].Mu!.Value, 0.01);
    }

    [Fact]
    public void Fit_SeveralInterventions_FollowsARelaxationAndASecondWave()
    {
        var truth = new Dictionary<string, double>(Truth) { ["N2"] = 40, ["mu2"] = -0.08, ["N3"] = 65, ["mu3"] = 0.1 };
        var history = History(Simulate(ModelTexts.WithInterventions("siru", 3), truth, 110).Select(cases => 50 + cases));
        var forecast = history.Fit(Known with { Interventions = [null, null, null] });

        Assert.All(truth, parameter => AssertNear(parameter.Value, forecast.Best.Parameters[parameter.Key], 0.02));
        Assert.DoesNotContain(forecast.Cautions, caution => caution.Kind == CautionKind.SeveralWaves);
    }

    [Fact]
    public void Fit_GreekPeriods_RecoversTheCataloguesRates()
    {
        var history = History(Simulate(Catalogue.Find("siru-greece")!, [], 66));
        var best = history.Fit(NoHints with { Model = "siru-greece", Interventions = [Day(33), Day(40)] }).Best;

        AssertNear(2.380347e-8, best.Tau1, 0.02);
        AssertNear(1.586898e-8, best.Changes[0].Tau!.Value, 0.02);
        AssertNear(6.800991e-9, best.Changes[1].Tau!.Value, 0.02);
    }

    [Theory]
    [InlineData("siru", 1)]
    [InlineData("seiru-delay", 2)]
    [InlineData("siru-greece", 3)]
    public void Forecast_SimulatedFromItsTextAndParameters_GivesItsCurveAndMad(string model, int interventions)
    {
        var counts = Exact(45).Select((count, day) => count + 30 * (day % 3)).ToArray();
        var settings = NoHints with { Model = model, T1 = Day(2), Interventions = new DateWindow?[interventions] };
        var forecast = History(counts).Fit(settings);
        var again = Simulate(forecast.ModelText, forecast.Best.Parameters, 43).Select(cases => cases + forecast.Best.Offset)
            .ToArray();

        Assert.All(again.Zip(forecast.Best.Cumulative), pair => AssertNear(pair.First, pair.Second, 1e-4));
        AssertNear(again.Zip(counts[2..], (fit, seen) => Math.Abs(fit - seen)).Average(), forecast.Best.Mad, 0.01);
    }

    [Fact]
    public void Fit_RangeOfT1_ScoresEveryFitOnTheSameDays()
    {
        var counts = Exact(50);
        var forecast = History(counts).Fit(Known with { T1 = new(Start, Start.AddDays(10)), Refine = false });

        Assert.Equal(Start, forecast.ScoredFrom);
        Assert.Contains(forecast.Family, fit => fit.T1 != forecast.Best.T1);
        Assert.All(forecast.Family, fit =>
        {
            var t1 = fit.T1.DayNumber - Start.DayNumber;
            double At(int time) =>
                time >= 0 ? fit.Cumulative[time] : Math.Max(fit.Offset + fit.Chi3 * (Math.Exp(fit.Chi2 * time) - 1), 0);
            Assert.Equal(counts.Select((count, day) => Math.Abs(At(day - t1) - count)).Average(), fit.Mad, 0.05);
            Assert.InRange(fit.Mad, forecast.Best.Mad, forecast.Best.Mad + 40);
        });
    }

    [Fact]
    public void Run_AnyNumberOfThreads_GivesTheSameImprovingUpdates()
    {
        (double Fraction, double? Mad, double? High)[] Run(int threads) =>
        [
            .. Forecaster.Run(History(Exact(40).Select(count => Math.Round(count, 0))), NoHints, Threads(threads))
                .Select(update => (update.Fraction, update.Improved?.Mad, update.Result?.Days[^1].High)),
        ];

        var updates = Run(1);
        var mads = updates.Select(update => update.Mad).OfType<double>().ToArray();
        Assert.Equal(updates, Run(4));
        Assert.Equal(updates.OrderBy(update => update.Fraction), updates);
        Assert.True(mads.Length > 2);
        Assert.Equal(mads.SkipLast(1).OrderDescending(), mads.SkipLast(1));
    }

    [Fact]
    public void Run_Cancelled_StopsAtItsNextStep()
    {
        using var source = new CancellationTokenSource();
        using var updates = Forecaster.Run(History(Exact(40)), NoHints, new() { CancellationToken = source.Token })
            .GetEnumerator();
        Assert.True(updates.MoveNext());
        source.Cancel();
        Assert.ThrowsAny<OperationCanceledException>(() => updates.MoveNext());
    }
}
