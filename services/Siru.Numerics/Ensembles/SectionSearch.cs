using System.Numerics;
using System.Runtime.InteropServices;
using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;

namespace Siru.Numerics.Ensembles;

/// <summary>Keeps each lane's outputs at the moments that a <see cref="SectionPlan"/> picks out.</summary>
internal sealed class SectionSearch
{
    private readonly Frame _frame;
    private readonly SectionPlan _section;
    private readonly double _start;
    private readonly Block _outputs;
    private readonly Kernel _quickOutputs;
    private readonly FallbackKernel? _singleOutputs;
    private readonly SectionCrossings? _crossings;
    private readonly Kernel? _period;
    private readonly List<double>[] _points;
    private readonly double[] _savedProbe;
    private readonly double[] _times;
    private readonly double[] _periods;
    private readonly double[] _flashes;
    private readonly long[] _seen;
    private readonly int _nextFlash;
    private readonly (double Below, double Top) _window;

    public SectionSearch(Frame frame, MemberPlan plan)
    {
        var (run, count) = (plan.Run, frame.Lanes.Count);
        (_frame, _section, _start) = (frame, plan.Section!, run.Start);
        (_outputs, _nextFlash) = (run.Model.Slots.Outputs with { Count = run.Outputs.Length }, run.Model.Slots.Peaks.First);
        (_quickOutputs, _singleOutputs) = (run.OutputKernel(frame.Lanes), count == 1 ? run.SingleOutputKernel() : null);
        _seen = new long[count];
        _points = [.. Enumerable.Range(0, count).Select(_ => new List<double>())];
        (_savedProbe, _times, _periods, _flashes) = (new double[count], new double[count], new double[count], new double[count]);
        _window = _section.Window is { } window
            ? (Math.BitDecrement(window.Low), window.High)
            : (double.NegativeInfinity, double.MaxValue);
        _crossings = _section.Kind is SectionKind.Iterates or SectionKind.Stroboscopic
            ? null
            : new SectionCrossings(frame, run, _section.Kind);
        _period = _section.Kind != SectionKind.Stroboscopic ? null : run.Model.Kernels.Get(
            "period", _section.Name, frame.Lanes, b => b[Slots.SearchTo] = run.Model.AtPresent(b).Translate(run.Section!));
    }

    /// <summary>The lanes that have all their points.</summary>
    public ulong Full { get; private set; }

    /// <summary>The lanes that have come to a 0/0, which only a single run can take the limit of.</summary>
    public ulong Doubtful { get; private set; }

    public void Begin()
    {
        (Full, Doubtful) = (0, 0);
        Array.ForEach(_points, points => points.Clear());
        _seen.AsSpan().Clear();
        _crossings?.Begin();
        if (_period is not null)
        {
            _frame.Run(_period);
            _frame.Across(Slots.SearchTo).CopyTo(_periods);
            for (var lane = 0; lane < _periods.Length; lane++)
            {
                _flashes[lane] = Math.Floor(((_section.From - _start) / _periods[lane]) + 1e-9);
                AwaitNextFlash(lane);
            }
        }
    }

    /// <summary>Searches the last step of some lanes, as far as the present.</summary>
    public void SearchStep(ulong lanes)
    {
        lanes &= _frame.Above(Slots.Time, _section.From);
        if (lanes == 0)
        {
            return;
        }

        if (_crossings is not null)
        {
            SearchCrossings(_crossings, lanes);
        }
        else if (_period is not null)
        {
            SearchFlashes(lanes);
        }
        else
        {
            Evaluate(lanes);
            Record(lanes);
        }
    }

    /// <summary>Writes how many points a lane has, and then the points.</summary>
    public void Write(int lane, Span<double> result)
    {
        result[0] = _points[lane].Count / _outputs.Count;
        CollectionsMarshal.AsSpan(_points[lane]).CopyTo(result[1..]);
    }

    private void SearchCrossings(SectionCrossings crossings, ulong lanes)
    {
        lanes = crossings.Scan(lanes, _section.From);
        for (var rest = _section.Kind == SectionKind.Maxima ? lanes : 0; rest != 0; rest &= rest - 1)
        {
            var lane = BitOperations.TrailingZeroCount(rest);
            var corner = crossings.CornerIn(lane);
            if (!crossings.TryCountMaximum(lane, corner))
            {
                continue;
            }

            NoteSeen(lane);
            if (corner > _window.Below && corner <= _window.Top)
            {
                _points[lane].Add(corner);
                NoteIfFull(lane);
            }
        }

        while ((lanes = crossings.LocateNext(lanes & ~Full, _times, out var found)) != 0)
        {
            for (var rest = found; rest != 0; rest &= rest - 1)
            {
                var lane = BitOperations.TrailingZeroCount(rest);
                found &= _times[lane] > _section.From ? ulong.MaxValue : ~(1UL << lane);
            }

            RecordAtTimes(found);
        }
    }

    private void SearchFlashes(ulong lanes)
    {
        while ((lanes &= _frame.AtMost(_nextFlash, Slots.Time) & ~Full) != 0)
        {
            for (var rest = lanes; rest != 0; rest &= rest - 1)
            {
                var lane = BitOperations.TrailingZeroCount(rest);
                _times[lane] = Math.Min(_start + (_flashes[lane] * _periods[lane]), _frame[Slots.Time, lane]);
                AwaitNextFlash(lane);
            }

            RecordAtTimes(lanes);
        }
    }

    // It falls due a little early, so that an event with the same period always comes after it, whatever the rounding.
    private void AwaitNextFlash(int lane)
    {
        var time = _start + (++_flashes[lane] * _periods[lane]);
        _frame[_nextFlash, lane] = time - (Instants.Blur * Math.Abs(time));
    }

    private void RecordAtTimes(ulong lanes)
    {
        var probe = _frame.Across(Slots.Probe);
        probe.CopyTo(_savedProbe);
        for (var lane = 0; lane < probe.Length; lane++)
        {
            probe[lane] = (lanes & (1UL << lane)) != 0 ? _times[lane] : _frame[Slots.Time, lane];
        }

        Evaluate(lanes);
        _savedProbe.CopyTo(probe);
        for (var rest = lanes; rest != 0; rest &= rest - 1)
        {
            var lane = BitOperations.TrailingZeroCount(rest);
            if (_section.Kind != SectionKind.Maxima || _crossings!.TryCountMaximum(lane, _frame[_outputs.First, lane]))
            {
                NoteSeen(lane);
            }
            else
            {
                lanes &= ~(1UL << lane);
            }
        }

        Record(lanes);
    }

    private void Evaluate(ulong lanes)
    {
        if (_singleOutputs is null)
        {
            _frame.Run(_quickOutputs);
            Doubtful |= _frame.Above(Slots.IsNearLimit, 0) & lanes;
        }
        else
        {
            _singleOutputs.Run(_frame);
        }
    }

    private void Record(ulong lanes)
    {
        var outputs = _frame[_outputs];
        lanes &= _frame.Above(_outputs.First, _window.Below) & ~_frame.Above(_outputs.First, _window.Top);
        for (; lanes != 0; lanes &= lanes - 1)
        {
            var lane = BitOperations.TrailingZeroCount(lanes);
            for (var at = lane; at < outputs.Length; at += _points.Length)
            {
                _points[lane].Add(outputs[at]);
            }

            NoteIfFull(lane);
        }
    }

    private void NoteSeen(int lane) => Full |= ++_seen[lane] >= _section.MostSeen ? 1UL << lane : 0;

    private void NoteIfFull(int lane) => Full |= _points[lane].Count == _section.MostPoints * _outputs.Count ? 1UL << lane : 0;
}
