using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;
using Siru.Numerics.Runs;

namespace Siru.Numerics.Ensembles;

/// <summary>
/// Finds where each lane's last step first leaves the mode of a watched switch. It walks the step in the windows of
/// <see cref="Switching.Watcher"/>, each lane in its own, and then closes in by Newton's method.
/// </summary>
internal sealed class LaneWatcher
{
    private const int Samples = 5;
    private const int MostTurns = 256;
    private const int TurnsBeforeBisecting = 8;

    // Twice the distance, in tolerances, at which a single run warns that an event may have been touched.
    private const double NearMiss = 20;

    private readonly Frame _frame;
    private readonly LoweredModel _model;
    private readonly SwitchSlots _own;
    private readonly int _rows;
    private readonly Kernel _open;
    private readonly Kernel _window;
    private Kernel? _locate;

    public LaneWatcher(Frame frame, RunPlan plan, SwitchSlots own)
    {
        (_frame, _model, _own, _rows) = (frame, plan.Model, own, plan.InterpolantRows);
        _open = _model.Kernels.Get("open search", null, frame.Lanes, Open);
        _window = _model.Kernels.Get("search window", _rows, frame.Lanes, Window);
    }

    /// <summary>Gives the lanes that cross, each at its <see cref="SwitchSlots.Outside"/>.</summary>
    public ulong Search(ulong lanes)
    {
        _frame.Run(_open);
        for (var turn = 0; IsBusy(lanes, turn); turn++)
        {
            _frame.Run(_window);
        }

        var crossing = _frame.Marked(_own.Crossing) & lanes;
        if (crossing != 0)
        {
            _locate ??= _model.Kernels.Get("locate", _rows, _frame.Lanes, Locate);
            _frame.Mark(_own.Busy, crossing);
            _frame.Mark(_own.Bisects, 0);
            for (var turn = 0; IsBusy(crossing, turn); turn++)
            {
                if (turn >= TurnsBeforeBisecting)
                {
                    _frame.Mark(_own.Bisects, turn % 2 == 0 ? crossing : 0);
                }

                _frame.Run(_locate);
            }
        }

        return crossing;
    }

    // A lane that is still busy after very many turns is given up.
    private bool IsBusy(ulong lanes, int turn)
    {
        var busy = _frame.Marked(_own.Busy) & lanes;
        if (turn == MostTurns)
        {
            _frame.Mark(_own.Doubt, _frame.Marked(_own.Doubt) | busy);
        }

        return busy != 0 && turn < MostTurns;
    }

    private static Value LeastWindow(KernelBuilder b) => b[Slots.StepStart].Abs().AtLeast(b[Slots.Time].Abs())
        .MultiplyAdd(4 * Instants.LeastStep, b[Slots.StepLength] * 1e-12);

    private void Open(KernelBuilder b)
    {
        var (stepped, window) = (b[Slots.Time] > b[Slots.StepStart], b[_own.Window]);
        b[_own.Window] = stepped.Select((window > 0).Select(window, b[Slots.StepLength] * 1e-3).AtLeast(LeastWindow(b)), window);
        (b[_own.Busy], b[_own.Crossing], b[_own.Inside]) = (stepped, b.Bits(0), b[Slots.StepStart]);
    }

    private void Window(KernelBuilder b)
    {
        var (busy, from, window) = (b[_own.Busy], b[_own.Inside], b[_own.Window]);
        var isLast = b[Slots.Time] - from <= window;
        var (width, end) = (isLast.Select(b[Slots.Time] - from, window), isLast.Select(b[Slots.Time], from + window));
        Value[] times =
            [from, .. Enumerable.Range(1, Samples - 2).Select(i => (end - from).MultiplyAdd(i / (Samples - 1.0), from)), end];
        var readings = Array.ConvertAll(times, time => SwitchReading.InStep(_model, _rows, time));
        var switches = Enumerable.Range(0, _model.Frozen.Watched.Length).ToList();
        var isResolved = switches.Select(j => IsResolved(readings, j)).Aggregate((all, next) => all & next);
        var goesOn = busy & (isResolved | (width <= LeastWindow(b)));

        // Backward, so that the first sample beyond a bound has the last word.
        var (crosses, inside, outside) = (b.Bits(0), end, end);
        var (roomInside, roomOutside) = (b.Constant(1), b.Constant(-1));
        for (var i = Samples - 1; i > 0; i--)
        {
            var (before, room) = (readings[i - 1].LeastRoom, readings[i].LeastRoom);
            var hasLeft = room < 0;
            crosses |= hasLeft;
            (inside, outside) = (hasLeft.Select(times[i - 1], inside), hasLeft.Select(times[i], outside));
            (roomInside, roomOutside) = (hasLeft.Select(before, roomInside), hasLeft.Select(room, roomOutside));
        }

        var isUnsound = readings[1..].Aggregate(readings[^1].IsNearLimit, (any, reading) => any | reading.IsUndefined);
        var doubt = switches.Aggregate(busy & isUnsound, (any, j) => any | MissesNarrowly(b, readings, j, goesOn, crosses));
        var guess = (outside - inside).MultiplyAdd(roomInside / (roomInside - roomOutside), inside);
        b[_own.Window] = goesOn.Select(window.AtLeast(width * 2), busy.Select(width * 0.5, window));
        (b[_own.Inside], b[_own.Outside]) = (goesOn.Select(inside, from), goesOn.Select(outside, b[_own.Outside]));
        b[_own.Guess] = goesOn.Select(guess, b[_own.Guess]);
        b[_own.Crossing] |= goesOn & crosses;
        b[_own.Busy] = busy & !(doubt | (goesOn & (crosses | isLast)));
        b[_own.Doubt] |= doubt;
    }

