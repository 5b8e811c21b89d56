using System.Globalization;
using Siru.V1;

namespace Siru.Cli.Forecasting;

/// <summary>What <c>siru forecast --json</c> writes. The keys are part of the contract.</summary>
internal static class ForecastJson
{
    public static object From(ForecastResult result, BacktestResult? backtest) => new
    {
        result.Model,
        Population = result.Best.Parameters["S1"],
        result.ScoredFrom,
        result.LastDate,
        result.LastCumulative,
        Best = From(result.Best),
        result.OnBounds,
        Logistic = result.Logistic is { } curve ? new { curve.A, curve.B, curve.C, curve.X3 } : null,
        TurningPoints = result.TurningPoints.Select(point => new { point.Variable, point.Date, point.Value }),
        FinalSize = new
        {
            result.FinalSize.Reported,
            result.FinalSize.Unreported,
            result.FinalSize.F,
            result.FinalSize.UnreportedLow,
            result.FinalSize.UnreportedHigh,
            Fitted = result.Course.Cumulative[^1],
        },
        Warnings = result.Warnings.Select(warning => warning.Message),
        Forecast = result.Forecast.Select(
            day => new { day.Date, day.Cumulative, day.Low, day.High, day.Daily, day.DailyLow, day.DailyHigh, day.Unreported }),
        Backtest = backtest is null ? null : From(backtest),
        Course = result.Best.Cumulative.Select((_, day) => new
        {
            Date = DateOnly.Parse(result.Best.T1, CultureInfo.InvariantCulture).AddDays(day),
            Cumulative = result.Course.Cumulative[day],
            Daily = result.Course.Daily[day],
            Asymptomatic = result.Course.Asymptomatic[day],
            Reported = result.Course.Reported[day],
            Unreported = result.Course.Unreported[day],
            Tau = result.Course.Tau[day],
            ReproductionNumber = result.Course.ReproductionNumber[day],
        }),
        Family = result.Family.Select(From),
        result.ModelText,
    };

    private static object From(EpidemicFit fit) => new
    {
        fit.Chi2,
        fit.Chi3,
        fit.Tau1,
        fit.R0,
        Mu = MuOf(fit.Interventions[0]),
        fit.Mad,
        T0 = fit.T0 is "" ? null : fit.T0,
        fit.T1,
        fit.T2,
        Intervention = fit.Interventions[0].Date,
        fit.AsymptomaticDays,
        fit.SymptomaticDays,
        fit.F,
        fit.LatencyDays,
        Interventions = fit.Interventions.Select(
            change => new { change.Date, change.Day, Mu = MuOf(change), Tau = change.HasTau ? change.Tau : (double?)null }),
        fit.Offset,
        Parameters = fit.Parameters.ToDictionary(),
    };

    private static double? MuOf(Intervention change) => change.HasMu ? change.Mu : null;

    private static object From(BacktestResult backtest) => new
    {
        backtest.Summary.HorizonDays,
        backtest.Summary.MedianError,
        backtest.Summary.BaselineMedianError,
        backtest.Summary.BeatsBaseline,
        backtest.Summary.Coverage,
        Trials = backtest.Trials.Select(trial => new
        {
            trial.Cutoff,
            trial.Date,
            trial.Known,
            trial.Actual,
            trial.Cumulative,
            trial.Low,
            trial.High,
            trial.Baseline,
            trial.Error,
            trial.BaselineError,
            trial.Covered,
        }),
    };
}
