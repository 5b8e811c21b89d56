using System.Drawing;
using Siru.Figures.Description;

namespace Siru.Figures.Painting;

/// <summary>
/// More points than can be drawn one by one, as a picture that is stronger where they crowd. The picture is made at the canvas's
/// own fineness, and kept until the view changes.
/// </summary>
internal sealed record Stipple(IReadOnlyList<Points> Layers) : PaintedMark
{
    /// <summary>The side of a point, and the most ink that one lays down.</summary>
    private const float Dot = 1.5f, MostInk = 2.6f;

    /// <summary>The ink of a pixel if the points were spread evenly. One of 1 is about half way to the full colour.</summary>
    private const float EvenInk = 0.6f;
    private const int LongestSide = 3000;

    private (object Key, Picture Picture)? _painted;

    /// <summary>Where the points stand in columns, the first two. Each point is then as wide as its column.</summary>
    public Interval? Spacing { get; init; }

    public override IEnumerable<ReadOnlyMemory<double>> Along(int axis) => Layers.SelectMany(layer => layer.Along(axis));

    public override void Paint(Pen pen, PlotFrame frame)
    {
        // On whole pixels, or stretching would double a row here and there.
        float scale = Math.Min(pen.Canvas.Scale, LongestSide / Math.Max(frame.Area.Width, frame.Area.Height));
        var pixels = Rectangle.Round(new(frame.Area.ToVector4() * scale));
        if (pixels is { Width: > 0, Height: > 0 })
        {
            object key = (pixels, scale, frame.X.Range, frame.X.IsLog, frame.Y.Range, frame.Y.IsLog, pen.Theme);
            _painted = _painted?.Key.Equals(key) == true ? _painted : (key, Rasterize(pen.Theme, frame, pixels.Size, scale));
            pen.Canvas.Draw(_painted.Value.Picture, new(((RectangleF)pixels).ToVector4() / scale));
        }
    }

    private Picture Rasterize(Theme theme, PlotFrame frame, Size size, float scale)
    {
        Scale across = new(frame.X.Range, frame.X.IsLog, 0, size.Width), up = new(frame.Y.Range, frame.Y.IsLog, size.Height, 0);
        int tall = Math.Max(2, (int)MathF.Round(Dot * scale));
        double column = Spacing is var (first, second) ? across.Place(second) - across.Place(first) : 0;
        double wide = Math.Clamp(double.IsNaN(column) ? 0 : column, Spacing is null ? tall : 0.7 * tall, size.Width + tall);
        var (ink, owners, total) = (new float[size.Width * size.Height], new byte[size.Width * size.Height], 0.0);
        foreach (var (owner, layer) in Layers.Index())
        {
            ReadOnlySpan<double> xs = layer.X.Span, ys = layer.Y.Span;
            for (int i = 0; i < xs.Length; i++)
            {
                double left = across.Place(xs[i]) - wide / 2, top = up.Place(ys[i]) - tall / 2.0;
                if (left > -wide && left < size.Width && top > -tall && top < size.Height)
                {
                    total += wide * tall;
                    Lay(left, top, (byte)owner);
                }
            }
        }

        float weight = (float)Math.Min(MostInk, EvenInk * ink.Length / total);
        Rgba[] colours = [.. Layers.Select(layer => theme[layer.Ink])];
        var pixels = new Rgba[ink.Length];
        for (int i = 0; i < ink.Length; i++)
        {
            pixels[i] = ink[i] > 0 ? colours[owners[i]].Toward(theme.Surface, MathF.Exp(-weight * ink[i])) with { A = 255 }
                : default;
        }

        return new(size.Width, size.Height, pixels);

        // Each pixel takes the share of it that the point covers, so columns and pixels make no stripes.
        void Lay(double left, double top, byte owner)
        {
            for (int y = (int)Math.Max(0, top); y < Math.Min(size.Height, top + tall); y++)
            {
                double height = Math.Min(y + 1, top + tall) - Math.Max(y, top);
                for (int x = (int)Math.Max(0, left); x < Math.Min(size.Width, left + wide); x++)
                {
                    ink[y * size.Width + x] += (float)(height * (Math.Min(x + 1, left + wide) - Math.Max(x, left)));
                    owners[y * size.Width + x] = owner;
                }
            }
        }
    }
}