    // The samples must show a function either monotone or clear of its bounds.
    private static Value IsResolved(SwitchReading[] readings, int j)
    {
        var rises = Differences([.. readings.Select(reading => reading.Value(j))]);
        var bend = Differences(rises).Select(change => change.Abs()).Aggregate((a, b) => a.AtLeast(b));
        return (bend <= readings[^1].Noise(j) * 2) | readings[^1].IsOnBound(j) | (Least(rises) > bend)
            | (rises.Aggregate((a, b) => a.AtLeast(b)) < -bend) | (Least(readings.Select(r => r.Margin(j))) > bend * 2);

        static Value[] Differences(Value[] values) => [.. values.Zip(values[1..], (before, after) => after - before)];
    }

    // Whether an event's function has turned back so near its bound that it may have touched it.
    private Value MissesNarrowly(KernelBuilder b, SwitchReading[] readings, int j, Value goesOn, Value crosses)
    {
        var watched = _model.Frozen.Watched[j];
        if (!SwitchReading.CanBeMisjudged(watched) || _model.EventUsing(watched) is null)
        {
            return b.Bits(0);
        }

        var (rise, lastRise) = (readings[^1].Margin(j) - readings[^2].Margin(j), b[_own.LastRise[j]]);
        b[_own.LastRise[j]] = goesOn.Select(!crosses & rise, lastRise);
        var error = readings[0].Error(j) + readings[^1].Error(j);
        return goesOn & !crosses & (rise > 0) & (lastRise < 0) & (Least(readings.Select(r => r.Margin(j))) < error * NearMiss);
    }

    private static Value Least(IEnumerable<Value> values) => values.Aggregate((a, b) => a.AtMost(b));

    // Each switch aims just beyond its bound, and the earliest aim is taken. It is done when none is further out than rounding.
    private void Locate(KernelBuilder b)
    {
        var (busy, inside, outside, guess) = (b[_own.Busy], b[_own.Inside], b[_own.Outside], b[_own.Guess]);
        var finest = (inside.Abs() + b[Slots.StepStart].Abs()).MultiplyAdd(Instants.Epsilon, b[Slots.StepLength] * 1e-19);
        var trusted = (guess < outside) & !b[_own.Bisects];
        var time = trusted.Select(guess.AtLeast(inside + finest).AtMost(outside), (inside + outside) * 0.5);
        var reading = SwitchReading.InStep(_model, _rows, time);
        var (isClose, next) = (b.Bits(-1), b.Constant(double.PositiveInfinity));
        for (var j = 0; j < _model.Frozen.Watched.Length; j++)
        {
            var (room, drift) = (reading.Room(j), reading.Drift(j));
            var slack = drift.Abs().MultiplyAdd(finest * 4, reading.Noise(j));
            var aim = time + (slack.MultiplyAdd(0.5, room) / drift);
            (isClose, next) = (isClose & (room >= -slack), ((drift > 0) & (aim < next)).Select(aim, next));
        }

        var hasLeft = reading.LeastRoom < 0;
        (inside, outside) = ((busy & !hasLeft).Select(time, inside), (busy & hasLeft).Select(time, outside));
        (b[_own.Inside], b[_own.Outside], b[_own.Guess]) = (inside, outside, next);
        b[_own.Busy] = busy & !(hasLeft & isClose) & (outside - inside > finest * 2);
    }
}
