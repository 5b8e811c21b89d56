using System.Numerics;
using Siru.Figures.Description;
using Siru.Figures.Painting;

namespace Siru.Figures.Pointing;

/// <summary>
/// Turns the pointer's doings over a painted figure into calls of the figure's callbacks. Places are in the figure's units.
/// </summary>
internal sealed class Gestures
{
    private const float Grip = 11;
    private const float Tremor = 4;
    private const double DegreesPerUnit = 0.4;

    private (Frame Frame, Vector2 At, Mark? Held)? _press;
    private bool _hasMoved;
    private bool _pans;

    /// <summary>The panels as they were last painted.</summary>
    public IReadOnlyList<Frame> Frames { get; set; } = [];

    public bool IsDragging => _press is not null && _hasMoved;

    public Frame? FrameAt(Vector2 at) => Frames.FirstOrDefault(frame => frame.Area.Grown(6).Holds(at));

    /// <summary>The handle or marker that a press here would take hold of.</summary>
    public Mark? GripAt(Vector2 at) => FrameAt(at) is not PlotFrame frame ? null : frame.Plot.Marks
        .Select(mark => (Mark: mark, Distance: mark switch
        {
            Handle handle => Vector2.Distance(frame.Place(handle.X, handle.Y), at),
            Marker { Moved: not null } marker =>
                Vector2.Abs(frame.Place(marker.Value, marker.Value) - at)[marker.IsHorizontal ? 1 : 0],
            _ => float.NaN,
        }))
        .Where(each => each.Distance <= Grip).OrderBy(each => each.Distance).FirstOrDefault().Mark;

    /// <summary>Begins a click or a drag. One that <paramref name="pans"/> takes hold of nothing but the view.</summary>
    public void Press(Vector2 at, bool pans = false) =>
        (_press, _hasMoved, _pans) = (FrameAt(at) is { } frame ? (frame, at, pans ? null : GripAt(at)) : null, false, pans);

    /// <summary>A drag is measured from its press and against the panel as it was then, so that errors do not add up.</summary>
    public void Move(Vector2 at)
    {
        if (_press is not var (pressed, from, held) || !(_hasMoved |= Vector2.Distance(from, at) > Tremor))
        {
            return;
        }

        var shift = at - from;
        if (pressed is PlotFrame frame)
        {
            double x = frame.X.Value(Math.Clamp(at.X, frame.Area.Left, frame.Area.Right));
            double y = frame.Y.Value(Math.Clamp(at.Y, frame.Area.Top, frame.Area.Bottom));
            switch (held)
            {
                case Handle handle:
                    handle.Moved(x, y);
                    break;
                case Marker marker:
                    marker.Moved!(marker.IsHorizontal ? y : x);
                    break;
                case null when frame.Plot.Dragged is { } drag && !_pans:
                    drag(x, y);
                    break;
                default:
                    frame.Plot.Navigate?.Invoke(
                        new(frame.X.Panned(shift.X), frame.Plot.IsTimeSeries ? null : frame.Y.Panned(shift.Y)));
                    break;
            }
        }
        else if (pressed.Panel is Portrait { Camera: var camera } portrait)
        {
            portrait.Navigate?.Invoke(new(Camera: camera with
            {
                Azimuth = Math.Round(Math.IEEERemainder(camera.Azimuth - shift.X * DegreesPerUnit, 360), 1),
                Elevation = Math.Round(Math.Clamp(camera.Elevation + shift.Y * DegreesPerUnit, 0, 88), 1),
            }));
        }
    }

    public void Release()
    {
        // Where all of a plot can be dragged, its marker does not hide what lies under it from a click.
        if (_press is (PlotFrame frame, var at, var held) && (held is null || frame.Plot.Dragged is not null)
            && !_hasMoved && frame.Area.Holds(at))
        {
            frame.Plot.Clicked?.Invoke(frame.X.Value(at.X), frame.Y.Value(at.Y));
        }

        Cancel();
    }

    public void Cancel() => _press = null;

    /// <summary>
    /// Enlarges about a place. Time curves zoom in time alone, unless it is only the <paramref name="upright"/> axis.
    /// </summary>
    public void Zoom(Vector2 at, double factor, bool upright = false)
    {
        switch (FrameAt(at))
        {
            case PlotFrame frame:
                var view = new View(
                    upright ? null : frame.X.Zoomed(at.X, factor),
                    upright || !frame.Plot.IsTimeSeries ? frame.Y.Zoomed(at.Y, factor) : null);
                frame.Plot.Navigate?.Invoke(view);

                // Several turns of the wheel may come before the next painting.
                Replace(frame, frame with
                {
                    X = new(view.X ?? frame.X.Range, frame.X.IsLog, frame.X.From, frame.X.To),
                    Y = new(view.Y ?? frame.Y.Range, frame.Y.IsLog, frame.Y.From, frame.Y.To),
                });
                break;
            case { Panel: Portrait portrait } frame:
                var camera = portrait.Camera with { Zoom = Math.Round(Math.Clamp(portrait.Camera.Zoom * factor, 0.4, 20), 3) };
                portrait.Navigate?.Invoke(new(Camera: camera));
                Replace(frame, frame with { Panel = portrait with { Camera = camera } });
                break;
        }
    }

    public void ResetViews()
    {
        foreach (var frame in Frames)
        {
            frame.Panel.Navigate?.Invoke(new());
        }
    }

    /// <summary>A right click: removes the handle under it, or else gives the menu to show.</summary>
    public IReadOnlyList<Choice> Ask(Vector2 at)
    {
        if (GripAt(at) is Handle { Removed: { } remove })
        {
            remove();
            return [];
        }

        var panel = FrameAt(at)?.Panel;
        var menu = panel?.Menu?.Invoke() ?? [];
        return panel?.Navigate is { } navigate ? [.. menu, new("Reset the view", () => navigate(new()))] : menu;
    }

    private void Replace(Frame old, Frame changed) =>
        Frames = [.. Frames.Select(frame => ReferenceEquals(frame, old) ? changed : frame)];
}
