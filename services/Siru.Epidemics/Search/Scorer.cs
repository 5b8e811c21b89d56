using Siru.Epidemics.Models;
using Siru.Numerics;

namespace Siru.Epidemics.Search;

/// <summary>Compares candidates with the counts, all of them on the same days.</summary>
internal sealed class Scorer
{
    private readonly int[] _days;
    private readonly double[] _counts;
    private readonly CumulativeCurves _curves;

    public Scorer(SearchSpace space, ParallelOptions parallel)
    {
        _days = space.History.CountedDays(space.ScoredFrom, space.History.LastDay);
        _counts = [.. _days.Select(day => space.History[day])];

        // An epidemic that turns stiff, or needs more steps than this, is no fit and must not hold up its batch.
        var span = space.History.LastDay - (int)space.T1.Low;
        var options =
            new SolverOptions { Method = Method.Tsit5, RelativeTolerance = 1e-6, MaxStepsWithoutOutput = 1000 + 20L * span };
        _curves = new CumulativeCurves(space.Model, space.Population, span, options, parallel);
    }

    /// <summary>The number of days that are scored.</summary>
    public int Count => _days.Length;

    public long Evaluations { get; private set; }

    /// <summary>Writes each candidate's residuals at the start of its equal share of a span.</summary>
    public void Residuals(IReadOnlyList<Candidate> candidates, Span<double> residuals)
    {
        Evaluations += candidates.Count;
        var curves = _curves.Run(candidates);
        for (var member = 0; member < candidates.Count; member++)
        {
            var (t1, growth) = (candidates[member].T1, candidates[member].Growth);
            var curve = curves.Slice(member * _curves.Length, _curves.Length);
            var row = residuals.Slice(member * (residuals.Length / candidates.Count), Count);
            for (var i = 0; i < row.Length; i++)
            {
                // Before its own t1 a candidate answers with its growth curve, so a late start gains nothing by having fewer
                // days.
                var time = _days[i] - t1;
                row[i] = (time < 0 ? Math.Max(growth.At(time), 0) : growth.Offset + curve[time]) - _counts[i];
            }
        }
    }
}
