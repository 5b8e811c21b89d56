using Siru.Modeling.Expressions;
using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;
using Siru.Numerics.Stepping;

namespace Siru.Numerics.Switching;

/// <summary>
/// Finds the first time in a step at which a watched switch leaves its mode. Signs at the ends of the step would miss a
/// crossing there and back, and a step can be far longer than a function's own time scale. So the step is walked in windows
/// with a size control of their own: five samples must show each function either monotone or clear of its bounds.
/// </summary>
internal sealed class Watcher(Frame frame, LoweredModel model, int rows, CrossingJudge judge)
{
    private const int Samples = 5;
    private const int WindowsInStep = 256;

    private readonly double[] _samples = new double[Samples * model.Watch.Count];
    private readonly Dictionary<Regime, FallbackKernel> _kernels = [];
    private readonly double[] _times = new double[Samples];

    // How far beyond its bound each switch may lie uncrossed, because the judge has put that down to error.
    private readonly double[] _slack = new double[model.Watch.Count / 2];
    private readonly double[] _lastRise = new double[model.Watch.Count / 2];
    private Switch[] _switches = [];
    private Regime _regime = null!;
    private FallbackKernel _kernel = null!;
    private double _lastInside;
    private double _window;

    /// <summary>The switches that left their modes where the last search ended.</summary>
    public List<Switch> Crossed { get; } = new(model.Watch.Count);

    /// <summary>How far beyond their bounds the crossed switches lay.</summary>
    public double Overshoot { get; private set; }

    public void Reset()
    {
        _window = 0;
        Crossed.Clear();
        _slack.AsSpan().Clear();
        _lastRise.AsSpan().Clear();
    }

    /// <summary>Whether a switch that is beyond its bound at a time in the last step is there by error alone.</summary>
    public bool Denies(int j, double time) => (_slack[j] = judge.Concerns(_switches[j]) ? judge.Slack(_regime, j, time) : 0) > 0;

    /// <summary>Whether any switch has left its mode at the present.</summary>
    public bool IsBeyondAny(Regime regime) => AnyLeft(Present(regime));

    /// <summary>Whether a function is at zero at the present, as nearly as the last crossing was located.</summary>
    public bool IsOnBound(int j)
    {
        var before = Probe(_lastInside, side: -1)[2 * j];
        var values = Probe(frame[Slots.Time], side: 1);
        return Math.Abs(values[2 * j]) <= 4 * (values[(2 * j) + 1] + Math.Abs(values[2 * j] - before));
    }

    /// <summary>The values of a regime's watched functions at the present, each followed by its rounding noise.</summary>
    public ReadOnlySpan<double> Present(Regime regime)
    {
        Adopt(regime);
        return Probe(frame[Slots.Time], side: 1);
    }

    /// <summary>
    /// Where the step must end: at a crossing, where the search has done enough for one step, or at its own end.
    /// </summary>
    public double Search(Regime regime, double from, double to)
    {
        Adopt(regime);
        Crossed.Clear();
        var length = Math.Abs(to - from);
        var least = (1e-12 * length) + (4 * Instants.LeastStep * Math.Max(Math.Abs(from), Math.Abs(to)));
        _window = Math.Max(_window > 0 ? _window : 1e-3 * length, least);
        Sample(0, from, side: 1);
        ReviewSlack(from);
        for (var windows = 0; _times[0] != to && (windows < WindowsInStep || _times[0] == from); windows++)
        {
            var rest = Math.Abs(to - _times[0]);
            var width = Math.Min(_window, rest);
            var end = width == rest ? to : _times[0] + Math.CopySign(width, to - from);
            for (var i = 1; i < Samples; i++)
            {
                Sample(i, i == Samples - 1 ? end : _times[0] + ((end - _times[0]) * i / (Samples - 1)), side: -1);
            }

            if (width > least && !IsResolved())
            {
                _window = width / 2;
                continue;
            }

            _window = Math.Max(_window, 2 * width);
            for (var i = 1; i < Samples; i++)
            {
                // A crossing that is denied widens its switch's slack, and the search goes on from there.
                while (_times[i - 1] != _times[i] && AnyLeft(Row(i)))
                {
                    _times[i - 1] = Locate(_times[i - 1], _times[i], Room(Row(i - 1)), Room(Row(i)));
                    if (Crossed.Count > 0)
                    {
                        _lastRise.AsSpan().Clear();
                        return _times[i - 1];
                    }
                }
            }

            NoteTurns();
            _times[0] = end;
            Row(Samples - 1).CopyTo(Row(0));
        }

        return _times[0];
    }

