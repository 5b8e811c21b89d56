using Siru.Epidemics.Cases;
using Siru.Testing;
using static Siru.Epidemics.Tests.Outbreaks;

namespace Siru.Epidemics.Tests;

/// <summary>The paper's six countries against SciPy, and other real epidemics.</summary>
public sealed class ReferenceTests
{
    private const string Jhu = "jhu_confirmed_global.csv";

    public static TheoryData<string> Regions => [.. ReferenceForecast.All.Select(country => country.Region)];

    private static async Task<(ReferenceForecast, CaseHistory, ForecastSettings)> LoadAsync(string region)
    {
        var country = ReferenceForecast.All.Single(country => country.Region == region);
        var history = await PublishedAsync(Jhu, region, country.Adjustment is var (date, amount) ? [new(date, amount)] : []);
        var settings = new ForecastSettings { Population = country.Population, Until = country.Until };
        return (country, history, settings with { T1 = new(country.T1), F = Fixed(country.F) });
    }

    [Theory]
    [MemberData(nameof(Regions))]
    public async Task Fit_EverythingGiven_MatchesSciPy(string region)
    {
        var (country, history, settings) = await LoadAsync(region);
        var best = history.Fit(settings with
        {
            T2 = new(country.T2),
            Interventions = [new(country.Intervention)],
            AsymptomaticDays = Fixed(country.AsymptomaticDays),
            SymptomaticDays = Fixed(country.SymptomaticDays),
            Refine = false,
        }).Best;

        (string Name, double Value)[] fitted =
        [
            ("chi2", best.Chi2), ("chi3", best.Chi3), ("tau1", best.Tau1), ("r0", best.R0),
            ("mu", best.Changes[0].Mu!.Value), ("mad", best.Mad),
        ];
        Assert.All(fitted, value => AssertNear(country.Expect[value.Name], value.Value, 0.002));
    }

    [Theory]
    [MemberData(nameof(Regions))]
    public async Task Fit_T1AndFGiven_ReachesDifferentialEvolutionsMad(string region)
    {
        var (country, history, settings) = await LoadAsync(region);
        var forecast = history.Fit(settings);

        Assert.InRange(forecast.Best.Mad, 0.9 * country.RefinedMad, 1.02 * country.RefinedMad);
        Assert.Equal((country.T1, country.F), (forecast.Best.T1, forecast.Best.F));
        Assert.DoesNotContain(forecast.Cautions, caution => caution.Kind == CautionKind.SeveralWaves);
        AssertSound(forecast, country.Population);
    }

    [Fact]
    public async Task Fit_ItalyWithNoHints_PrefersUsualDurationsAtLittleCost()
    {
        var history = await PublishedAsync(Jhu, "Italy");
        var forecast = history.Fit(new() { Population = 60.48e6, Until = new(2020, 3, 24) });

        Assert.All([forecast.Best.AsymptomaticDays, forecast.Best.SymptomaticDays], days => Assert.InRange(days, 3, 14));
        Assert.InRange(forecast.Best.R0, 2, 5);
        Assert.InRange(forecast.Best.Mad, forecast.Family[0].Mad, 1.15 * forecast.Family[0].Mad);
    }

    [Fact]
    public async Task Backtest_WesternEuropesFirstWave_BeatsTheBaselineInsideTheBand()
    {
        (string Region, double Population)[] countries =
        [
            ("Italy", 60.48e6), ("Spain", 46.7e6), ("Germany", 82.79e6), ("France", 66.99e6), ("Austria", 8.8e6),
            ("Switzerland", 8.5e6), ("Netherlands", 17.2e6), ("Belgium", 11.4e6),
        ];
        DateOnly[] cutoffs = [new(2020, 3, 22), new(2020, 4, 1), new(2020, 4, 11), new(2020, 4, 21)];
        var trials = new List<Trial>();
        foreach (var (region, population) in countries)
        {
            var backtest = new Backtest(await PublishedAsync(Jhu, region), new() { Population = population }, cutoffs);
            trials.AddRange(backtest.Run(Threads()).Select(step => step.Trial).OfType<Trial>());
        }

        var score = Score.Of(trials);
        Assert.Equal(32, score.Trials);
        Assert.InRange(score.MedianError, 0, 0.35);
        Assert.InRange(score.BeatsBaseline, 0.75, 1);
        Assert.InRange(score.Coverage, 0.75, 1);
    }

    [Fact]
    public async Task Fit_GreekPeriods_FollowsGreeceWithFallingRates()
    {
        var history = await PublishedAsync("owid_full_data.csv", "Greece");
        var forecast = history.Fit(NoHints with
        {
            Model = "siru-greece",
            Until = new(2020, 4, 24),
            Interventions = [new(new(2020, 3, 22)), new(new(2020, 3, 29))],
        });

        Assert.InRange(forecast.Best.Mad, 0, 0.015 * forecast.LastCount);
        Assert.True(forecast.Best.Changes[1].Tau < 0.5 * forecast.Best.Tau1);
        AssertNear(forecast.LastCount, forecast.Logistic!.C - forecast.Logistic.X3, 0.05);
    }
}
