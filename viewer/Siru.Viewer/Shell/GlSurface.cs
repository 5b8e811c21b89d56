using System.Numerics;
using Avalonia.Controls;
using Avalonia.OpenGL;
using Avalonia.OpenGL.Controls;
using Avalonia.Threading;
using Silk.NET.OpenGL;
using Siru.Documents.Sessions;
using Siru.Figures.Painting;
using Siru.Figures.Pointing;
using Siru.Viewer.Rendering;
using Figure = Siru.Figures.Description.Figure;

namespace Siru.Viewer.Shell;

/// <summary>Paints a session's figure with OpenGL, whenever it is asked to and at no other time.</summary>
internal sealed class GlSurface(Session session, Gestures gestures) : OpenGlControlBase, IDisposable
{
    private readonly TaskCompletionSource _started = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private TaskCompletionSource? _nextFrame;
    private GlCanvas? _canvas;

    /// <summary>Ends when OpenGL is ready, or fails with a <see cref="NotSupportedException"/> if it is too old.</summary>
    public Task Started => _started.Task;

    public long FrameCount { get; private set; }

    /// <summary>Where the values are read off, in the figure's units.</summary>
    public Vector2? Pointer { get; set; }

    /// <summary>The control's units to one of the figure's.</summary>
    public float Magnification => session.Look.Magnification(Bounds.Width, Bounds.Height);

    /// <summary>Ends when the session as it now stands has been painted.</summary>
    public Task PaintAsync()
    {
        RequestNextFrameRendering();
        return (_nextFrame ??= new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
    }

    public void Dispose()
    {
        _canvas?.Dispose();
        _canvas = null;
    }

    protected override void OnOpenGlInit(GlInterface gl)
    {
        try
        {
            _canvas = new(GL.GetApi(gl.GetProcAddress), GlVersion.Type == GlProfileType.OpenGLES);
            _started.TrySetResult();
        }
        catch (NotSupportedException failure)
        {
            _started.TrySetException(failure);
        }
    }

    protected override void OnOpenGlDeinit(GlInterface gl) => Dispose();

    // Its objects went with the context. A new one is made for the next frame.
    protected override void OnOpenGlLost() => _canvas = null;

    protected override void OnOpenGlRender(GlInterface gl, int fb)
    {
        if (_canvas is null)
        {
            return;
        }

        double scaling = TopLevel.GetTopLevel(this)?.RenderScaling ?? 1;
        var pixels =
            new System.Drawing.Size(Math.Max(1, (int)(Bounds.Width * scaling)), Math.Max(1, (int)(Bounds.Height * scaling)));
        float scale = Magnification * (float)scaling;
        var theme = session.Look.Theme;
        try
        {
            Paint(session.Describe());
        }
        catch (Exception fault)
        {
            // Thrown from here it would leave the compositor half way through a frame.
            Dispatcher.UIThread.Post(() => session.Survive(fault));
            Paint(Figure.Saying("This scene cannot be drawn. Ctrl+Z takes back the last change."));
        }

        _canvas.End(theme.Background);
        FrameCount++;
        _nextFrame?.SetResult();
        _nextFrame = null;

        void Paint(Figure figure)
        {
            _canvas.Begin(pixels, scale);
            gestures.Frames =
                FigurePainter.Paint(_canvas, figure, theme, new Vector2(pixels.Width, pixels.Height) / scale, Pointer);
        }
    }
}
