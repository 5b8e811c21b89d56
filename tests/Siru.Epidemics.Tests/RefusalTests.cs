using Siru.Epidemics.Cases;
using static Siru.Epidemics.Tests.Outbreaks;

namespace Siru.Epidemics.Tests;

public sealed class RefusalTests
{
    private static readonly Dictionary<string, (string Setting, ForecastSettings Settings)> Faults = new()
    {
        ["Did you mean 'seiru'"] = ("model", NoHints with { Model = "seirru" }),
        ["between 1 and"] = ("population", NoHints with { Population = double.NaN }),
        ["greater than the"] = ("population", NoHints with { Population = 60.48 }),
        ["from 1 to 730"] = ("horizon_days", NoHints with { Horizon = 731 }),
        ["from 1 to 8"] = ("interventions", NoHints with { Interventions = new DateWindow?[9] }),
        ["in order"] = ("interventions", NoHints with { Interventions = [Day(20), Day(10)] }),
        ["too early"] = ("interventions", NoHints with { Interventions = [Day(-5)] }),
        ["counts begin on 2020-03-01"] = ("t1", NoHints with { T1 = Day(-2) }),
        ["before t2"] = ("t1", NoHints with { T1 = Day(10), T2 = Day(8) }),
        ["before the intervention"] = ("t1", NoHints with { T1 = Day(10), Interventions = [Day(8)] }),
        ["before the last two counts"] = ("t1", NoHints with { T1 = Day(4000) }),
        ["no later than the last count"] = ("t2", NoHints with { T2 = Day(41) }),
        ["runs backwards"] = ("f", NoHints with { F = new(0.9, 0.1) }),
        ["not 40"] = ("f", NoHints with { F = Fixed(40) }),
        ["more cases than people"] = ("f", NoHints with { F = Fixed(0.001) }),
        ["not NaN"] = ("symptomatic_days", NoHints with { SymptomaticDays = Fixed(double.NaN) }),
        ["has no latency"] = ("latency_days", NoHints with { LatencyDays = Fixed(1) }),
        ["has no mu"] = ("mu", NoHints with { Model = "siru-greece", Mu = Fixed(0.1) }),
        ["after the cut-off"] = ("until", NoHints with { Until = Start.AddDays(-1) }),
        ["at least 3 days"] = ("cases", NoHints with { Until = Start.AddDays(2) }),
    };

    public static TheoryData<string> Causes => [.. Faults.Keys];

    private static void AssertRefused(string setting, string cause, Func<object> action)
    {
        var refusal = Assert.Throws<InvalidForecastException>(action);
        Assert.Contains(cause, refusal.Message, StringComparison.Ordinal);
        Assert.Equal(setting, refusal.Setting);
    }

    [Theory]
    [MemberData(nameof(Causes))]
    public void Run_BadSetting_NamesItAndTheCause(string cause) =>
        AssertRefused(Faults[cause].Setting, cause, () => History(Exact(40)).Fit(Faults[cause].Settings));

    [Fact]
    public void Run_TooLongAFit_NamesTheLimit() => AssertRefused(
        "t1", "2000 days", () => History(Enumerable.Range(0, 2500).Select(day => (double)day)).Fit(NoHints with { T1 = Day(0) }));

    [Fact]
    public void From_BadCounts_NamesTheFault()
    {
        AssertRefused("cases", "no counts", () => History([double.NaN]));
        AssertRefused("cases", "infinite", () => History([1, double.PositiveInfinity]));
        AssertRefused("cases", "two different", () => CaseHistory.From([(Start, 1), (Start, 2)]));
        AssertRefused("cases", "span more than", () => CaseHistory.From([(Start, 1), (Start.AddYears(200), 2)]));
    }

    [Fact]
    public void Backtest_NothingToCompareWith_SaysSo()
    {
        AssertRefused("cutoffs", "14 days later", () => new Backtest(History(Exact(40)), NoHints, [Start.AddDays(30)]));
        AssertRefused("horizon_days", "No cut-off", () => new Backtest(History(Exact(15)), NoHints, []).Run(Threads()).ToList());
    }
}
