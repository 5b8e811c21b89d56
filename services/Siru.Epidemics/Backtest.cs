using MathNet.Numerics.Statistics;
using Siru.Epidemics.Cases;

namespace Siru.Epidemics;

/// <summary>
/// One forecast against what happened. The counts are cumulative, and all but the known one are on the same date.
/// </summary>
/// <param name="Cutoff">The last day that the forecast saw.</param>
/// <param name="Known">The count on that day.</param>
/// <param name="Predicted">The forecast.</param>
/// <param name="Actual">What was reported.</param>
/// <param name="Baseline">The count if the last week's daily mean had continued.</param>
public sealed record Trial(DateOnly Cutoff, double Known, ProjectedDay Predicted, double Actual, double Baseline)
{
    /// <summary>The forecast's error as a fraction of the new cases.</summary>
    public double Error => ErrorOf(Predicted.Cumulative);

    public double BaselineError => ErrorOf(Baseline);

    public bool IsCovered => Predicted.Low <= Actual && Actual <= Predicted.High;

    /// <summary>Judges a forecast's last day by a history that goes on past it.</summary>
    public static Trial Of(Forecast forecast, CaseHistory history)
    {
        var cutoff = history.DayOf(forecast.LastDate);
        var (known, week, horizon) = (history[cutoff], Math.Min(RecentCases.Week, cutoff), forecast.Days.Count);
        var baseline = known + horizon * (known - history[cutoff - week]) / week;
        return new Trial(forecast.LastDate, known, forecast.Days[^1], history[cutoff + horizon], baseline);
    }

    private double ErrorOf(double count) => Math.Abs(count - Actual) / Math.Max(Math.Abs(Actual - Known), 1);
}

/// <summary>How some trials fared together. The last two are shares of the trials.</summary>
public sealed record Score(int Trials, double MedianError, double BaselineMedianError, double BeatsBaseline, double Coverage)
{
    public static Score Of(IReadOnlyCollection<Trial> trials) => new(
        trials.Count,
        trials.Select(trial => trial.Error).Median(),
        trials.Select(trial => trial.BaselineError).Median(),
        (double)trials.Count(trial => trial.Error < trial.BaselineError) / trials.Count,
        (double)trials.Count(trial => trial.IsCovered) / trials.Count);
}

/// <summary>Forecasts again from earlier cut-offs, each time without the later counts.</summary>
public sealed class Backtest
{
    private const int DefaultHorizon = 14;
    private const int DefaultCutoffs = 12;

    // Unless asked to, it does not start before an outbreak has shown itself.
    private const int FewestCases = 100;

    private readonly CaseHistory _history;
    private readonly ForecastSettings _settings;
    private readonly int[] _cutoffs;
    private readonly bool _wereGiven;

    /// <param name="counts">The whole history. What lies after the settings' cut-off is not used at all.</param>
    /// <param name="settings">The forecast to repeat.</param>
    /// <param name="cutoffs">Where to cut; none for weekly ones, back from the latest whose outcome is known.</param>
    public Backtest(CaseHistory counts, ForecastSettings settings, IReadOnlyCollection<DateOnly> cutoffs)
    {
        ForecastLimits.Check(settings);
        if (cutoffs.Count > ForecastLimits.MaxCutoffs)
        {
            throw new InvalidForecastException("cutoffs", $"A backtest has at most {ForecastLimits.MaxCutoffs} cut-offs.");
        }

        (_history, _settings, _wereGiven) = (counts.Until(settings.Until), settings, cutoffs.Count > 0);
        Horizon = settings.Horizon ?? DefaultHorizon;
        _cutoffs = [.. (_wereGiven ? cutoffs.Select(Checked) : WeeklyCutoffs()).Distinct().Order()];
    }

    public int Horizon { get; }

    /// <summary>Does the work as it is pulled, and tells how far it has come and which trial, if any, has just ended.</summary>
    public IEnumerable<(double Fraction, Trial? Trial)> Run(ParallelOptions parallel)
    {
        var anyTrial = false;
        foreach (var (index, cutoff) in _cutoffs.Index())
        {
            var settings = _settings with { Until = _history.DateOf(cutoff), Horizon = Horizon };
            using var updates = Forecaster.Run(_history, settings, parallel).GetEnumerator();
            while (Advance(updates))
            {
                var trial = updates.Current.Result is { } forecast ? Trial.Of(forecast, _history) : null;
                anyTrial |= trial is not null;
                yield return ((index + updates.Current.Fraction) / _cutoffs.Length, trial);
            }
        }

        if (!anyTrial)
        {
            throw new InvalidForecastException(
                "horizon_days",
                $"No cut-off has enough counts before it to fit, and a count {Horizon} days after it to compare with.");
        }
    }

    // A weekly cut-off may come before the dates that the settings fix. It is passed over; one that was asked for is an error.
    private bool Advance(IEnumerator<ForecastUpdate> updates)
    {
        try
        {
            return updates.MoveNext();
        }
        catch (InvalidForecastException fault) when (!_wereGiven && fault.Setting is "cases" or "t1" or "t2")
        {
            return false;
        }
    }

    private bool CanJudge(int cutoff) => _history.HasCount(cutoff) && _history.HasCount(cutoff + Horizon);

    private int Checked(DateOnly cutoff) => CanJudge(_history.DayOf(cutoff)) ? _history.DayOf(cutoff)
        : throw new InvalidForecastException(
            "cutoffs", $"The cut-off {cutoff:O} needs a count on that day and {Horizon} days later.");

    private IEnumerable<int> WeeklyCutoffs()
    {
        var enough = Math.Min(FewestCases, _history.LastCount / 10);
        var lastFixed = _settings.Interventions.Max(window => window?.First);
        for (int day = _history.LastDay - Horizon, found = 0; day > RecentCases.Week && found < DefaultCutoffs; day--)
        {
            if (CanJudge(day) && _history[day] >= enough && !(_history.DateOf(day) <= lastFixed))
            {
                yield return day;
                (day, found) = (day - RecentCases.Week + 1, found + 1);
            }
        }
    }
}