    private void Adopt(Regime regime)
    {
        if (regime != _regime)
        {
            _slack.AsSpan(0, regime.Watched == _switches ? 0 : _slack.Length).Clear();
            (_regime, _switches) = (regime, regime.Watched);
            _kernel = _kernels.TryGetValue(regime, out var known) ? known : _kernels[regime] = Compile(regime);
        }
    }

    private FallbackKernel Compile(Regime regime) => new(
        isCareful => regime.Kernels.Get("watch", (rows, isCareful), Lanes.Single, b =>
        {
            var graph = new ExprGraph();
            Expr[] written = [.. regime.Watched.Select(watched => watched.Function)];
            var functions = graph.Rewrite(isCareful ? model.Limits.Taken(written) : written);
            var noise = RoundingNoise.Of(graph, functions);
            var translator = Interpolant.Translator(model.Slots, rows, b[Slots.Probe], b[Slots.Side]);
            b[model.Watch] = translator.Translate([.. functions.SelectMany((function, i) => new[] { function, noise[i] })]);
            b[Slots.IsNearLimit] = translator.Translate(model.Limits.IsNear(written));
        }),
        Slots.IsNearLimit);

    // The equations may have changed since, so a switch that is still astray is judged anew in each step.
    private void ReviewSlack(double time)
    {
        for (var j = 0; j < _switches.Length; j++)
        {
            if (_slack[j] > 0)
            {
                _slack[j] = Margin(j, Row(0)[2 * j]) < 0 && judge.Concerns(_switches[j]) ? judge.Slack(_regime, j, time) : 0;
            }
        }
    }

    // Windows shrink toward a turn that is near a bound, so the nearest sample is about as near as the function comes.
    private void NoteTurns()
    {
        for (var j = 0; model.Conditions.Length > 0 && j < _switches.Length; j++)
        {
            var stride = model.Watch.Count;
            var last = ((Samples - 1) * stride) + (2 * j);
            var rise = Margin(j, _samples[last]) - Margin(j, _samples[last - stride]);
            if (rise > 0 && _lastRise[j] < 0 && judge.Concerns(_switches[j]) && model.EventUsing(_switches[j]) is not null)
            {
                var nearest = 0;
                for (var i = 1; i < Samples; i++)
                {
                    nearest = Margin(j, Row(i)[2 * j]) < Margin(j, Row(nearest)[2 * j]) ? i : nearest;
                }

                if (nearest < Samples - 1 && Margin(j, Row(nearest)[2 * j]) > 0)
                {
                    judge.ConsiderNearMiss(_regime, j, _times[nearest]);
                }
            }

            _lastRise[j] = rise;
        }
    }

    private Span<double> Probe(double time, double side)
    {
        (frame[Slots.Probe], frame[Slots.Side]) = (time, side);
        _kernel.Run(frame);
        return frame[model.Watch];
    }

    private void Sample(int index, double time, double side) => Probe(_times[index] = time, side).CopyTo(Row(index));

    private Span<double> Row(int index) => _samples.AsSpan(index * model.Watch.Count, model.Watch.Count);

