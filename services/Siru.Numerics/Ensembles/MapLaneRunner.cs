using System.Numerics;
using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;
using Siru.Numerics.Stepping;

namespace Siru.Numerics.Ensembles;

/// <summary>Drives a batch of a map's members, which all keep in step. Sets of lanes are bit masks.</summary>
internal sealed class MapLaneRunner
{
    private readonly MemberPlan _plan;
    private readonly Frame _frame;
    private readonly Kernel _prepare;
    private readonly Kernel _step;
    private readonly LaneSamples _samples;
    private readonly PeakSearch? _peaks;
    private readonly SectionSearch? _section;

    public MapLaneRunner(MemberPlan plan)
    {
        (_plan, _frame) = (plan, plan.NewLaneFrame());
        (_prepare, _step) = (plan.Run.Model.PrepareKernel(plan.Lanes), MapStepper.LaneKernel(plan.Run.Model, plan.Lanes));
        _samples = new LaneSamples(_frame, plan);
        _peaks = plan.Run.Peaks.Length > 0 ? new PeakSearch(_frame, plan.Run) : null;
        _section = plan.Section is null ? null : new SectionSearch(_frame, plan);
    }

    /// <summary>Runs some members, and gives the set of those that it took to their end.</summary>
    public ulong Run(int members, ReadOnlySpan<double> varied, Span<double> results, CancellationToken cancellation)
    {
        var (running, completed, end) = (Begin(members, varied), 0UL, _plan.Run.End);

        // Bounded, so that a cancellation is soon noticed.
        var longestStride = Math.Max(1, 2_000_000 / _plan.Run.Model.Size);
        var watchedFrom = _peaks is not null ? _plan.Run.Start : _plan.Section?.From ?? end;
        for (var time = _plan.Run.Start; ;)
        {
            running &= ~_samples.Take(running, 0, 0, results);
            if (running == 0 || time == end)
            {
                break;
            }

            cancellation.ThrowIfCancellationRequested();
            var due = Math.Min(_frame[Slots.Probe, BitOperations.TrailingZeroCount(running)], Math.Min(watchedFrom, end));
            var steps = (int)Math.Clamp(due - time, 1, longestStride);
            _frame.Run(_step, steps);
            time += steps;
            running &= _frame.Above(Slots.Attention, -1);
            _peaks?.ConsiderPresent();
            if (_section is not null)
            {
                _section.SearchStep(running);
                completed |= running & _section.Full & ~_section.Doubtful;
                running &= ~(_section.Full | _section.Doubtful);
            }
        }

        completed |= running;
        for (var rest = completed; rest != 0; rest &= rest - 1)
        {
            var lane = BitOperations.TrailingZeroCount(rest);
            _peaks?.Write(lane, results[((lane * _plan.Width) + _plan.PeaksAt)..]);
            _section?.Write(lane, results[((lane * _plan.Width) + _plan.PeaksAt)..]);
        }

        return completed;
    }

    private ulong Begin(int members, ReadOnlySpan<double> varied)
    {
        _plan.SetVaried(_frame, members, varied);
        _frame.Across(Slots.Time).Fill(_plan.Run.Start);
        _frame.Across(Slots.Attention).Clear();
        _samples.Begin();
        _frame.Run(_prepare);
        var running = (ulong.MaxValue >> (64 - members)) & ~_frame.Above(Slots.IsNearLimit, 0);
        var states = _plan.Run.Model.Slots.State;
        for (var i = 0; i < states.Count; i++)
        {
            running &= _frame.Above(states[i], double.NegativeInfinity) & ~_frame.Above(states[i], double.MaxValue);
        }

        _peaks?.Begin();
        _section?.Begin();
        return running;
    }
}
