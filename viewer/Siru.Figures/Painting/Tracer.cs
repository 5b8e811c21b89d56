using System.Drawing;
using System.Numerics;
using System.Runtime.InteropServices;

namespace Siru.Figures.Painting;

/// <summary>
/// Turns a curve's samples into the runs of points worth drawing: cut to a box, broken at gaps, and without the points that lie
/// within a fraction of a pixel of a straight line.
/// </summary>
internal sealed class Tracer(RectangleF box, float tolerance, Action<ReadOnlySpan<Vector2>> draw)
{
    private readonly List<Vector2> _run = [];
    private (double X, double Y) _previous = (double.NaN, double.NaN);
    private Vector2 _pending;
    private Vector2 _direction;
    private float _progress;

    public void Add(double x, double y)
    {
        var (fromX, fromY) = _previous;
        _previous = (x, y);
        if (_run.Count > 0 && x >= box.Left && x <= box.Right && y >= box.Top && y <= box.Bottom)
        {
            Extend(new((float)x, (float)y));
            return;
        }

        // Liang and Barsky's clipping, in doubles because a zoomed curve may run far beyond what a float holds.
        double dx = x - fromX, dy = y - fromY, enter = 0, leave = 1;
        if (!double.IsFinite(dx + dy)
            || !Cut(fromX, dx, box.Left, box.Right, ref enter, ref leave)
            || !Cut(fromY, dy, box.Top, box.Bottom, ref enter, ref leave))
        {
            Flush();
            return;
        }

        if (_run.Count == 0)
        {
            _run.Add(_pending = Inside(fromX + enter * dx, fromY + enter * dy));
            _direction = default;
        }

        Extend(Inside(fromX + leave * dx, fromY + leave * dy));
        if (leave < 1)
        {
            Flush();
        }
    }

    /// <summary>Draws what has been added. The next point goes on from the last.</summary>
    public void Flush()
    {
        if (_run.Count > 0)
        {
            _run.Add(_pending);
            draw(CollectionsMarshal.AsSpan(_run));
            _run.Clear();
        }
    }

    private static bool Cut(double from, double delta, double low, double high, ref double enter, ref double leave)
    {
        if (delta == 0)
        {
            return from >= low && from <= high;
        }

        double a = (low - from) / delta, b = (high - from) / delta;
        enter = Math.Max(enter, Math.Min(a, b));
        leave = Math.Min(leave, Math.Max(a, b));
        return enter <= leave;
    }

    private Vector2 Inside(double x, double y) =>
        new((float)Math.Clamp(x, box.Left, box.Right), (float)Math.Clamp(y, box.Top, box.Bottom));

    /// <summary>Reumann and Witkam's strip: a point is kept when the next leaves the strip, or turns back within it.</summary>
    private void Extend(Vector2 point)
    {
        var offset = point - _run[^1];
        if (_direction != default)
        {
            float along = Vector2.Dot(offset, _direction);
            if (along >= _progress && Math.Abs(offset.X * _direction.Y - offset.Y * _direction.X) <= tolerance)
            {
                (_pending, _progress) = (point, along);
                return;
            }

            _run.Add(_pending);
            offset = point - _pending;
        }

        _pending = point;
        _progress = offset.Length();
        _direction = _progress > tolerance ? offset / _progress : default;
    }
}
