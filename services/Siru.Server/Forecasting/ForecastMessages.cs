using System.Globalization;
using Siru.Epidemics;
using Siru.Epidemics.Outlook;
using Siru.V1;

namespace Siru.Server.Forecasting;

/// <summary>Writes forecasts and backtests as the contract's messages.</summary>
internal static class ForecastMessages
{
    public static ForecastResponse From(ForecastUpdate update) => update.Result is { } forecast
        ? new() { Result = From(forecast, update.Evaluations) }
        : new()
        {
            Progress = new ForecastProgress
            {
                Stage = update.Stage == FitStage.Search ? ForecastStage.Search : ForecastStage.Refinement,
                Fraction = update.Fraction,
                Evaluations = update.Evaluations,
                Best = update.Improved is null ? null : From(update.Improved),
            },
        };

    public static BacktestTrial From(Trial trial) => new()
    {
        Cutoff = Iso(trial.Cutoff),
        Date = Iso(trial.Predicted.Date),
        Known = trial.Known,
        Actual = trial.Actual,
        Cumulative = trial.Predicted.Cumulative,
        Low = trial.Predicted.Low,
        High = trial.Predicted.High,
        Baseline = trial.Baseline,
        Error = trial.Error,
        BaselineError = trial.BaselineError,
        Covered = trial.IsCovered,
    };

    public static BacktestSummary From(Score score, int horizon) => new()
    {
        HorizonDays = horizon,
        Trials = score.Trials,
        MedianError = score.MedianError,
        BaselineMedianError = score.BaselineMedianError,
        BeatsBaseline = score.BeatsBaseline,
        Coverage = score.Coverage,
    };

    private static ForecastResult From(Forecast forecast, long evaluations)
    {
        var (totals, known) = (forecast.Totals, forecast.LastCount);
        var before = forecast.Days.Prepend(new ProjectedDay(forecast.LastDate, known, known, known, 0));
        return new ForecastResult
        {
            Model = forecast.Model,
            ModelText = forecast.ModelText,
            ScoredFrom = Iso(forecast.ScoredFrom),
            LastDate = Iso(forecast.LastDate),
            LastCumulative = known,
            Best = From(forecast.Best),
            Family = { forecast.Family.Select(From) },
            Forecast = { forecast.Days.Zip(before, From) },
            Course = From(forecast.Course),
            TurningPoints = { forecast.Peaks.Select(From) },
            FinalSize = new FinalSize
            {
                Reported = totals.Reported,
                Unreported = totals.Unreported,
                F = totals.F,
                UnreportedLow = totals.UnreportedLow,
                UnreportedHigh = totals.UnreportedHigh,
            },
            Warnings = { forecast.Cautions.Select(From) },
            Logistic = forecast.Logistic is var (a, b, c, x3) ? new LogisticCurve { A = a, B = b, C = c, X3 = x3 } : null,
            Evaluations = evaluations,
            OnBounds = { forecast.OnBounds },
        };
    }

    private static EpidemicFit From(Fit fit) => new()
    {
        T1 = Iso(fit.T1),
        T2 = Iso(fit.T2),
        T0 = fit.T0 is { } origin ? Iso(origin) : "",
        Chi2 = fit.Chi2,
        Chi3 = fit.Chi3,
        Tau1 = fit.Tau1,
        R0 = fit.R0,
        Mad = fit.Mad,
        AsymptomaticDays = fit.AsymptomaticDays,
        SymptomaticDays = fit.SymptomaticDays,
        F = fit.F,
        LatencyDays = fit.LatencyDays,
        Interventions = { fit.Changes.Select(From) },
        Offset = fit.Offset,
        Parameters = { fit.Parameters.ToDictionary() },
        Cumulative = { fit.Cumulative },
    };

    private static Intervention From(RateChange change) => change.Mu is { } mu
        ? new() { Date = Iso(change.Date), Day = change.Day, Parameter = change.Parameter, Mu = mu }
        : new() { Date = Iso(change.Date), Day = change.Day, Parameter = change.Parameter, Tau = change.Tau!.Value };

    private static ForecastDay From(ProjectedDay day, ProjectedDay before) => new()
    {
        Date = Iso(day.Date),
        Cumulative = day.Cumulative,
        Low = day.Low,
        High = day.High,
        Daily = day.Cumulative - before.Cumulative,
        DailyLow = day.Low - before.Low,
        DailyHigh = day.High - before.High,
        Unreported = day.Unreported,
    };

    private static EpidemicCourse From(Course course) => new()
    {
        Cumulative = { course.Cumulative },
        Daily = { course.Daily },
        Asymptomatic = { course.Asymptomatic },
        Reported = { course.Reported },
        Unreported = { course.Unreported },
        Tau = { course.Tau },
        ReproductionNumber = { course.ReproductionNumber },
    };

    private static TurningPoint From(Peak peak) => new() { Variable = peak.Variable, Date = Iso(peak.Date), Value = peak.Value };

    private static ForecastWarning From(Caution caution) => new() { Kind = From(caution.Kind), Message = caution.Message };

    private static ForecastWarningKind From(CautionKind kind) => kind switch
    {
        CautionKind.BeforeTurningPoint => ForecastWarningKind.BeforeTurningPoint,
        CautionKind.SeveralWaves => ForecastWarningKind.SeveralWaves,
        CautionKind.PoorFit => ForecastWarningKind.PoorFit,
        CautionKind.FewCases => ForecastWarningKind.FewCases,
        _ => ForecastWarningKind.Undetermined,
    };

    private static string Iso(DateOnly date) => date.ToString("O", CultureInfo.InvariantCulture);
}
