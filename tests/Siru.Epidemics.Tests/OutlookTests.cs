using CsCheck;
using Siru.Epidemics.Models;
using Siru.Modeling;
using Siru.Testing;
using static Siru.Epidemics.Tests.Outbreaks;

namespace Siru.Epidemics.Tests;

/// <summary>What is made of a fit: the forecast, its band, the warnings and the backtest.</summary>
public sealed class OutlookTests
{
    private static IEnumerable<CautionKind> Kinds(Forecast forecast) => forecast.Cautions.Select(caution => caution.Kind);

    private static double[] TwoWaves(int days) => Accumulate(Enumerable.Range(0, days).Select(
        day => Math.Round(500 * Math.Exp(-Math.Pow((day - 30) / 12.0, 2)) + 900 * Math.Exp(-Math.Pow((day - 110) / 15.0, 2)))));

    [Fact]
    public void Forecast_CountsThatTheModelFollows_IsTheModelsOwnFuture()
    {
        var truth = Exact(400);
        var forecast = History(truth[..46]).Fit(Known);
        var daily = Simulate(Catalogue.Find("siru")!, Truth, 100, "DR");

        Assert.All(forecast.Days.Index(), day => AssertNear(truth[46 + day.Index], day.Item.Cumulative, 1e-3));
        AssertNear(truth[^1], forecast.Totals.Reported, 1e-3);
        AssertNear(truth[^1], forecast.Totals.Unreported, 1e-3);
        Assert.Equal(["DR", "I", "R", "U"], forecast.Peaks.Select(peak => peak.Variable));
        Assert.Equal(Start.AddDays(Array.IndexOf(daily, daily.Max())), forecast.Peaks[0].Date);
        Assert.Empty(forecast.Cautions);
    }

    [Fact]
    public void Forecast_LaterCountsChanged_IsTheSame()
    {
        var settings = NoHints with { Until = Start.AddDays(35) };
        var changed = Exact(60).Select((count, day) => day > 35 ? 9 * count : count);
        Assert.Equal(History(Exact(60)[..36]).Fit(settings).Days, History(changed).Fit(settings).Days);
    }

    [Fact]
    public void Forecast_BeforeTheTurningPoint_Warns() =>
        Assert.Contains(CautionKind.BeforeTurningPoint, Kinds(History(Exact(22)).Fit(NoHints)));

    [Fact]
    public void Forecast_TwoWaves_FitsTheLatestAndSaysSo()
    {
        var truth = TwoWaves(140);
        var forecast = History(truth[..116]).Fit(NoHints);

        Assert.Contains(CautionKind.SeveralWaves, Kinds(forecast));
        Assert.True(forecast.Best.T1 > Start.AddDays(55));
        AssertNear(truth[129] - truth[115], forecast.Days[13].Cumulative - truth[115], 0.35);
    }

    [Fact]
    public void Forecast_T1InTheFirstOfTwoWaves_WarnsThatItCannotFollow() => Assert.Contains(
        History(TwoWaves(130)).Fit(NoHints with { T1 = Day(10) }).Cautions,
        caution =>
            caution.Kind == CautionKind.SeveralWaves && caution.Message.Contains("cannot follow", StringComparison.Ordinal));

    [Fact]
    public void Forecast_InterventionAfterTheData_IsAScenarioOnlyWithMu()
    {
        var (truth, settings) = (Exact(60), Known with { Interventions = [Day(18)], Horizon = 45 });
        Assert.Contains(CautionKind.Undetermined, Kinds(History(truth[..16]).Fit(settings)));
        AssertNear(truth[60], History(truth[..16]).Fit(settings with { Mu = Fixed(0.12) }).Days[^1].Cumulative, 0.02);
    }

    [Theory]
    [InlineData("weekends missing")]
    [InlineData("weekends unchanged")]
    [InlineData("weekly")]
    [InlineData("falling")]
    [InlineData("backlog")]
    public void Forecast_UntidyReports_HasAtMostHalfTheBaselinesError(string fault)
    {
        var truth = Exact(70);
        var counts = truth[..50].Select((count, day) => fault switch
        {
            "weekends missing" when day % 7 > 4 => double.NaN,
            "weekends unchanged" when day % 7 > 4 => truth[day - day % 7 + 4],
            "weekly" when day % 7 > 0 => double.NaN,
            "falling" when day >= 46 => count - 900,
            "backlog" when day >= 46 => count + 3000,
            _ => count,
        });
        var forecast = History(counts).Fit(NoHints);

        AssertSound(forecast);
        Assert.DoesNotContain(CautionKind.SeveralWaves, Kinds(forecast));
        var (actual, baseline) = (truth[63] - truth[49], 2 * (truth[49] - truth[42]));
        Assert.InRange(forecast.Days[13].Cumulative - forecast.LastCount, 0.8 * actual, (actual + baseline) / 2);
    }

    [Fact]
    public void Forecast_TinyOutbreak_IsSmallAndSaysSo()
    {
        var forecast = History([1, 1, 2, 4, 5, 9, 12, 14, 17, 18, 18, 19, 20, 20, 20]).Fit(NoHints with { Population = 500 });

        AssertSound(forecast, 500);
        Assert.Contains(CautionKind.FewCases, Kinds(forecast));
        Assert.InRange(forecast.Totals.Reported, 20, 35);
    }

    [Fact]
    public void Forecast_MostOfThePopulationReported_StillExpectsCases()
    {
        var forecast = History(Exact(45).Select(count => count + 3e6)).Fit(NoHints);
        AssertSound(forecast);
        Assert.True(forecast.Days[0].Cumulative > forecast.LastCount + 100);
    }

    [Fact]
    public void Forecast_ArbitraryCounts_IsSoundOrRefused()
    {
        var step = Gen.Frequency((6, Gen.Double[0, 50]), (4, Gen.Const(0.0)), (1, Gen.Double[-60, 3000]));
        Gen.Select(step.Array[1, 40], Gen.Int[0, 3].Select(i => EpidemicModel.Names[i]), Gen.Double[3.7, 9]).ForAll(
            40,
            drawn =>
            {
                var (daily, model, digits) = drawn;
                try
                {
                    var settings = new ForecastSettings { Population = Math.Pow(10, digits), Model = model };
                    AssertSound(History(Accumulate(daily)).Fit(settings), settings.Population);
                }
                catch (InvalidForecastException refusal)
                {
                    Assert.Contains(refusal.Setting, new[] { "cases", "population" });
                }
            });
    }

    [Fact]
    public void Backtest_WeeklyCutoffs_JudgesEachAgainstLaterCountsAndTheBaseline()
    {
        var counts = Exact(70);
        var backtest = new Backtest(History(counts), Known with { Until = Start.AddDays(56), Interventions = [Day(18)] }, []);
        var trials = backtest.Run(Threads()).Select(step => step.Trial).OfType<Trial>().ToArray();

        Assert.Equal([21, 28, 35, 42], trials.Select(trial => trial.Cutoff.DayNumber - Start.DayNumber));
        Assert.Equal((counts[42], counts[56]), (trials[^1].Known, trials[^1].Actual));
        Assert.Equal(counts[42] + 2 * (counts[42] - counts[35]), trials[^1].Baseline, 1e-6);
        Assert.True(
            Score.Of(trials) is { Trials: 4, MedianError: < 0.01, BaselineMedianError: > 0.1, BeatsBaseline: 1, Coverage: 1 });
    }
}
