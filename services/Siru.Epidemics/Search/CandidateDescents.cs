using Siru.Epidemics.Models;
using Siru.Numerics.Optimization;

namespace Siru.Epidemics.Search;

/// <summary>Candidates that descend together to a lower MAD, each changing the same unknowns.</summary>
internal sealed class CandidateDescents
{
    private readonly SearchSpace _space;
    private readonly Scorer _scorer;
    private readonly Candidate[] _starts;
    private readonly UsualValues _usual;
    private readonly int[] _free;
    private readonly LeastDeviations _fit;
    private readonly double[] _pace;

    /// <param name="space">The unknowns' ranges.</param>
    /// <param name="scorer">Runs the model.</param>
    /// <param name="starts">Where to start.</param>
    /// <param name="slots">What may change, unless its range is a single value.</param>
    /// <param name="tolerance">The relative gain below which a descent ends.</param>
    /// <param name="usual">Pulls that count beside the MAD, as residuals of their own.</param>
    public CandidateDescents(
        SearchSpace space, Scorer scorer, Candidate[] starts, IEnumerable<int> slots, double tolerance, UsualValues usual)
    {
        (_space, _scorer, _starts, _usual) = (space, scorer, starts, usual);
        _free = [.. slots.Where(slot => slot is Slot.Chi2 or Slot.Chi3 || space[slot].IsFree)];
        _pace = [.. starts.Select(_ => 1.0)];
        _fit = new LeastDeviations(
            Residuals,
            Width,
            starts.Select(start => Array.ConvertAll(_free, slot => space.RangeFor(start, slot).FractionOf(start.Values[slot]))),
            tolerance);
    }

    public bool IsFinished => _fit.IsFinished;

    private int Width => _scorer.Count + _usual.Pulls.Count;

    public Candidate[] Current() =>
    [
        .. from descent in _fit.Descents
           let candidate = Moved(descent.Index, descent.Point)
           select candidate with { Mad = descent.Cost * ((double)Width / _scorer.Count) - _usual.Penalty(candidate) },
    ];

    public void Advance()
    {
        var before = _fit.Descents.Select(descent => descent.Cost).ToArray();
        _fit.Advance();
        foreach (var descent in _fit.Descents.Where(descent => !descent.IsFinished))
        {
            _pace[descent.Index] = double.Lerp(_pace[descent.Index], Math.Log(before[descent.Index] / descent.Cost), 0.5);
        }
    }

    /// <summary>
    /// Ends the descents that, at their recent pace, would not join the near-best family in the steps that are left.
    /// </summary>
    public void StopHopeless(int stepsLeft, double? bestElsewhere)
    {
        var best = Math.Min(_fit.Descents.Min(descent => descent.Cost), bestElsewhere ?? double.PositiveInfinity);
        foreach (var descent in _fit.Descents)
        {
            if (descent.Cost * Math.Exp(-_pace[descent.Index] * Math.Max(stepsLeft, 1)) > best + NearBestFamily.Margin)
            {
                descent.Stop();
            }
        }
    }

    private void Residuals(IReadOnlyList<(int Descent, double[] Point)> points, Span<double> residuals)
    {
        Candidate[] trials = [.. points.Select(trial => Moved(trial.Descent, trial.Point))];
        _scorer.Residuals(trials, residuals);
        for (var i = 0; i < trials.Length; i++)
        {
            for (var pull = 0; pull < _usual.Pulls.Count; pull++)
            {
                residuals[i * Width + _scorer.Count + pull] = _scorer.Count * _usual.Pull(trials[i], pull);
            }
        }
    }

    private Candidate Moved(int index, double[] point)
    {
        var start = _starts[index];
        var values = (double[])start.Values.Clone();
        for (var i = 0; i < _free.Length; i++)
        {
            values[_free[i]] = _space.RangeFor(start, _free[i]).At(point[i]);
        }

        return _space.Ordered(start with { Values = values });
    }
}
