using System.Numerics;
using Avalonia.Controls;
using Avalonia.Input;
using Avalonia.Media;
using Siru.Documents.Sessions;
using Siru.Figures.Description;
using Siru.Figures.Painting;
using Siru.Figures.Pointing;

namespace Siru.Viewer.Shell;

/// <summary>The figure in the window: it takes the pointer, and moves the time cursor on with each frame.</summary>
internal sealed class FigureView : Border
{
    /// <summary>The most time that one frame may skip, so that a stall does not make the picture jump.</summary>
    private const double LongestFrame = 0.25;

    private const double ZoomPerNotch = 1.18;

    private readonly Session _session;
    private readonly Dictionary<StandardCursorType, Cursor> _cursors = [];
    private TimeSpan? _lastFrame;
    private bool _isAnimating;

    public FigureView(Session session)
    {
        _session = session;
        Child = Surface = new(session, Gestures);
        (Background, Focusable, FocusAdorner) = (Brushes.Transparent, true, null);
        PointerTouchPadGestureMagnify += (_, e) => Gestures.Zoom(PlaceOf(e), 1 + e.Delta.X);
    }

    /// <summary>Raised by a click on the title (false) or the caption (true).</summary>
    public event Action<bool>? HeadingClicked;

    public Gestures Gestures { get; } = new();

    public GlSurface Surface { get; }

    public void Refresh()
    {
        Surface.RequestNextFrameRendering();
        if (!_isAnimating && _session.Workspace.Playback is { IsPlaying: true } playback && playback.Available > playback.Elapsed
            && TopLevel.GetTopLevel(this) is { } window)
        {
            _isAnimating = true;
            window.RequestAnimationFrame(Animate);
        }
    }

    protected override void OnPointerPressed(PointerPressedEventArgs e)
    {
        Focus();
        if (e.Properties.IsLeftButtonPressed)
        {
            Gestures.Press(PlaceOf(e), pans: e.KeyModifiers.HasFlag(KeyModifiers.Shift));
        }
    }

    protected override void OnPointerMoved(PointerEventArgs e)
    {
        var at = PlaceOf(e);
        Gestures.Move(at);
        var frame = Gestures.FrameAt(at);
        var shape = (Gestures.GripAt(at), frame?.Panel) switch
        {
            (Marker { IsHorizontal: false }, _) => StandardCursorType.SizeWestEast,
            (not null, _) => StandardCursorType.Hand,
            (_, Plot) => StandardCursorType.Cross,
            (_, Portrait) => StandardCursorType.SizeAll,
            (_, null) when IsOnCaption(at) is not null => StandardCursorType.Ibeam,
            _ => StandardCursorType.Arrow,
        };
        Cursor = _cursors.TryGetValue(shape, out var cursor) ? cursor : _cursors[shape] = new(shape);
        Point(frame is PlotFrame && !Gestures.IsDragging ? at : null);
    }

    protected override void OnPointerReleased(PointerReleasedEventArgs e)
    {
        if (e.InitialPressMouseButton == MouseButton.Right && Gestures.Ask(PlaceOf(e)) is { Count: > 0 } choices)
        {
            Widgets.Menu(choices).ShowAt(this, showAtPointer: true);
        }

        if (e.InitialPressMouseButton == MouseButton.Left && !Gestures.IsDragging && IsOnCaption(PlaceOf(e)) is { } isCaption)
        {
            HeadingClicked?.Invoke(isCaption);
        }

        Gestures.Release();
    }

    protected override void OnPointerCaptureLost(PointerCaptureLostEventArgs e) => Gestures.Cancel();

    protected override void OnPointerExited(PointerEventArgs e) => Point(null);

    protected override void OnPointerWheelChanged(PointerWheelEventArgs e) =>
        Gestures.Zoom(PlaceOf(e), Math.Pow(ZoomPerNotch, e.Delta.Y + e.Delta.X), e.KeyModifiers.HasFlag(KeyModifiers.Shift));

    /// <summary>Null if the place is on no heading. Before an audience a stray click edits nothing.</summary>
    private bool? IsOnCaption(Vector2 at)
    {
        var (title, caption) = FigurePainter.HeadingEnds(_session.Describe(), (float)Bounds.Width / Surface.Magnification);
        return at.Y > caption || at.Y < 8 || _session.Look.IsPresenting ? null : at.Y > title;
    }

    private void Point(Vector2? at)
    {
        if (at != Surface.Pointer)
        {
            Surface.Pointer = at;
            Surface.RequestNextFrameRendering();
        }
    }

    private Vector2 PlaceOf(PointerEventArgs e) =>
        new Vector2((float)e.GetPosition(this).X, (float)e.GetPosition(this).Y) / Surface.Magnification;

    private void Animate(TimeSpan now)
    {
        try
        {
            if (Surface.FrameCount > 0)
            {
                _session.Workspace.Playback?.Advance(Math.Min(LongestFrame, (now - _lastFrame)?.TotalSeconds ?? 0));
            }
        }
        catch (Exception fault)
        {
            _session.Survive(fault);
        }

        _isAnimating = false;
        Refresh();
        _lastFrame = _isAnimating ? now : null;
    }
}
