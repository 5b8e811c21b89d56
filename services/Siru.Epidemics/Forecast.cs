using Siru.Epidemics.Growth;
using Siru.Epidemics.Outlook;

namespace Siru.Epidemics;

/// <summary>A fitted model and what follows from it.</summary>
public sealed record Forecast
{
    public required string Model { get; init; }

    public required string ModelText { get; init; }

    public required DateOnly ScoredFrom { get; init; }

    public required DateOnly LastDate { get; init; }

    public required double LastCount { get; init; }

    public required Fit Best { get; init; }

    /// <summary>The best fit's values that ended on an edge of their range, by their names in the service's request.</summary>
    public required IReadOnlyList<string> OnBounds { get; init; }

    /// <summary>Other fits whose MAD is at most 40 above the best fit's, by MAD.</summary>
    public required IReadOnlyList<Fit> Family { get; init; }

    /// <summary>Each day after the last count, to the horizon.</summary>
    public required IReadOnlyList<ProjectedDay> Days { get; init; }

    public required Course Course { get; init; }

    public required IReadOnlyList<Peak> Peaks { get; init; }

    public required Totals Totals { get; init; }

    public required IReadOnlyList<Caution> Cautions { get; init; }

    /// <summary>The Greek method's first step, with time in days from t1.</summary>
    public required LogisticGrowth? Logistic { get; init; }
}

/// <summary>The reported cases up to a day, with their band, and the unreported ones at the best fit's f.</summary>
public sealed record ProjectedDay(DateOnly Date, double Cumulative, double Low, double High, double Unreported);

/// <summary>A turning point of DR, I, R or U.</summary>
public sealed record Peak(string Variable, DateOnly Date, double Value);

/// <summary>The final sizes. The unreported one is given at the best fit's f, and at each end of the range of f.</summary>
public sealed record Totals(double Reported, double Unreported, double F, double UnreportedLow, double UnreportedHigh);

public sealed record Caution(CautionKind Kind, string Message);

public enum CautionKind
{
    BeforeTurningPoint,
    SeveralWaves,
    PoorFit,
    FewCases,
    Undetermined,
}

public enum FitStage
{
    Search,
    Refinement,
}

/// <summary>Where a forecast stands.</summary>
/// <param name="Stage">What is being done.</param>
/// <param name="Fraction">The share of the work that is done.</param>
/// <param name="Evaluations">The runs of the model so far.</param>
/// <param name="Improved">The best fit so far, if it has changed.</param>
/// <param name="Result">The forecast, in the last update alone.</param>
public sealed record ForecastUpdate(FitStage Stage, double Fraction, long Evaluations, Fit? Improved, Forecast? Result = null);
