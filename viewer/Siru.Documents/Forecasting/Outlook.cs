using Siru.Documents.Data;
using Siru.V1;

namespace Siru.Documents.Forecasting;

/// <summary>A finished forecast as curves over day numbers.</summary>
internal sealed class Outlook
{
    public Outlook(ForecastResult result)
    {
        Result = result;
        (FirstDay, Cutoff) = (Dates.Number(result.Best.T1), Dates.Number(result.LastDate));
        var course = result.Course;
        Fit = new(
            Along(course.Cumulative), Along(course.Daily), Along(course.Asymptomatic), Along(course.Reported),
            Along(course.Unreported), Along(course.Tau), Along(course.ReproductionNumber));
        Family = [.. result.Family.Select(CaseFit.Of)];

        // The cumulative forecast sets out from the last count, so that no gap opens at the cut-off.
        Cumulative = new(Total(day => day.Cumulative), Total(day => day.Low), Total(day => day.High));
        Daily = new(Ahead(day => day.Daily), Ahead(day => day.DailyLow), Ahead(day => day.DailyHigh));

        Curve Along(IEnumerable<double> values) => Curve.Daily(FirstDay, values);
        Curve Ahead(Func<ForecastDay, double> value) => Curve.Daily(Cutoff + 1, result.Forecast.Select(value));
        Curve Total(Func<ForecastDay, double> value) =>
            Curve.Daily(Cutoff, result.Forecast.Select(value).Prepend(result.LastCumulative));
    }

    public ForecastResult Result { get; }

    /// <summary>The best fit's t1.</summary>
    public double FirstDay { get; }

    /// <summary>The day of the last count that was used.</summary>
    public double Cutoff { get; }

    public double Horizon => Cutoff + Result.Forecast.Count;

    public Course Fit { get; }

    public IReadOnlyList<CaseFit> Family { get; }

    public Prediction Cumulative { get; }

    public Prediction Daily { get; }

    public IEnumerable<double> InterventionDays => Result.Best.Interventions.Select(intervention => FirstDay + intervention.Day);

    public TurningPoint? PeakOf(string variable) => Result.TurningPoints.FirstOrDefault(point => point.Variable == variable);
}

/// <summary>A model's run from t1 to the end of the epidemic.</summary>
internal sealed record Course(Curve Cumulative, Curve Daily, Curve I, Curve R, Curve U, Curve Tau, Curve Re)
{
    /// <summary>The model's names for the curves, in their order.</summary>
    public static IReadOnlyList<string> Outputs { get; } = ["CR", "DR", "I", "R", "U", "tau", "Re"];

    public Curve Infected { get; } =
        new(I.X, Enumerable.Range(0, I.X.Length).Select(day => I.Y.Span[day] + R.Y.Span[day] + U.Y.Span[day]).ToArray());
}

/// <summary>A forecast within its band.</summary>
internal sealed record Prediction(Curve Middle, Curve Low, Curve High);

/// <summary>A fit of which only the reported cases are known: one of the family, or the best so far in a search.</summary>
internal sealed record CaseFit(Curve Cumulative, Curve Daily, double Mad)
{
    public static CaseFit Of(EpidemicFit fit)
    {
        var cumulative = Curve.Daily(Dates.Number(fit.T1), fit.Cumulative);
        return new(cumulative, cumulative.Rises(), fit.Mad);
    }
}
