using Siru.Epidemics.Cases;
using Siru.Epidemics.Models;
using Siru.Epidemics.Outlook;
using Siru.Epidemics.Search;

namespace Siru.Epidemics;

/// <summary>From reported cases to a forecast, by the method of Liu, Magal and Webb (J. Theor. Biol. 509, 2021).</summary>
public static class Forecaster
{
    private const int DefaultHorizon = 28;

    /// <summary>
    /// Does the work as the updates are pulled; the last one holds the result. The updates do not depend on the number of
    /// threads. Throws <see cref="InvalidForecastException"/> when the counts or settings allow no fit.
    /// </summary>
    public static IEnumerable<ForecastUpdate> Run(CaseHistory counts, ForecastSettings settings, ParallelOptions parallel)
    {
        ForecastLimits.Check(settings);
        var space = new SearchSpace(counts.Until(settings.Until), settings, parallel.CancellationToken);
        var horizon = settings.Horizon ?? DefaultHorizon;
        var scorer = new Scorer(space, parallel);
        var describer = new FitDescriber(space, horizon, parallel);
        var search = new FitSearch(space, scorer, settings);

        Candidate? shown = null;
        var last = FitStage.Search;
        foreach (var (stage, fraction) in search.Run())
        {
            var improved = ReferenceEquals(search.Best, shown) ? null : describer.Describe(search.Best!)[0];
            (shown, last) = (search.Best, stage);
            yield return new ForecastUpdate(stage, fraction, scorer.Evaluations, improved);
        }

        var fits = describer.Describe([search.Best!, .. NearBestFamily.Of(search.Best!, search.Met)]);
        var forecast = Conclude(space, fits, space.OnBounds(search.Best!), horizon, parallel.CancellationToken);
        yield return new ForecastUpdate(last, 1, scorer.Evaluations, null, forecast);
    }

    private static Forecast Conclude(
        SearchSpace space, Fit[] fits, string[] onBounds, int horizon, CancellationToken cancellation)
    {
        var (history, best) = (space.History, fits[0]);
        var t1 = history.DayOf(best.T1);
        var course = new Course(space.Model, best, cancellation);
        var peaks = course.Peaks(best.T1);

        // The model can report no more than the fraction f of everyone, and no more can fall ill than are left.
        var (known, room) = (history.LastCount, Math.Min(best.F * space.Population, space.Population - history.LastCount));
        double Unreported(double reported, double f) => Math.Min(reported * (1 - f) / f, space.Population - reported);

        var isScenario = !space[Slot.Rate(0)].IsFree;
        var projection = new Projection(new RecentCases(history), course, history.LastDay - t1, room, isScenario);
        var band = Band.Around(projection, known, space.Population);
        var days = band.Take(horizon).Select((edges, i) =>
        {
            var (date, cumulative) = (history.LastDate.AddDays(i + 1), known + projection.NewCases(i + 1));
            return new ProjectedDay(date, cumulative, known + edges.Low, known + edges.High, Unreported(cumulative, best.F));
        });

        var (total, f) = (known + projection.Remaining, space[Slot.F]);
        return new Forecast
        {
            Model = space.Model.Name,
            ModelText = space.Model.Text,
            ScoredFrom = history.DateOf(space.ScoredFrom),
            LastDate = history.LastDate,
            LastCount = known,
            Best = best,
            OnBounds = onBounds,
            Family = fits[1..],
            Days = [.. days],
            Course = course,
            Peaks = peaks,
            Totals = new Totals(total, Unreported(total, best.F), best.F, Unreported(total, f.High), Unreported(total, f.Low)),
            Cautions = [.. new Cautions(space, best, peaks, projection).All()],
            Logistic = space.Logistic is { } logistic ? logistic with { B = logistic.B - t1 } : null,
        };
    }
}
