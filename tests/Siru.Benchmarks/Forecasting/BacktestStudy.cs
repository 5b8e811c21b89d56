using System.CommandLine;
using System.IO.Hashing;
using System.Text;
using MathNet.Numerics.Statistics;
using Siru.Benchmarks.Solver;
using Siru.CaseData;
using Siru.Epidemics;
using Siru.Epidemics.Cases;

namespace Siru.Benchmarks.Forecasting;

/// <summary>Forecasts with no hints from many countries' cut-offs, against what then happened.</summary>
internal static class BacktestStudy
{
    private static readonly DateOnly MidApril = new(2020, 4, 15);

    public static Command Create()
    {
        var horizon = new Option<int>("--horizon") { Description = "The days ahead.", DefaultValueFactory = _ => 14 };
        var command = new Command(
            "backtest", "Measures the forecast's error and its band's coverage over many countries.") { horizon };
        command.SetAction((parsed, _) => RunAsync(parsed.GetValue(horizon)));
        return command;
    }

    private static async Task RunAsync(int horizon)
    {
        using var populations = await PublicCases.OpenAsync("ecdc_worldwide.csv");
        var jhu = await ReadAsync("jhu_confirmed_global.csv", populations);
        var who = await ReadAsync("who_global_data.csv", populations);
        var owid = await ReadAsync("owid_full_data.csv", populations);

        Table.Header(
            "set", "countries", "forecasts", "median error", "baseline's", "beats it", "coverage", "median band",
            "fit alone: error", "beats it");
        void Study(string name, IEnumerable<Country> countries, Func<Country, IEnumerable<DateOnly>> cutoffs) =>
            Report(name, [.. countries.SelectMany(country => cutoffs(country).Select(cutoff => (country, cutoff)))], horizon);

        Study("JHU, large first waves", jhu.Where(IsLarge), Spring);
        Study("WHO, large first waves", who.Where(IsLarge), Spring);
        Study("JHU, all countries, tuning half", jhu.Where(IsInTuningHalf), FirstWeeks);
        Study("JHU, all countries, other half", jhu.Where(country => !IsInTuningHalf(country)), FirstWeeks);
        Study("OWID, autumn", owid.Where(IsLarge), _ => Weekly(new(2020, 9, 1), 11));
    }

    private static bool IsLarge(Country country) => country.On(MidApril) >= 10_000;

    private static bool IsInTuningHalf(Country country) => Crc32.HashToUInt32(Encoding.UTF8.GetBytes(country.Name)) % 2 == 0;

    private static IEnumerable<DateOnly> Weekly(DateOnly first, int count) =>
        Enumerable.Range(0, count).Select(k => first.AddDays(7 * k));

    private static IEnumerable<DateOnly> Spring(Country country) =>
        Weekly(new(2020, 3, 17), 7).Where(day => country.On(day) >= 1000);

    private static IEnumerable<DateOnly> FirstWeeks(Country country) =>
        country.History.CountedDays(0, country.History.LastDay).Where(day => country.History[day] >= 100).Take(1)
            .SelectMany(day => Weekly(country.History.DateOf(day + 7), 7));

    private static void Report(string name, (Country Country, DateOnly Cutoff)[] cases, int horizon)
    {
        var judged = cases.Where(c => c.Country.HasCount(c.Cutoff) && c.Country.HasCount(c.Cutoff.AddDays(horizon))).ToArray();
        var trials = judged.AsParallel().Select(c =>
        {
            var settings = new ForecastSettings { Population = c.Country.Population, Until = c.Cutoff, Horizon = horizon };
            var forecast = Forecaster.Run(c.Country.History, settings, new() { MaxDegreeOfParallelism = 1 }).Last().Result!;
            var trial = Trial.Of(forecast, c.Country.History);
            var fitted = trial.Predicted with { Cumulative = forecast.Best.Cumulative[^1] };
            return (Forecast: trial, Fit: trial with { Predicted = fitted });
        }).ToArray();

        var (score, alone) = (Score.Of([.. trials.Select(t => t.Forecast)]), Score.Of([.. trials.Select(t => t.Fit)]));
        double Edge(Func<ProjectedDay, double> edge) => trials.Select(t => t.Forecast)
            .Select(t => (edge(t.Predicted) - t.Known) / Math.Max(t.Predicted.Cumulative - t.Known, 1)).Median();
        Table.Row(
            name, $"{judged.DistinctBy(c => c.Country.Name).Count()}", $"{score.Trials}", $"{score.MedianError:0%}",
            $"{score.BaselineMedianError:0%}", $"{score.BeatsBaseline:0%}", $"{score.Coverage:0%}",
            $"{Edge(day => day.Low):F2} to {Edge(day => day.High):F1}", $"{alone.MedianError:0%}", $"{alone.BeatsBaseline:0%}");
    }

    // Every region of a file whose population the ECDC's file gives.
    private static async Task<Country[]> ReadAsync(string name, CaseFile populations)
    {
        using var file = await PublicCases.OpenAsync(name);
        var countries = new List<Country>();
        foreach (var region in file.Regions)
        {
            try
            {
                var options = new DataOptions { Region = region };
                if (populations.ReadSeries(options).Population is { } population)
                {
                    countries.Add(new Country(region, population, file.ReadSeries(options).ToHistory()));
                }
            }
            catch (CaseDataException)
            {
                // It is a province, a sum such as "World", or a name that the ECDC spells otherwise.
            }
        }

        return [.. countries];
    }

    private sealed record Country(string Name, double Population, CaseHistory History)
    {
        public double On(DateOnly date) => History[History.DayOf(date)];

        public bool HasCount(DateOnly date) => History.HasCount(History.DayOf(date));
    }
}
