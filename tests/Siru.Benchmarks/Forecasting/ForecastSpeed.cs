using System.CommandLine;
using System.Globalization;
using System.Text.Json;
using Siru.Benchmarks.Solver;
using Siru.CaseData;
using Siru.Epidemics;
using Siru.Epidemics.Cases;
using Siru.Testing;

namespace Siru.Benchmarks.Forecasting;

/// <summary>
/// The six countries' refined fits, with t1 and f given, against SciPy's differential evolution over a Numba RK4.
/// </summary>
internal static class ForecastSpeed
{
    private const int Repeats = 10;

    public static Command Create()
    {
        var command = new Command("forecast", "Times six refined forecasts against SciPy and Numba, on one core.");
        command.SetAction((_, _) => RunAsync());
        return command;
    }

    private static async Task RunAsync()
    {
        using var file = await PublicCases.OpenAsync("jhu_confirmed_global.csv");
        var countries = ReferenceForecast.All.Select(country =>
        {
            Adjustment[] adjustments = country.Adjustment is var (date, amount) ? [new(date, amount)] : [];
            var history = file.ReadSeries(new DataOptions { Region = country.Region, Adjustments = adjustments }).ToHistory();
            return (Reference: country, History: history.Until(country.Until));
        }).ToArray();

        // The least of several rounds leaves out compilation, as the peer does.
        var rounds = Enumerable.Range(0, Repeats).Select(_ => Array.ConvertAll(countries, c => Ours(c.Reference, c.History)))
            .ToArray();
        Timed[] ours = [.. countries.Select((_, i) => rounds.Select(round => round[i]).MinBy(timed => timed.Seconds)!)];

        using var folder = new TemporaryFolder();
        var problems = folder.Write(
            "problems.json", JsonSerializer.Serialize(countries.Select(c => Problem(c.Reference, c.History))));
        Timed[][] all = [ours, await PeerAsync(problems, "plain"), await PeerAsync(problems, "vectorized")];

        Table.Header("country", "Siru", "MAD", "SciPy", "MAD", "SciPy, vectorized", "MAD");
        foreach (var (i, (country, _)) in countries.Index())
        {
            var cells = all.SelectMany(side => new[] { Table.Duration(side[i].Seconds), $"{side[i].Answer[0]:F1}" });
            Table.Row([country.Region, .. cells]);
        }

        var totals = Array.ConvertAll(all, side => side.Sum(timed => timed.Seconds));
        Table.Row(["all six", .. totals.SelectMany(total => new[] { $"{Table.Duration(total)} ({total / totals[0]:F1}x)", "" })]);
    }

    private static Timed Ours(ReferenceForecast country, CaseHistory history)
    {
        var settings =
            new ForecastSettings { Population = country.Population, T1 = new(country.T1), F = new(country.F, country.F) };
        var began = Environment.CpuUsage.TotalTime;
        var best = Forecaster.Run(history, settings, new ParallelOptions { MaxDegreeOfParallelism = 1 }).Last().Result!.Best;
        return new Timed((Environment.CpuUsage.TotalTime - began).TotalSeconds, [best.Mad]);
    }

    private static object Problem(ReferenceForecast country, CaseHistory history) => new
    {
        f = country.F,
        population = country.Population,
        intervention = country.Intervention.DayNumber - country.T1.DayNumber,
        counts = history.CountedDays(history.DayOf(country.T1), history.LastDay).Select(day => history[day]),
    };

    private static async Task<Timed[]> PeerAsync(string problems, string mode)
    {
        var script = Path.Combine(Repository.Root, "tests", "Siru.Benchmarks", "Peers", "forecast_de.py");
        var result = await ChildProcess.RunAsync("/usr/bin/python3", script, problems, mode);
        return result.ExitCode != 0
            ? throw new InvalidOperationException($"The peer needs python3-scipy and python3-numba.\n{result.Error}")
            : [.. result.Lines.Select(
                line => Array.ConvertAll(line.Split(' '), text => double.Parse(text, CultureInfo.InvariantCulture)))
                .Select(numbers => new Timed(numbers[0], numbers[1..]))];
    }
}
