using System.Diagnostics;
using Siru.Numerics.Lowering;
using Siru.Numerics.Runs;
using Siru.Numerics.Stochastic.Paths;

namespace Siru.Numerics;

/// <summary>One run by chance, read a few rows at a time. Its path does not depend on the samples.</summary>
public sealed class RandomSimulation : ITrajectory
{
    private static readonly long Slice = Stopwatch.Frequency / 500;

    private readonly PathPlan _plan;
    private readonly RandomPath _path;
    private readonly SampleGrid _grid;
    private readonly List<FiredEvent> _events = [];
    private long _index;
    private double _lastTime = double.NaN;

    /// <exception cref="InvalidRunException">A setting is wrong, or the model cannot be run by chance.</exception>
    public RandomSimulation(CompiledModel model, RunSettings settings, double sampleInterval, Chance chance, long run)
    {
        _plan = chance.Plan(model, settings, peaks: []);
        _grid = _plan.Run.GridOf(sampleInterval);
        _plan.NoteSampleInterval(sampleInterval);
        Columns = ["t", .. _plan.Run.OutputNames];
        _path = _plan.NewPath(_events);
        _path.Begin(settings.Inputs.Given, run);
        if (_path.Ending is { IsBadInput: true } ending)
        {
            var anySet = !Array.TrueForAll(settings.Inputs.Given, double.IsNaN);
            throw new InvalidRunException(anySet ? nameof(settings.Inputs) : nameof(model.Model), ending.Message);
        }
    }

    public IReadOnlyList<string> Columns { get; }

    /// <summary>Null where flows jump.</summary>
    public NoiseMethod? NoiseMethod => _plan.NoiseMethod;

    public bool IsFinished { get; private set; }

    public RunSummary Summary => _path.Summary;

    public IReadOnlyList<RunWarning> Warnings => _path.Warnings;

    public int Read(Span<double> rows)
    {
        var (count, deadline) = (0, Stopwatch.GetTimestamp() + Slice);
        for (var turn = 1; !IsFinished && rows.Length >= Columns.Count * (count + 1); turn++)
        {
            var due = _grid[_index];
            if (_path.CanSample(due) && (due != _plan.Run.End || _path.Ending is not null))
            {
                Sample(due, rows[(count++ * Columns.Count)..]);
                (IsFinished, _index) = (due == _plan.Run.End, _index + 1);
            }
            else if (_path.Ending is { } ending)
            {
                if (ending.Outcome == Outcome.Stopped && !Instants.Coincide(_lastTime, _path.Time))
                {
                    Sample(_path.Time, rows[(count++ * Columns.Count)..]);
                }

                IsFinished = true;
            }
            else if (_path.Advance(due))
            {
                _path.RunKernel();
            }

            if (turn % 4 == 0 && Stopwatch.GetTimestamp() > deadline)
            {
                break;
            }
        }

        return count;
    }

    // The states that jumps add to a model are no business of the caller's.
    public List<FiredEvent> TakeEvents()
    {
        var taken = _events.ConvertAll(fired => fired with { State = [.. fired.State.Take(_plan.Slots.Shown.Count)] });
        _events.Clear();
        return taken;
    }

    private void Sample(double time, Span<double> row)
    {
        row[0] = _lastTime = time;
        _path.Sample(time, row[1..]);
        _path.RenewAllowance();
    }
}
