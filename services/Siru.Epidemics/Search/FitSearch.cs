using Siru.Epidemics.Models;

namespace Siru.Epidemics.Search;

/// <summary>
/// Finds the fit with the least MAD. The search gives each point of the grid its best rates, and the refinement frees
/// everything else in the best of them. Both are descents in lockstep, so that the model always runs in batches.
/// </summary>
internal sealed class FitSearch(SearchSpace space, Scorer scorer, ForecastSettings settings)
{
    // The refinement needs starts in every basin, and not the grid's very best point.
    private const int PointsBeforeRefinement = 256;
    private const int RefinedStarts = 24;
    private const int RefinementSteps = 60;
    private const int RateSteps = 30;

    private readonly List<Candidate> _met = [];
    private readonly bool _refine = settings.Refine;

    /// <summary>The fit with the least MAD, and at the end the best once <see cref="UsualValues"/> are counted too.</summary>
    public Candidate? Best { get; private set; }

    /// <summary>Every candidate whose rates were fitted, and the refinement's way points.</summary>
    public IReadOnlyList<Candidate> Met => _met;

    private IEnumerable<int> RateSlots =>
        Enumerable.Range(0, space.Model.Interventions).Select(Slot.Rate).Append(Slot.StartRatio);

    /// <summary>Does the work as it is pulled, and tells how far it has come.</summary>
    public IEnumerable<(FitStage Stage, double Fraction)> Run()
    {
        var share = _refine ? 0.3 : 1;
        foreach (var fraction in SearchGrid())
        {
            yield return (FitStage.Search, share * fraction);
        }

        if (Best is null)
        {
            throw settings.T1 is null
                ? new InvalidForecastException(
                    "cases", $"The counts have no stretch of early growth, so there is nothing to fit.")
                : new InvalidForecastException("t1", $"The counts do not grow between t1 and t2, so there is nothing to fit.");
        }

        foreach (var fraction in _refine ? Refine() : [])
        {
            yield return (FitStage.Refinement, double.Lerp(share, 0.8, fraction));
        }

        var usual = UsualValues.For(settings, space, Best.Mad);
        foreach (var fraction in _refine && usual.Pulls.Count > 0 ? Settle(usual) : [])
        {
            yield return (FitStage.Refinement, double.Lerp(0.8, 1, fraction));
        }
    }

    private IEnumerable<double> SearchGrid()
    {
        var grid = new Grid(space);
        var tried = new Dictionary<string, (int[] Point, double Mad)>();
        var budget = _refine ? PointsBeforeRefinement * space.Model.Interventions : ForecastLimits.MaxGridPoints;
        var points = grid.Sample(_refine || grid.Size <= budget ? budget : budget / 2, new Random(1));

        // Each descent holds its slopes, so long series and many rates go in smaller batches.
        var batch = Math.Clamp(200_000 / (scorer.Count * space.Model.Interventions), 16, 256);
        while (points.Length > 0)
        {
            foreach (var chunk in points.Chunk(batch))
            {
                var starts = chunk.Where(point => tried.TryAdd(Key(point), (point, double.PositiveInfinity)))
                    .Select(point => (Point: point, Candidate: grid.CandidateAt(point)))
                    .Where(start => start.Candidate is not null).ToArray();
                foreach (var (start, fitted) in starts.Zip(FitRates([.. starts.Select(start => start.Candidate!)])))
                {
                    tried[Key(start.Point)] = (start.Point, fitted.Mad);
                    Meet(fitted);
                }

                yield return tried.Count / Math.Min(budget, grid.Size);
            }

            // What is left of the budget walks from the best points of a sample to better ones nearby.
            var nearby = tried.Values.OrderBy(entry => entry.Mad).Take(8).SelectMany(entry => grid.Around(entry.Point));
            var untried = nearby.DistinctBy(Key).Where(point => !tried.ContainsKey(Key(point)));
            points = _refine ? [] : [.. untried.Take(budget - tried.Count)];
        }

        static string Key(int[] point) => string.Join(',', point);
    }

    private Candidate[] FitRates(Candidate[] starts)
    {
        var descents = new CandidateDescents(space, scorer, starts, RateSlots, _refine ? 1e-2 : 1e-5, UsualValues.None);
        for (var step = 0; step < (_refine ? 3 * space.Model.Interventions : RateSteps) && !descents.IsFinished; step++)
        {
            descents.Advance();
            descents.StopHopeless(RateSteps / 2 - step, Best?.Mad);
        }

        return descents.Current();
    }

    private IEnumerable<double> Refine()
    {
        // Starts that differ in the first intervention's day lie in different basins more often than any others do.
        var starts = _met.OrderBy(candidate => candidate.Mad).GroupBy(candidate => (int)candidate.Values[Slot.Day(0)] / 2)
            .SelectMany(group => group.Select((candidate, rank) => (Candidate: candidate, Rank: rank)))
            .OrderBy(start => start.Candidate.Mad * (1 + start.Rank)).Take(RefinedStarts * space.Model.Interventions)
            .Select(start => start.Candidate).ToArray();
        return Descend(starts, UsualValues.None, Best!.Mad);
    }

    private IEnumerable<double> Settle(UsualValues usual)
    {
        double Cost(Candidate candidate) => candidate.Mad + usual.Penalty(candidate);
        var leaders = _met.DistinctBy(candidate => candidate.Mad).OrderBy(Cost)
            .DistinctBy(candidate => (candidate.T1, candidate.T2)).Take(RefinedStarts / 4).ToArray();
        foreach (var fraction in Descend([.. leaders, .. leaders.Select(usual.Applied)], usual, null))
        {
            yield return fraction;
        }

        Best = _met.MinBy(Cost);
        yield return 1;
    }

    private IEnumerable<double> Descend(Candidate[] starts, UsualValues usual, double? toBeat)
    {
        var slots = Enumerable.Range(0, Slot.Count(space.Model.Interventions));
        var descents = new CandidateDescents(space, scorer, starts, slots, 1e-3, usual);
        for (var step = 1; step <= RefinementSteps && !descents.IsFinished; step++)
        {
            descents.Advance();
            descents.StopHopeless(RefinementSteps - step, toBeat);
            foreach (var candidate in descents.Current())
            {
                Meet(candidate);
            }

            // Most descents end early, so the first steps are most of the work.
            yield return 1 - Math.Pow(1 - (double)step / RefinementSteps, 3);
        }
    }

    private void Meet(Candidate candidate)
    {
        if (double.IsFinite(candidate.Mad))
        {
            _met.Add(candidate);
            Best = Best is null || candidate.Mad < Best.Mad ? candidate : Best;
        }
    }
}
