using System.Globalization;
using Siru.Cli.Arguments;
using Siru.V1;

namespace Siru.Cli.Forecasting;

/// <summary>A forecast as text to read. Its numbers are rounded; --json has them in full.</summary>
internal static class ForecastReport
{
    private static readonly Dictionary<string, string> CurveNames = new()
    {
        ["DR"] = "daily reported cases (DR)",
        ["I"] = "infectious, no symptoms (I)",
        ["R"] = "reported and ill (R)",
        ["U"] = "unreported and ill (U)",
    };

    public static IEnumerable<string> Lines(ForecastResult result, string? region, BacktestResult? backtest) =>
    [
        $"{(region is null ? "" : region + ": ")}{result.Model} fitted to the cases from {result.ScoredFrom} "
            + $"to {result.LastDate}, when they stood at {result.LastCumulative:N0}",
        .. Section("Best fit", "<<", Parameters(result)),
        .. Section("Turning points", "<<>", result.TurningPoints.Select(
            point => new[] { CurveNames[point.Variable], point.Date, $"{point.Value:N0}" })),
        .. Section("Final size", "<><", FinalSize(result)),
        .. Section("Forecast of reported cases, with a band that aims at 90%", "<>>>>>>", Days(result)),
        .. backtest is null ? [] : Backtest(backtest),
    ];

    private static IEnumerable<string[]> Parameters(ForecastResult result)
    {
        var fit = result.Best;
        yield return ["mean absolute deviation (MAD)", $"{fit.Mad:N1} cases"];
        yield return ["start of the epidemic (t0)", fit.T0 is "" ? "over a year before t1" : fit.T0];
        if (result.Logistic is { } curve)
        {
            yield return ["logistic curve", $"c = {curve.C:N0}, a = {curve.A:G4}, b = {curve.B:G4}, x3 = {curve.X3:N2}"];
            var (i, u) = (result.Course.Asymptomatic[0], result.Course.Unreported[0]);
            yield return ["t = 0 (t1)", $"{fit.T1}, with I = {i:N2} and U = {u:N2}"];
        }
        else
        {
            yield return ["exponential growth (t1, t2)", $"{fit.T1} to {fit.T2}"];
            yield return ["chi2, chi3", $"{fit.Chi2:G4} a day (doubling in {Math.Log(2) / fit.Chi2:F1} days), {fit.Chi3:N2}"];
        }

        yield return ["days without symptoms (1/nu)", $"{fit.AsymptomaticDays:0.#}"];
        yield return ["days with symptoms (1/eta)", $"{fit.SymptomaticDays:0.#}"];
        if (fit.LatencyDays > 0)
        {
            yield return ["days of latency", $"{fit.LatencyDays:0.##}"];
        }

        yield return ["fraction reported (f)", $"{fit.F:G3}"];
        yield return ["transmission rate (tau1)", $"{fit.Tau1:0.000e0}"];
        foreach (var change in fit.Interventions)
        {
            yield return change.HasMu
                ? [$"intervention ({change.Parameter})", $"{change.Date}, mu = {change.Mu:G4}"]
                : [$"new period ({change.Parameter})", $"{change.Date}, tau = {change.Tau:0.000e0}"];
        }

        yield return ["reproduction number (Re)", ReproductionNumbers(result)];
        if (result.Family.Count > 0)
        {
            var r0 = result.Family.Append(fit).Select(near => near.R0).Order().ToArray();
            yield return ["fits within 40 of that MAD", $"{result.Family.Count} kept, with R0 from {r0[0]:F2} to {r0[^1]:F2}"];
        }

        if (result.Family is [var closest, ..] && closest.Mad < 0.999 * fit.Mad)
        {
            yield return ["least MAD", $"{closest.Mad:N1}; the fit above was preferred for its more usual durations and f"];
        }

        if (result.OnBounds.Count > 0)
        {
            var flags = string.Join(", ", result.OnBounds.Select(FlagNames.Of));
            yield return ["on the edge of their range", $"{flags}: the counts do not settle these, so give what you know"];
        }
    }

