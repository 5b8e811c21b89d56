using Siru.Modeling;
using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

/// <summary>Searches for equilibria at one value of the parameters after another, for branches to start from.</summary>
internal sealed class EquilibriumSeeds(ContinuationProblem problem, CancellationToken cancellation)
{
    private const int MaxNear = 48;
    private const int MaxFar = 12;

    private List<double[]> _latest = [];
    private int _searches;

    /// <summary>The isolated equilibria at some values, as points of the field.</summary>
    public List<double[]> At(double[] values)
    {
        var (field, domain) = (problem.Field, problem.Domain);
        ModelSetting setting;
        try
        {
            setting = field.SettingAt(values);
        }
        catch (InvalidRunException)
        {
            problem.Note($"At {domain.Place([.. new double[field.Size], .. values])} an initial value is undefined.", "no start");
            return [];
        }

        var steady = new SteadyField(setting, [.. Enumerable.Range(0, field.Size)], field.Start);
        var patience = (_searches == 0 ? 24 : 6) * Math.Min(field.Size + 1, 8);
        double[][] likely = [.. _latest, .. problem.RunEnds, setting.InitialState];
        var near = Search(steady, domain.Region, MaxNear, likely, patience);
        _latest = [.. near.Points];

        // Of a forced model the search sees one instant, which gives scales and starts but nothing to report.
        if (problem.Forcing is not null)
        {
            return Points();
        }

        if (near.IsCutShort)
        {
            problem.Note("The search for equilibria reached its limit, so there may be more branches. Give a smaller region.");
        }

        if (near.Sets.Count > 0)
        {
            problem.Note(
                "Whole lines or surfaces of equilibria, such as an epidemic without births has, are not followed. "
                + "'siru analyze' describes them.");
        }
        else if (_searches % 4 == 0)
        {
            var far =
                Search(steady, new Region([.. domain.Region.Sides.Select(Widened)]), MaxFar, likely, patience, domain.Region);
            _latest.AddRange(far.Points.Count < MaxFar ? far.Points : []);
            if (far.Points.Count >= MaxFar)
            {
                problem.Note("More equilibria lie further out than the model's own run reaches. Give a region to follow them.");
            }
        }

        _searches++;
        return Points();

        List<double[]> Points() => [.. _latest.Select(double[] (state) => [.. state, .. values]).Where(domain.Contains)];
    }

    private Interval Widened(Interval side, int state) =>
        problem.Domain.Turns[state] > 0 || double.IsFinite(problem.Domain.Edges[problem.Field.Model.Kept[state]].High)
            ? side
            : SearchRegion.Widened(side);

    private EquilibriumSearch Search(
        SteadyField steady, Region region, int most, double[][] likely, int patience, Region? known = null)
    {
        var finder = new RestFinder(steady, region);
        var search = new EquilibriumSearch(finder, most, cancellation) { Excluded = known }.Run(likely, patience);
        problem.Field.Spend(finder.Steps * (1000 + Math.Pow(steady.Size, 3)));
        return search;
    }
}