    /// <summary>
    /// Narrows a crossing down to neighbouring times. Only "has any switch left" moves the bracket, since several may cross at
    /// once, or jump. The Illinois rule says where to ask, and every third turn bisects if that has not paid.
    /// </summary>
    private double Locate(double inside, double outside, double roomInside, double roomOutside)
    {
        var (finest, width, wasOutside) = (Math.ScaleB(Math.Abs(outside - inside), -64), outside - inside, (bool?)null);
        for (var turn = 1; Math.Abs(outside - inside) > finest; turn++)
        {
            var (span, share) = (outside - inside, roomInside / (roomInside - roomOutside));
            var least = Math.Min(0.5, Math.Max(finest, Instants.Epsilon * Math.Abs(inside)) / Math.Abs(span));
            var bisects = !(share >= 0 && share <= 1) || (turn % 3 == 0 && span / width > 0.25);
            var middle = inside + (span * (bisects ? 0.5 : Math.Clamp(share, least, 1 - least)));
            if (middle == inside || middle == outside)
            {
                break;
            }

            width = turn % 3 == 0 ? span : width;
            var probed = Probe(middle, side: -1);
            var isOutside = AnyLeft(probed);
            var weight = isOutside == wasOutside ? 0.5 : 1;
            (inside, roomInside, outside, roomOutside) = isOutside
                ? (inside, weight * roomInside, middle, Room(probed))
                : (middle, Room(probed), outside, weight * roomOutside);
            wasOutside = isOutside;
        }

        var values = Probe(outside, side: -1);
        (Overshoot, _lastInside) = (0, inside);
        for (var j = 0; j < _switches.Length; j++)
        {
            // One that has used up its slack has crossed, whatever the judge would grant it now.
            var hadSlack = _slack[j] > 0;
            if (HasLeft(j, values) && (!Denies(j, outside) || hadSlack))
            {
                _slack[j] = 0;
                Crossed.Add(_switches[j]);
                Overshoot = Math.Max(Overshoot, -Margin(j, values[2 * j]));
            }
        }

        return outside;
    }

    // How far the nearest switch is from having left.
    private double Room(ReadOnlySpan<double> values)
    {
        var room = double.PositiveInfinity;
        for (var j = 0; j < _switches.Length; j++)
        {
            room = Math.Min(room, Margin(j, values[2 * j]) + values[(2 * j) + 1] + _slack[j]);
        }

        return room;
    }

    private bool AnyLeft(ReadOnlySpan<double> values)
    {
        for (var j = 0; j < _switches.Length; j++)
        {
            if (HasLeft(j, values))
            {
                return true;
            }
        }

        return false;
    }

    // A mode is left only by more than the noise, or two equal quantities would cross at every last digit.
    private bool HasLeft(int j, ReadOnlySpan<double> values)
    {
        var (value, noise, mode) = (values[2 * j], values[(2 * j) + 1] + _slack[j], frame[_switches[j].Mode]);
        return !(_switches[j].Margin(mode, value) >= -noise && noise < double.PositiveInfinity)
            && !mode.Equals(_switches[j].ModeAt(value));
    }

    private double Margin(int j, double value) => _switches[j].Margin(frame[_switches[j].Mode], value);

    private bool IsResolved()
    {
        for (var j = 0; j < _switches.Length; j++)
        {
            if (!IsResolved(j))
            {
                return false;
            }
        }

        return true;
    }

    private bool IsResolved(int j)
    {
        var stride = model.Watch.Count;
        var (g0, g1, g2) = (_samples[2 * j], _samples[stride + (2 * j)], _samples[(2 * stride) + (2 * j)]);
        var (g3, g4) = (_samples[(3 * stride) + (2 * j)], _samples[(4 * stride) + (2 * j)]);
        var (d0, d1, d2, d3) = (g1 - g0, g2 - g1, g3 - g2, g4 - g3);
        var bend = Math.Max(Math.Abs(d1 - d0), Math.Max(Math.Abs(d2 - d1), Math.Abs(d3 - d2)));
        var noise = _samples[(4 * stride) + (2 * j) + 1];
        if (!double.IsFinite(bend) || bend <= 2 * noise || (frame[_switches[j].Mode] == 0 && !_switches[j].IsFloor))
        {
            return true;
        }

        // All are numbers here, so the processor's own minimum will do.
        var (leastRise, leastFall) = (Least(d0, d1, d2, d3), Least(-d0, -d1, -d2, -d3));
        return leastRise > bend || leastFall > bend
            || double.MinNative(Least(Margin(j, g0), Margin(j, g1), Margin(j, g2), Margin(j, g3)), Margin(j, g4)) + _slack[j]
            > 2 * bend;

        static double Least(double a, double b, double c, double d) =>
            double.MinNative(double.MinNative(a, b), double.MinNative(c, d));
    }
}
