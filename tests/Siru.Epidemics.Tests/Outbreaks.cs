using Siru.CaseData;
using Siru.Epidemics.Cases;
using Siru.Modeling;
using Siru.Numerics;
using Siru.Numerics.Optimization;
using Siru.Testing;

namespace Siru.Epidemics.Tests;

/// <summary>Histories to fit, and ways to fit them.</summary>
internal static class Outbreaks
{
    public const double Population = 1e7;

    public static readonly DateOnly Start = new(2020, 3, 1);

    /// <summary>The parameters of <see cref="Exact"/>.</summary>
    public static readonly Dictionary<string, double> Truth = new()
    {
        ["chi2"] = 0.2,
        ["chi3"] = 100,
        ["nu"] = 1 / 7.0,
        ["eta"] = 1 / 10.0,
        ["f"] = 0.5,
        ["N"] = 18,
        ["mu"] = 0.12,
        ["S1"] = Population,
    };

    public static ForecastSettings NoHints { get; } = new() { Population = Population };

    /// <summary>The settings that fix what reported cases hardly determine at its true value.</summary>
    public static ForecastSettings Known { get; } =
        NoHints with { T1 = new(Start), AsymptomaticDays = Fixed(7), SymptomaticDays = Fixed(10), F = Fixed(0.5) };

    public static ParallelOptions Threads(int count = 1) =>
        new() { MaxDegreeOfParallelism = count, CancellationToken = TestContext.Current.CancellationToken };

    public static Bounds Fixed(double value) => new(value, value);

    public static DateWindow Day(int day) => new(Start.AddDays(day));

    public static Forecast Fit(this CaseHistory history, ForecastSettings settings) =>
        Forecaster.Run(history, settings, Threads()).Last().Result!;

    public static CaseHistory History(IEnumerable<double> cumulative) =>
        CaseHistory.From(cumulative.Select((count, day) => (Start.AddDays(day), count)));

    public static double[] Accumulate(IEnumerable<double> daily)
    {
        var total = 0.0;
        return [.. daily.Select(cases => total += cases)];
    }

    /// <summary>The cumulative counts of the catalogue's SIRU, from 50 cases on day 0.</summary>
    public static double[] Exact(int days) => [.. Simulate(Catalogue.Find("siru")!, Truth, days).Select(cases => 50 + cases)];

    /// <summary>One output of a model on each day from 0, by a single run.</summary>
    public static double[] Simulate(string text, IEnumerable<KeyValuePair<string, double>> values, int days, string output = "CR")
    {
        var model = ModelReader.Read(text).Model!;
        var inputs = new Inputs(model);
        foreach (var (name, value) in values)
        {
            inputs.Set(name, value);
        }

        var settings = new RunSettings { Inputs = inputs, Start = 0, End = days, Outputs = [output] };
        var simulation = new Simulation(new CompiledModel(model), settings, sampleInterval: 1);
        var rows = new double[2 * (days + 2)];
        for (var read = 0; !simulation.IsFinished;)
        {
            read += simulation.Read(rows.AsSpan(2 * read));
        }

        return [.. rows.Chunk(2).Take(days + 1).Select(row => row[1])];
    }

    /// <summary>A region of a publisher's file. The test is skipped where the file is absent.</summary>
    public static async Task<CaseHistory> PublishedAsync(string name, string region, params Adjustment[] adjustments)
    {
        var path = Repository.PublicData(name);
        Assert.SkipWhen(path is null, $"{name} is not at hand.");
        using var file = await CaseFile.OpenAsync(path, cancellation: TestContext.Current.CancellationToken);
        var series = file.ReadSeries(
            new DataOptions { Region = region, Adjustments = adjustments }, TestContext.Current.CancellationToken);
        return CaseHistory.From(series.Days.Select(day => (day.Date, day.Cumulative)));
    }

    public static void AssertNear(double expected, double actual, double share) =>
        Assert.Equal(expected, actual, share * Math.Abs(expected));

    /// <summary>Asserts what must hold of any forecast, however poor the data.</summary>
    public static void AssertSound(Forecast forecast, double population = Population)
    {
        var before = new ProjectedDay(forecast.LastDate, forecast.LastCount, forecast.LastCount, forecast.LastCount, 0);
        foreach (var day in forecast.Days)
        {
            Assert.Equal(before.Date.AddDays(1), day.Date);
            Assert.InRange(day.Low, before.Low, day.Cumulative + 1e-6);
            Assert.InRange(day.Cumulative, before.Cumulative, day.High + 1e-6);
            Assert.InRange(day.High, before.High, population);
            before = day;
        }

        Assert.InRange(forecast.Totals.Reported, before.Cumulative, population);
        Assert.InRange(forecast.Totals.Unreported, forecast.Totals.UnreportedLow, forecast.Totals.UnreportedHigh);
        Assert.All(
            [forecast.Best.Mad, forecast.Best.R0, .. forecast.Best.Cumulative], value => Assert.True(double.IsFinite(value)));
        Assert.True(forecast.Course.Cumulative.Count >= forecast.Best.Cumulative.Count);
    }
}
