using System.Drawing;
using System.Numerics;
using System.Runtime.InteropServices;
using Siru.Figures.Description;
using Siru.Figures.Painting;
using SkiaSharp;

namespace Siru.Figures.Export;

/// <summary>Draws with Skia, on a bitmap or a page of a PDF.</summary>
internal sealed class SkiaCanvas(SKCanvas canvas, float scale) : ICanvas, IDisposable
{
    private readonly int _unclipped = canvas.SaveCount;
    private readonly SKPaint _paint =
        new() { IsAntialias = true, StrokeCap = SKStrokeCap.Round, StrokeJoin = SKStrokeJoin.Round };

    public float Scale => scale;

    public void Clip(RectangleF? box)
    {
        canvas.RestoreToCount(_unclipped);
        if (box is { } clip)
        {
            canvas.Save();
            canvas.ClipRect(new(clip.Left, clip.Top, clip.Right, clip.Bottom));
        }
    }

    public void Stroke(ReadOnlySpan<Vector2> points, float width, Rgba colour)
    {
        _paint.StrokeWidth = width;
        Draw(points, Paint(colour, SKPaintStyle.Stroke));
    }

    public void Fill(ReadOnlySpan<Vector2> corners, Rgba colour) => Draw(corners, Paint(colour));

    public void FillBetween(ReadOnlySpan<Vector2> first, ReadOnlySpan<Vector2> second, Rgba colour) =>
        Fill(Outline(first, second), colour);

    public void Discs(ReadOnlySpan<Vector2> centres, float radius, Rgba colour)
    {
        foreach (var centre in centres)
        {
            canvas.DrawCircle(centre.X, centre.Y, radius, Paint(colour));
        }
    }

    public void Draw(Picture picture, RectangleF box)
    {
        using var image = Enlarged(picture);
        canvas.DrawImage(
            image, new SKRect(box.Left, box.Top, box.Right, box.Bottom), new SKSamplingOptions(SKFilterMode.Nearest));
    }

    public void Write(string text, Vector2 origin, Typeface typeface, Rgba colour)
    {
        var letters = text.EnumerateRunes().ToList();
        for (int start = 0; start < letters.Count;)
        {
            var face = typeface.FaceOf(letters[start]);
            var run = letters.Skip(start).TakeWhile(letter => typeface.FaceOf(letter) == face).ToList();
            using var font = Typeface.CreateFont(face, typeface.Size);
            canvas.DrawText(string.Concat(run), origin.X, origin.Y, font, Paint(colour));
            origin.X += run.Sum(typeface.Measure);
            start += run.Count;
        }
    }

    public void Dispose() => _paint.Dispose();

    /// <summary>A small picture with its pixels repeated, because readers of PDF and SVG blur what they stretch.</summary>
    public static SKImage Enlarged(Picture picture)
    {
        const int LeastSide = 600;
        int across = (LeastSide + picture.Width - 1) / picture.Width, down = (LeastSide + picture.Height - 1) / picture.Height;
        var info = new SKImageInfo(picture.Width * across, picture.Height * down, SKColorType.Rgba8888, SKAlphaType.Premul);
        var pixels = new Rgba[info.Width * info.Height];
        for (int i = 0; i < pixels.Length; i++)
        {
            pixels[i] = picture.Pixels[i / info.Width / down * picture.Width + i % info.Width / across];
        }

        return SKImage.FromPixelCopy(info, MemoryMarshal.AsBytes(pixels.AsSpan()));
    }

    /// <summary>The way along one line and back along another.</summary>
    public static Vector2[] Outline(ReadOnlySpan<Vector2> first, ReadOnlySpan<Vector2> second)
    {
        Vector2[] outline = [.. first, .. second];
        outline.AsSpan(first.Length).Reverse();
        return outline;
    }

    private void Draw(ReadOnlySpan<Vector2> points, SKPaint paint)
    {
        using var path = new SKPath();
        path.AddPoly(MemoryMarshal.Cast<Vector2, SKPoint>(points).ToArray(), close: paint.Style == SKPaintStyle.Fill);
        canvas.DrawPath(path, paint);
    }

    private SKPaint Paint(Rgba colour, SKPaintStyle style = SKPaintStyle.Fill)
    {
        (_paint.Color, _paint.Style) = (new(colour.R, colour.G, colour.B, colour.A), style);
        return _paint;
    }
}
