using Siru.Epidemics.Cases;
using Siru.Epidemics.Models;
using Siru.Epidemics.Search;
using static System.FormattableString;

namespace Siru.Epidemics.Outlook;

/// <summary>What a reader must know before trusting a forecast.</summary>
internal sealed class Cautions(SearchSpace space, Fit best, IReadOnlyList<Peak> peaks, Projection projection)
{
    private const int DaysToConfirmPeak = 4;
    private const int FewCases = 200;
    private const int FewCounts = 12;

    public IEnumerable<Caution> All() =>
        new[] { SeveralWaves(), BeforeTurningPoint(), PoorFit(), Few(), InterventionUnseen(), NoGrowth() }.OfType<Caution>();

    private Caution? SeveralWaves()
    {
        var (history, waves) = (space.History, space.Waves.All);
        var first = space.Waves.At((int)space.T1.High);
        var unfollowed = waves.Where(wave => wave.Start > first.Start).Skip(space.Model.Interventions / 2).ToArray();
        if (unfollowed is [var next, ..])
        {
            var start = history.DateOf(next.Start);
            return new(CautionKind.SeveralWaves, Invariant(
                $"The data hold a second wave, from about {start:O}, which this model cannot follow, so the fit is poor. ")
                + "Fit one wave, with an earlier cut-off or a later t1, or allow more interventions.");
        }

        var (from, firstEnd) = (history.DateOf(space.ScoredFrom), history.DateOf(waves[0].End));
        return first == waves[0] ? null : new(
            CautionKind.SeveralWaves,
            Invariant($"The data hold {waves.Count} waves, and the model cannot follow a second wave, so the fit leaves out ")
            + Invariant($"the cases before {from:O}. For the first wave, cut the data off by {firstEnd:O}."));
    }

    private Caution? BeforeTurningPoint()
    {
        var (history, level) = (space.History, space.Waves.Level);
        var fitHasTurned = peaks.Any(peak => peak.Variable == "DR" && peak.Date <= history.LastDate.AddDays(-DaysToConfirmPeak));
        var dataHaveTurned = level[^1] < 0.95 * level[space.Waves.All[^1].Peak];
        return fitHasTurned && dataHaveTurned ? null : new(
            CautionKind.BeforeTurningPoint,
            "The data end before the turning point of the daily cases, or too soon after it to be sure of it. "
            + "The forecast is very uncertain, and the turning points and final sizes more so.");
    }

    private Caution? PoorFit()
    {
        var (observed, fitted) = (RecentCases.Week * projection.Recent.Level, RecentCases.Week * projection.FittedLevel);
        var isFar = Math.Max(observed, fitted) > 1.5 * Math.Min(observed, fitted) + 3 * Math.Sqrt(Math.Max(observed, fitted));
        return !isFar ? null : new(CautionKind.PoorFit, Invariant(
            $"The fit has {fitted:N0} new cases in the last week, where the data have about {observed:N0}. ")
            + "The forecast starts from the data's level, but the model no longer describes them well.");
    }

    private Caution? Few()
    {
        var history = space.History;
        var (cases, counts) = (history.LastCount - best.Offset, history.CountedDays(space.ScoredFrom, history.LastDay).Length);
        return cases >= FewCases && counts >= FewCounts ? null : new(CautionKind.FewCases, Invariant(
            $"The fit rests on only {cases:N0} cases and {counts} counts, so chance matters as much as the model."));
    }

    private Caution? InterventionUnseen()
    {
        var lastTime = space.History.LastDay - space.History.DayOf(best.T1);
        var unseen = best.Changes.Where((change, k) => change.Day >= lastTime && space[Slot.Rate(k)].IsFree).FirstOrDefault();
        return unseen is null ? null : new(CautionKind.Undetermined, Invariant(
            $"The data end before the change on {unseen.Date:O} can show, so its rate is a guess and not a fit.")
            + (unseen.Mu is null ? "" : " Give mu to try a scenario."));
    }

    private Caution? NoGrowth() => best.Chi2 > 1.01 * Growth.ExponentialGrowth.SlowestRate ? null : new(
        CautionKind.Undetermined,
        Invariant($"The daily cases do not grow after t1, {best.T1:O}, so chi2 is on its lower bound and R0 means little."));
}
