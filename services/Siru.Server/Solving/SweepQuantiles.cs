using Siru.Numerics;
using Siru.Server.Requests;
using static System.FormattableString;

namespace Siru.Server.Solving;

/// <summary>Sums up a member's runs as they come, into the mean and some quantiles of each result.</summary>
internal sealed class SweepQuantiles
{
    private readonly double[] _levels;
    private readonly long _runs;
    private readonly Distribution[] _results;
    private readonly List<RunWarning> _warnings = [];
    private (long Runs, long Leaping, long Failed) _count;
    private MemberOutcome _firstFailure;

    public SweepQuantiles(IReadOnlyList<string> results, IReadOnlyList<double> levels, long runs)
    {
        BadRequestException.ThrowIf(
            !levels.All(level => level is >= 0 and <= 1), "quantiles", "A level is a number from 0 to 1, such as 0.95.");
        BadRequestException.ThrowIf(
            results.Count * (1L + levels.Count) > Limits.Columns,
            "quantiles",
            $"A row would be over the limit of {Limits.Columns} columns.");
        var most = Limits.QuantileBins / Math.Min(runs, Distribution.MostBins);
        BadRequestException.ThrowIf(
            results.Count > most,
            "quantiles",
            $"Quantiles of so many runs are kept for at most {most} results, and these are {results.Count}. Ask for fewer "
            + "outputs or times in one call: the same seed gives the same runs in the next.");
        (_levels, _runs, _results) = ([.. levels], runs, new Distribution[results.Count]);
        Columns = [.. results.SelectMany(name => levels.Select(level => Invariant($"{name}_q{level}")).Prepend($"{name}_mean"))];
    }

    public IReadOnlyList<string> Columns { get; }

    /// <summary>
    /// Takes a run. After a member's last it is true, and has put in place of each argument what stands for all its runs.
    /// </summary>
    /// <param name="row">The run's results, with room for <see cref="Columns"/>.</param>
    /// <param name="outcome">How it ended.</param>
    /// <param name="leaping">How many runs took leaps.</param>
    public bool Add(Span<double> row, ref MemberOutcome outcome, ref long leaping)
    {
        for (var i = 0; i < _results.Length; i++)
        {
            (_results[i] = _count.Runs == 0 ? new Distribution() : _results[i]).Add(row[i]);
        }

        _count = (_count.Runs + 1, _count.Leaping + leaping, _count.Failed);
        if (outcome.Outcome is not (Outcome.Completed or Outcome.Stopped) && _count.Failed++ == 0)
        {
            _firstFailure = outcome with { Message = Invariant($"In run {_count.Runs}: {outcome.Message}") };
        }

        foreach (var warning in outcome.Warnings.Where(warning => !_warnings.Exists(known => known.Topic == warning.Topic)))
        {
            _warnings.Add(warning);
        }

        if (_count.Runs < _runs)
        {
            return false;
        }

        foreach (var result in _results)
        {
            row[0] = result.Mean;
            Array.ConvertAll(_levels, result.Quantile).CopyTo(row[1..]);
            row = row[(1 + _levels.Length)..];
        }

        // To leave the failed runs out would bias the rest, so what they did not reach is NaN.
        outcome = _count.Failed == 0
            ? new MemberOutcome(Outcome.Completed, "")
            : _firstFailure with { Message = Invariant($"{_count.Failed} of {_runs} runs failed. {_firstFailure.Message}") };
        (outcome, leaping, _count) = (outcome with { Warnings = _warnings }, _count.Leaping, default);
        _warnings.Clear();
        return true;
    }
}
