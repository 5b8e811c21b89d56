using System.Runtime.CompilerServices;
using Siru.Numerics.Compilation;
using Siru.Numerics.Lowering;

namespace Siru.Numerics.Delays;

/// <summary>
/// The recent steps' polynomials for the delayed states, in a ring. A delayed value is as accurate as the interpolant, which
/// keeps the method's order. After the recorded steps may stand one trial step, for lags shorter than a step.
/// </summary>
internal sealed class History : IPast
{
    // Each step is its start, one over its length, and then each state's coefficients.
    private const int Header = 2;

    private readonly Slots _slots;
    private readonly int _rows;
    private readonly int[] _states;
    private readonly int[] _offsets;
    private readonly Cursor[] _cursors;
    private readonly int _stride;
    private readonly long _maxSteps;
    private double[] _ring;
    private int _mask = 15;
    private long _first;
    private long _recorded;
    private long _count;
    private double _start;
    private double _end;
    private double _reach;
    private double _blur;

    public History(LoweredModel model, int rows, long maxValues)
    {
        (_slots, _rows) = (model.Slots, rows);
        _states = [.. model.DelayedStates.Distinct()];
        _offsets = Array.ConvertAll(model.DelayedStates, state => Header + (rows * Array.IndexOf(_states, state)));
        _cursors = new Cursor[_offsets.Length];
        _stride = Header + (rows * _states.Length);
        _maxSteps = maxValues / _stride;
        _ring = new double[(_mask + 1) * _stride];
    }

    /// <summary>Whether a look-up has reached past the recorded steps. The caller clears it.</summary>
    public bool LookedAhead { get; set; }

    /// <summary>Whether a look-up has needed a step that had to be dropped for lack of room.</summary>
    public bool Overflowed { get; private set; }

    /// <summary>How many steps are held.</summary>
    public long Length => _recorded - _first;

    /// <param name="start">The start of the run.</param>
    /// <param name="reach">How far back a look-up can go; infinite if a lag varies.</param>
    public void Reset(double start, double reach)
    {
        (_first, _recorded, _count, _start, _end, _reach, Overflowed) = (0, 0, 0, start, start, reach, false);
        _blur = Discontinuities.Blur(start, reach);
        _cursors.AsSpan().Clear();
    }

    /// <summary>Makes the trial step a constant, for want of a better guess.</summary>
    public void Hold(Frame frame, int lane)
    {
        var step = Trial(frame[Slots.Time, lane], 0);
        step.Clear();
        for (var i = 0; i < _states.Length; i++)
        {
            step[i * _rows] = frame[_slots.State[_states[i]], lane];
        }
    }

    /// <summary>Makes the frame's interpolant the trial step.</summary>
    public void Try(Frame frame, int lane)
    {
        var step = Trial(frame[Slots.StepStart, lane], 1 / frame[Slots.StepLength, lane]);
        var (first, n) = (_slots.Interpolant.First, _slots.Coefficient(1).First - _slots.Interpolant.First);
        for (var i = 0; i < _states.Length; i++)
        {
            for (var row = 0; row < _rows; row++)
            {
                step[(i * _rows) + row] = frame[first + (row * n) + _states[i], lane];
            }
        }
    }

    /// <summary>Records the trial step up to a time, and forgets what no lag can reach from inside it.</summary>
    public void Record(double end)
    {
        var oldest = _end - _reach - (4 * _blur);
        while (_first + 1 < _recorded && _ring[Place(_first + 1)] < oldest)
        {
            _first++;
        }

        (_recorded, _end, _blur) = (_count, end, Discontinuities.Blur(end, _reach));
    }

    public double Value(int channel, double time, double side)
    {
        var place = Find(channel, time, side);
        if (place < 0)
        {
            return double.NaN;
        }

        var theta = (time - _ring[place]) * _ring[place + 1];
        var c = _ring.AsSpan(place + _offsets[channel], _rows);
        var (value, rest) = (c[4], 1 - theta);
        if (c.Length > 5)
        {
            value += theta * (c[5] + (rest * (c[6] + (theta * c[7]))));
        }

        return c[0] + (theta * (c[1] + (rest * (c[2] + (theta * (c[3] + (rest * value)))))));
    }

    public double Slope(int channel, double time, double side)
    {
        var place = Find(channel, time, side);
        if (place < 0)
        {
            return double.NaN;
        }

        var theta = (time - _ring[place]) * _ring[place + 1];
        var c = _ring.AsSpan(place + _offsets[channel], _rows);
        var (value, slope) = (c[^1], 0.0);
        for (var row = c.Length - 2; row >= 0; row--)
        {
            var factor = row % 2 == 0 ? theta : 1 - theta;
            (value, slope) = ((value * factor) + c[row], (slope * factor) + (row % 2 == 0 ? value : -value));
        }

        return slope * _ring[place + 1];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Find(int channel, double time, double side)
    {
        // A step ends on a propagated jump only to rounding, so the side decides and not the last digits.
        var key = time + (side * 2 * _blur);
        ref var cursor = ref _cursors[channel];
        return key >= cursor.From && key < cursor.To ? cursor.Place : Move(ref cursor, time, key);
    }

    private int Move(ref Cursor cursor, double time, double key)
    {
        LookedAhead |= time > _end + _blur;
        var step = Math.Max(Math.Min(cursor.Step, _count - 1), _first);
        while (step + 1 < _count && _ring[Place(step + 1)] <= key)
        {
            step++;
        }

        // Times before the start are asked for too, by the branch that the history expression replaces.
        while (step > 0 && _ring[Place(step)] > key)
        {
            if (step == _first)
            {
                Overflowed |= time >= _start;
                return -1;
            }

            step--;
        }

        (cursor.Step, cursor.Place) = (step, Place(step));
        cursor.From = step == 0 ? double.NegativeInfinity : _ring[cursor.Place];
        cursor.To = step + 1 < _recorded ? _ring[Place(step + 1)] : step < _recorded ? _end : cursor.From;
        return cursor.Place;
    }

    private Span<double> Trial(double start, double inverseLength)
    {
        if (Length > _mask)
        {
            MakeRoom();
        }

        _count = _recorded + 1;
        var place = Place(_recorded);
        (_ring[place], _ring[place + 1]) = (start, inverseLength);
        return _ring.AsSpan(place + Header, _stride - Header);
    }

    private void MakeRoom()
    {
        foreach (ref var cursor in _cursors.AsSpan())
        {
            cursor.To = cursor.From;
        }

        if (2 * Length > _maxSteps)
        {
            _first++;
            return;
        }

        var (old, oldMask) = (_ring, _mask);
        (_ring, _mask) = (new double[2 * old.Length], (2 * oldMask) + 1);
        for (var step = _first; step < _recorded; step++)
        {
            old.AsSpan((int)(step & oldMask) * _stride, _stride).CopyTo(_ring.AsSpan(Place(step)));
        }
    }

    private int Place(long step) => (int)(step & _mask) * _stride;

    /// <summary>The step that a channel last read, and the recorded times for which it is the right one.</summary>
    private struct Cursor
    {
        public long Step;
        public int Place;
        public double From;
        public double To;
    }
}
