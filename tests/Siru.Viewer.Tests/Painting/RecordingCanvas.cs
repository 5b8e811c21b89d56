using System.Drawing;
using System.Numerics;
using Siru.Figures.Description;
using Siru.Figures.Painting;

namespace Siru.Viewer.Tests.Painting;

/// <summary>Keeps the words of a painting, and refuses a point that is not finite.</summary>
internal sealed class RecordingCanvas(float scale) : ICanvas
{
    public float Scale => scale;

    public List<(string Text, RectangleF Box)> Words { get; } = [];

    /// <summary>The widest stroke of each colour.</summary>
    public Dictionary<Rgba, float> Widths { get; } = [];

    public int PointCount { get; private set; }

    public RectangleF Bounds { get; private set; }

    public List<Frame> Frames { get; private set; } = [];

    public static RecordingCanvas Of(Figure figure, Look look, Vector2? pointer = null)
    {
        var canvas = new RecordingCanvas(look.Magnification(look.Size.Width, look.Size.Height));
        var size = new Vector2(look.Size.Width, look.Size.Height) / canvas.Scale;
        canvas.Bounds = new(0, 0, size.X, size.Y);
        canvas.Frames = FigurePainter.Paint(canvas, look.Dress(figure), look.Theme, size, pointer);
        return canvas;
    }

    public void Clip(RectangleF? box)
    {
    }

    public void Stroke(ReadOnlySpan<Vector2> points, float width, Rgba colour)
    {
        Check(points);
        Widths[colour] = Math.Max(width, Widths.GetValueOrDefault(colour));
    }

    public void Fill(ReadOnlySpan<Vector2> corners, Rgba colour) => Check(corners);

    public void FillBetween(ReadOnlySpan<Vector2> first, ReadOnlySpan<Vector2> second, Rgba colour) =>
        Check([.. first, .. second]);

    public void Discs(ReadOnlySpan<Vector2> centres, float radius, Rgba colour) => Check(centres);

    public void Draw(Picture picture, RectangleF box) => Check([box.Location.ToVector2(), box.Size.ToVector2()]);

    public void Write(string text, Vector2 origin, Typeface typeface, Rgba colour) =>
        Words.Add((text, new(origin.X, origin.Y - typeface.CapHeight, typeface.Measure(text), typeface.CapHeight)));

    private void Check(ReadOnlySpan<Vector2> points)
    {
        Assert.DoesNotContain(points.ToArray(), point => !float.IsFinite(point.X + point.Y));
        PointCount += points.Length;
    }
}
