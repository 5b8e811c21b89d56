using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;
using Siru.Numerics.Runs;

namespace Siru.Numerics.Ensembles;

/// <summary>
/// Cuts the lanes' steps at their crossings. Lanes keep only the crossings that are plain: wherever a single run would have to
/// think, as <see cref="Switching.CrossingJudge"/> and <see cref="Switching.Modes"/> do, the lane is put in doubt.
/// </summary>
internal sealed class LaneCrossings(Frame frame, RunPlan plan, SwitchSlots own)
{
    /// <summary>Times this close, relative to their size, come in an order that rounding decides.</summary>
    public const double Tie = 1e-11;

    // Twice the multiples of the error from which a single run takes a crossing, and gives no warning.
    private const double PlainRise = 2000;
    private const double PlainPush = 20;
    private const double PlainAngle = 20;

    private const int MostIdleCrossings = 100;

    private readonly LoweredModel _model = plan.Model;
    private readonly Switch[] _switches = plan.Model.Frozen.Watched;
    private readonly LaneWatcher _watcher = new(frame, plan, own);
    private Kernel? _cut;
    private Kernel? _leave;
    private ulong _rebounding;

    public void Reset() => _rebounding = 0;

    /// <summary>Ends the last step, whose interpolant is ready, at each lane's first crossing. Gives the lanes so cut.</summary>
    public ulong Cut(ulong lanes)
    {
        var crossing = _watcher.Search(lanes);
        if (_rebounding != 0)
        {
            // A rebound that is not seen in the next step was too low, and a ball is sinking through its floor.
            var stepped = ~frame.AtMost(Slots.Time, Slots.StepStart);
            frame.Mark(own.Doubt, frame.Marked(own.Doubt) | (_rebounding & stepped & ~crossing));
            _rebounding &= ~stepped & lanes;
        }

        if ((crossing | (frame.AtMost(Slots.Stop, Slots.Time) & lanes)) != 0)
        {
            frame.Run(_cut ??= _model.Kernels.Get("cut lanes", plan.InterpolantRows, frame.Lanes, WriteCut));
        }

        return crossing;
    }

    /// <summary>Looks how the crossed switches move on, once the modes and events of their instant are settled.</summary>
    public void Leave(ulong lanes)
    {
        if (lanes != 0)
        {
            frame.Mark(own.Busy, lanes);
            frame.Run(_leave ??= _model.Kernels.Get("leave crossings", null, frame.Lanes, WriteLeave));
            _rebounding |= frame.Marked(own.Rebounding);
        }
    }

    private void WriteCut(KernelBuilder b)
    {
        var (isCut, start, length, end) = (b[own.Crossing], b[Slots.StepStart], b[Slots.StepLength], b[Slots.Time]);
        var arrives = isCut | ((end >= b[Slots.Stop]) & (end > start));
        var time = isCut.Select(b[own.Outside], end);
        var here = SwitchReading.InStep(_model, plan.InterpolantRows, time);
        var beside = SwitchReading.InStep(_model, plan.InterpolantRows, length.MultiplyAdd(-1.0 / 16, time));
        var (doubt, anyJump) = (here.IsUndefined | here.IsNearLimit, b.Bits(0));
        for (var j = 0; j < _switches.Length; j++)
        {
            var (crossed, isFree) = (isCut & (here.Room(j) < 0), !here.IsOnBound(j));
            if (SwitchReading.CanBeMisjudged(_switches[j]))
            {
                // One that has not crossed may be astray by error, or be due at a stop to within rounding.
                var isAstray = here.Margin(j) <= (!isCut & (here.Noise(j) * 1000));
                doubt |= isFree & crossed.Select(anyJump | !IsPlain(here, beside, j, length), isAstray);
                anyJump |= isFree & crossed;
            }

            // Coming straight back from beyond the bound is not a second touch.
            var last = b[own.LastCrossing[j]];
            var isNewTouch = !(time - last <= time.Abs().MultiplyAdd(1000 * Instants.Blur, length * 1e-9));
            b[own.Pinned[j]] = _model.Conditions.Length > 0 ? crossed & isNewTouch & isFree : b.Bits(0);
            (b[own.LastCrossing[j]], b[own.Depth[j]]) = (crossed.Select(time, last), crossed & -here.Margin(j));
        }

        var idle = (isCut & (time - start < length * 1e-6)) & (b[own.IdleCrossings] + 1);
        var isTied = b[Slots.Stop] - time <= time.Abs() * Tie;
        isTied |= _model.Conditions.Length > 0 ? (b[Slots.Probe] - time).Abs() <= time.Abs() * Tie : b.Bits(0);
        b[own.Doubt] |= arrives & (doubt | (isCut & isTied) | (idle > MostIdleCrossings));
        b[own.IdleCrossings] = arrives.Select(idle, b[own.IdleCrossings]);

        // A step that a switch has cut is not allowed to grow.
        b[Slots.Proposal] = time.Is(end).Select(b[Slots.Proposal], b[own.LastProposal]);
        b[_model.Slots.State] = [.. Enumerable.Range(0, _model.Slots.State.Count).Select(here.State)];
        b[Slots.Time] = time;
    }

    // No graze, and either far too quick to be the solver's error or carried on by the equations whatever that error is.
    private static Value IsPlain(SwitchReading here, SwitchReading beside, int j, Value length)
    {
        var (error, rise) = (here.Error(j), here.Drift(j).AtMost(here.Push(j)) * length);
        var bend = (here.Drift(j) - beside.Drift(j)).Abs() * length * 16;
        var isFirm = (rise > error * PlainRise) | (rise > here.PushError(j) * length * PlainPush);
        return isFirm & (here.Push(j) > 0) & (rise * rise > error * bend * PlainAngle);
    }

    private void WriteLeave(KernelBuilder b)
    {
        var (here, slides, rebounds) = (SwitchReading.AtPresent(b, _model), b.Bits(0), b.Bits(0));
        for (var j = 0; j < _switches.Length; j++)
        {
            var depth = b[own.Depth[j]];
            var turnsBack = (depth > 0) & !here.IsOnBound(j) & !(here.Push(j) <= 0);
            slides |= here.CanSlide(j) ? turnsBack : b.Bits(0);
            rebounds |= _model.Conditions.Length > 0 ? turnsBack & (here.Margin(j) <= depth * 2) : b.Bits(0);
        }

        b[own.Doubt] |= b[own.Busy] & slides;
        b[own.Rebounding] = b[own.Busy] & rebounds;
    }
}