    private static string ReproductionNumbers(ForecastResult result)
    {
        var course = result.Course.ReproductionNumber;
        var falls = Enumerable.Range(1, course.Count - 1).LastOrDefault(day => course[day - 1] >= 1 && course[day] < 1);
        var below = falls == 0 ? "" : $"; below 1 from {Date(result.Best.T1).AddDays(falls):O}";
        return $"R0 = {result.Best.R0:F2}; {course[DayOf(result, result.LastDate)]:F2} on {result.LastDate}{below}";
    }

    private static IEnumerable<string[]> FinalSize(ForecastResult result)
    {
        var size = result.FinalSize;
        yield return ["reported", $"{size.Reported:N0}", $"the best fit alone ends at {result.Course.Cumulative[^1]:N0}"];
        yield return ["unreported", $"{size.Unreported:N0}", $"if f = {size.F:G3}, which reported cases hardly determine"];
        if (size.UnreportedLow < size.UnreportedHigh)
        {
            yield return ["", "", $"over the range of f, from {size.UnreportedLow:N0} to {size.UnreportedHigh:N0}; --f sets it"];
        }
    }

    private static IEnumerable<string[]> Days(ForecastResult result) =>
    [
        ["date", "cumulative", "low", "high", "daily", "best fit", "its Re"],
        .. result.Forecast.Select(day => new[]
        {
            day.Date, $"{day.Cumulative:N0}", $"{day.Low:N0}", $"{day.High:N0}", $"{day.Daily:N0}",
            $"{result.Course.Cumulative[DayOf(result, day.Date)]:N0}",
            $"{result.Course.ReproductionNumber[DayOf(result, day.Date)]:F2}",
        }),
    ];

    private static IEnumerable<string> Backtest(BacktestResult backtest)
    {
        var summary = backtest.Summary;
        string[] header = ["cut-off", "actual", "forecast", "low", "high", "covered", "error", "baseline", "its error"];
        var rows = backtest.Trials.Select(trial =>
        {
            string New(double cumulative) => $"{cumulative - trial.Known:N0}";
            return new[]
            {
                trial.Cutoff, New(trial.Actual), New(trial.Cumulative), New(trial.Low), New(trial.High),
                trial.Covered ? "yes" : "no", $"{trial.Error:0%}", New(trial.Baseline), $"{trial.BaselineError:0%}",
            };
        });
        string Share(double share) => $"{share * summary.Trials:F0} of {summary.Trials}";
        return
        [
            .. Section(
                $"Backtest: new cases in the {summary.HorizonDays} days after each cut-off", "<>>>>>>>>", rows.Prepend(header)),
            "",
            $"  The median error is {summary.MedianError:0%}. For the baseline, that the last week's daily mean continues, "
                + $"it is {summary.BaselineMedianError:0%}.",
            $"  The forecast beat the baseline in {Share(summary.BeatsBaseline)}, "
                + $"and the band's coverage was {Share(summary.Coverage)}.",
        ];
    }

    // A title over columns, each aligned to the left (<) or the right (>).
    private static IEnumerable<string> Section(string title, string alignments, IEnumerable<string[]> rows)
    {
        var table = rows.ToArray();
        string Pad(string cell, int column) => table.Max(row => row[column].Length) is var width && alignments[column] == '<'
            ? cell.PadRight(width)
            : cell.PadLeft(width);
        return table is [] ? [] : ["", title, .. table.Select(row => $"  {string.Join("   ", row.Select(Pad))}".TrimEnd())];
    }

    private static DateOnly Date(string iso) => DateOnly.Parse(iso, CultureInfo.InvariantCulture);

    private static int DayOf(ForecastResult result, string date) => Date(date).DayNumber - Date(result.Best.T1).DayNumber;
}
