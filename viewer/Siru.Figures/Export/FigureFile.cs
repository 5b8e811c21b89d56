using System.Drawing;
using System.Numerics;
using Siru.Figures.Description;
using Siru.Figures.Painting;
using SkiaSharp;

namespace Siru.Figures.Export;

/// <summary>Writes a figure as PNG, SVG or PDF. It needs no display, no OpenGL and no font of the system's.</summary>
internal static class FigureFile
{
    /// <summary>A PDF's points to a pixel, so that 1920 by 1080 is the usual slide of 13⅓ by 7½ inches.</summary>
    private const float PointsPerPixel = 0.5f;

    public static IReadOnlyList<string> Formats { get; } = ["png", "svg", "pdf"];

    public static string FormatOf(string path) => Path.GetExtension(path).TrimStart('.').ToLowerInvariant();

    public static void Write(Figure figure, string path, Look look) => AtomicFile.Write(path, stream =>
    {
        var size = look.Size;
        float scale = look.Magnification(size.Width, size.Height);
        switch (FormatOf(path))
        {
            case "png":
                using (var surface = SKSurface.Create(new SKImageInfo(size.Width, size.Height)))
                {
                    PaintWithSkia(surface.Canvas, scale);
                    using var pixels = surface.PeekPixels();
                    pixels.Encode(stream, SKEncodedImageFormat.Png, 100);
                }

                break;
            case "pdf":
                using (var document =
                    SKDocument.CreatePdf(stream, SKDocumentPdfMetadata.Default with { Title = figure.Title, Creator = "Siru" }))
                {
                    PaintWithSkia(
                        document.BeginPage(size.Width * PointsPerPixel, size.Height * PointsPerPixel), scale * PointsPerPixel);
                    document.Close();
                }

                break;
            case "svg":
                var svg = new SvgCanvas(size, scale, figure.Title);
                Paint(svg);
                svg.Document.Save(stream);
                break;
            default:
                throw new IOException($"its name must end in one of .{string.Join(", .", Formats)}.");
        }

        void PaintWithSkia(SKCanvas target, float zoom)
        {
            target.Scale(zoom);
            using var canvas = new SkiaCanvas(target, scale);
            Paint(canvas);
            canvas.Clip(null);
        }

        void Paint(ICanvas canvas)
        {
            var extent = new Vector2(size.Width, size.Height) / scale;
            new Pen(canvas, look.Theme).Rectangle(new RectangleF(0, 0, extent.X, extent.Y).Grown(1), look.Theme.Background);
            FigurePainter.Paint(canvas, look.Dress(figure), look.Theme, extent);
        }
    });
}
