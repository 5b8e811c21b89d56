using Siru.Epidemics.Models;
using Siru.Epidemics.Search;
using Siru.Numerics;

namespace Siru.Epidemics.Outlook;

/// <summary>Turns the search's candidates into fits: dates for days, the derived values, and the curve to the horizon.</summary>
internal sealed class FitDescriber(SearchSpace space, int horizon, ParallelOptions parallel)
{
    // A growth curve that is nearly flat has its start implausibly far back.
    private const int EarliestOrigin = -365;

    private readonly CumulativeCurves _curves =
        new(space.Model, space.Population, space.History.LastDay + horizon - (int)space.T1.Low, new SolverOptions(), parallel);

    public Fit[] Describe(params Candidate[] candidates)
    {
        var curves = _curves.Run(candidates).ToArray().Chunk(_curves.Length);
        return [.. candidates.Zip(curves, Describe)];
    }

    private Fit Describe(Candidate candidate, double[] curve)
    {
        var (model, history, values) = (space.Model, space.History, candidate.Values);
        var parameters = model.ValuesOf(candidate, space.Population);
        var (tau1, r0) = model.StartingRates(parameters);
        var origin = space.Logistic?.Origin - candidate.T1 ?? candidate.Growth.Origin;
        DateOnly DateAt(double time) => history.DateOf(candidate.T1 + (int)Math.Round(time));
        RateChange Change(int k)
        {
            var (day, rate) = (values[Slot.Day(k)] - candidate.T1, values[Slot.Rate(k)]);
            return new(DateAt(day), day, ModelTexts.DayName(k), model.HasPeriods ? null : rate, model.HasPeriods ? rate : null);
        }

        return new Fit
        {
            T1 = history.DateOf(candidate.T1),
            T2 = history.DateOf(candidate.T2),
            T0 = origin >= EarliestOrigin ? DateAt(origin) : null,
            Chi2 = values[Slot.Chi2],
            Chi3 = values[Slot.Chi3],
            Tau1 = tau1,
            R0 = r0,
            Mad = candidate.Mad,
            AsymptomaticDays = values[Slot.AsymptomaticDays],
            SymptomaticDays = values[Slot.SymptomaticDays],
            F = values[Slot.F],
            LatencyDays = values[Slot.LatencyDays],
            Changes = [.. Enumerable.Range(0, model.Interventions).Select(Change)],
            Offset = candidate.Offset,
            Parameters = parameters,
            Cumulative = [.. curve.Take(history.LastDay + horizon - candidate.T1 + 1).Select(cases => candidate.Offset + cases)],
        };
    }
}
