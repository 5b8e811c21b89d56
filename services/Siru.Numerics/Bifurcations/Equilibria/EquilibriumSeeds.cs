using Siru.Modeling;
using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

/// <summary>Searches for equilibria at one value of the parameters after another, for branches to start from.</summary>
internal sealed class EquilibriumSeeds(ContinuationProblem problem, CancellationToken cancellation)
{
    private const int MaxNear = 48;
    private const int MaxFar = 12;
    private const int MaxRounds = 3;

    private readonly List<(string Text, string? Topic)> _notes = [];
    private List<double[]> _latest = [];
    private int _searches;

    /// <summary>For each of the values that were searched, the isolated equilibria as points of the field.</summary>
    public List<List<double[]>> Found { get; } = [];

    public List<double[]> All => [.. Found.SelectMany(points => points)];

    /// <summary>
    /// Searches at each of some values, with a null after each. The first region is a guess from a short run, so the search is
    /// made again if what it finds shows that the states have quite other sizes.
    /// </summary>
    public IEnumerable<DiagramBranch?> Search(IReadOnlyList<double[]> values)
    {
        Found.AddRange(values.Select(_ => new List<double[]>()));
        for (var round = 1; round == 1 || (round <= MaxRounds && Rescale(values)); round++)
        {
            _searches = 0;
            _notes.Clear();
            foreach (var (known, each) in Found.Zip(values))
            {
                known.AddRange(At(each).FindAll(point => round == 1 || !known.Exists(other => AreSame(point, other))));
                yield return null;
            }
        }

        _notes.ForEach(note => problem.Note(note.Text, note.Topic));
    }

    private bool AreSame(double[] a, double[] b) => problem.Domain.Distance(a, b) < 1e-9;

    private bool Rescale(IReadOnlyList<double[]> values)
    {
        var known = All;
        var sizes = new NaturalSizes(problem.Field).Of(known, values);
        known.Add(problem.HasOwnStart ? problem.Reach : new double[sizes.Length]);
        return problem.Domain.Rescale(sizes, [.. sizes.Select((_, i) => known.Max(point => Math.Abs(point[i])))]);
    }

    private void Note(string text, string? topic = null) => _notes.Add((text, topic));

    private List<double[]> At(double[] values)
    {
        var (field, domain) = (problem.Field, problem.Domain);
        ModelSetting setting;
        try
        {
            setting = field.SettingAt(values);
        }
        catch (InvalidRunException)
        {
            Note($"At {domain.Place([.. new double[field.Size], .. values])} an initial value is undefined.", "no start");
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
            Note("The search for equilibria reached its limit, so there may be more branches. Give a smaller region.");
        }

        if (near.Sets.Count > 0)
        {
            Note(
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
                Note("More equilibria lie further out than the model's own run reaches. Give a region to follow them.");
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
