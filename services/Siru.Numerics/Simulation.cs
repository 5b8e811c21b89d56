using System.Diagnostics;
using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;
using Siru.Numerics.Runs;

namespace Siru.Numerics;

/// <summary>
/// One trajectory, read a few rows at a time. It works only while it is being read, so a slow reader slows it and holds no
/// thread. Samples come from the interpolant, and the steps do not depend on them.
/// </summary>
public sealed class Simulation : ITrajectory
{
    private const int MostSamplesInTurn = 64;

    private static readonly long Slice = Stopwatch.Frequency / 500;

    private readonly RunPlan _plan;
    private readonly Integrator _integrator;
    private readonly SampleGrid _grid;
    private readonly FallbackKernel _outputs;
    private readonly List<FiredEvent> _events = [];
    private readonly double[] _row;
    private readonly int _attemptsBetweenClocks;
    private long _index;
    private double _due;
    private double _lastTime = double.NaN;
    private long _attemptsWithoutOutput;
    private bool _hasRow;
    private double _trustedFrom;

    /// <exception cref="InvalidRunException">A setting is wrong.</exception>
    public Simulation(CompiledModel model, RunSettings settings, double sampleInterval)
    {
        _plan = new RunPlan(model, settings);
        _grid = _plan.GridOf(sampleInterval);
        _outputs = _plan.SingleOutputKernel();
        Columns = ["t", .. _plan.OutputNames];
        _row = new double[Columns.Count];
        _attemptsBetweenClocks = Math.Max(1, 4000 / _plan.Model.Size);
        _due = settings.Start;
        _integrator = new Integrator(_plan, _events);
        _integrator.Begin(settings.Inputs.Given);
        if (_integrator.Ending is { IsBadInput: true } ending)
        {
            var anySet = !Array.TrueForAll(settings.Inputs.Given, double.IsNaN);
            throw new InvalidRunException(anySet ? nameof(settings.Inputs) : nameof(model.Model), ending.Message);
        }
    }

    public IReadOnlyList<string> Columns { get; }

    public bool IsFinished { get; private set; }

    public RunSummary Summary => _integrator.Summarise(_integrator.Ending ?? Ending.Completed);

    public IReadOnlyList<RunWarning> Warnings => _integrator.Warnings;

    public int Read(Span<double> rows)
    {
        var (count, deadline) = (0, 0L);
        for (var turn = 1; !IsFinished && rows.Length >= _row.Length; turn++)
        {
            if (_hasRow && IsTrusted())
            {
                Copy(_row, rows);
                rows = rows[_row.Length..];
                (_hasRow, count) = (false, count + 1);
                IsFinished = _row[0] == _plan.End;
            }
            else if (!_hasRow && IsInsideStep(_due) && !_plan.UsesPast && Doubt(_integrator.Time) == 0)
            {
                var written = SampleInsideStep(rows);
                rows = rows[(written * _row.Length)..];
                count += written;
            }
            else if (!_hasRow && IsDue())
            {
                Sample(_due);
                _due = _grid[++_index];
            }
            else if (_integrator.Ending is { } ending)
            {
                Finish(ending);
            }
            else if (++_attemptsWithoutOutput > _plan.Options.MaxStepsWithoutOutput)
            {
                _integrator.GiveUp();
            }
            else
            {
                _integrator.Advance();
            }

            if (turn >= _attemptsBetweenClocks)
            {
                var now = Stopwatch.GetTimestamp();
                (turn, deadline) = (0, deadline == 0 ? now + Slice : deadline);
                if (now > deadline)
                {
                    break;
                }
            }
        }

        return count;
    }

    public List<FiredEvent> TakeEvents()
    {
        List<FiredEvent> taken = [.. _events];
        _events.Clear();
        return taken;
    }

    // The last sample waits for the end itself, so that a finished run always has its outcome.
    private bool IsDue() => _integrator.HasReached(_due) && (_due != _plan.End || _integrator.Ending is not null);

    private bool IsInsideStep(double time) =>
        (_integrator.Time - time) * _plan.Direction > Instants.Blur * Math.Abs(_integrator.Time);

    // Most samples need none of the care that Sample takes, and a dense stream is bound by this loop.
    private int SampleInsideStep(Span<double> rows)
    {
        var (frame, width, count) = (_integrator.Frame, _row.Length, 0);
        var outputs = frame[_plan.Model.Slots.Outputs][..(width - 1)];
        _integrator.Interpolate();
        for (; rows.Length >= width && count < MostSamplesInTurn && IsInsideStep(_due); rows = rows[width..], count++)
        {
            rows[0] = frame[Slots.Probe] = _lastTime = _due;
            _due = _grid[++_index];
            _outputs.Run(frame);
            Copy(outputs, rows[1..]);
        }

        _attemptsWithoutOutput = 0;
        return count;
    }

    private void Sample(double time)
    {
        var frame = _integrator.Frame;
        _integrator.Probe(_outputs, Instants.Coincide(time, _integrator.Time) ? _integrator.Time : time);
        _row[0] = _lastTime = time;
        Copy(frame[_plan.Model.Slots.Outputs][.._plan.Outputs.Length], _row.AsSpan(1));
        _hasRow = _integrator.CheckHistory();
        IsFinished = !_hasRow;
        _attemptsWithoutOutput = 0;
        _trustedFrom = time + (Doubt(time) * _plan.Direction);
    }

    // The time of a blow-up is known only to the tolerance, and a sample that close to one could be any number. Tiny steps
    // give it away; then a row waits until the run has got this much further.
    private double Doubt(double time)
    {
        var frame = _integrator.Frame;
        var doubt = 10 * frame[Slots.RelativeTolerance] * Math.Abs(time - _plan.Start);
        return _plan.IsAdaptive && Math.Abs(frame[Slots.StepLength]) < doubt ? doubt : 0;
    }

    // These values were just stored one by one, and a wide load such as CopyTo's would have to wait for the stores to land.
    private static void Copy(ReadOnlySpan<double> source, Span<double> target)
    {
        for (var i = 0; i < source.Length; i++)
        {
            target[i] = source[i];
        }
    }

    private bool IsTrusted() =>
        (_integrator.Time - _trustedFrom) * _plan.Direction >= 0
        || (_integrator.Time - _due) * _plan.Direction >= 0
        || _integrator.Ending is { Outcome: not (Outcome.BlowUp or Outcome.StepTooSmall) };

    private void Finish(Ending ending)
    {
        if (ending.Outcome == Outcome.Stopped && !Instants.Coincide(_lastTime, _integrator.Time))
        {
            Sample(_integrator.Time);
        }
        else
        {
            IsFinished = true;
        }
    }
}
