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
        switch (FormatOf(path))
        {
            case "png":
                using (var bitmap = NewBitmap(look))
                {
                    Paint(figure, look, bitmap);
                    bitmap.Encode(stream, SKEncodedImageFormat.Png, 100);
                }

                break;
            case "pdf":
                WritePages([figure], figure.Title, stream, look);
                break;
            case "svg":
                var svg = new SvgCanvas(look.Size, ScaleOf(look), figure.Title);
                Paint(figure, look, svg);
                svg.Document.Save(stream);
                break;
            default:
                throw new IOException($"its name must end in one of .{string.Join(", .", Formats)}.");
        }
    });

    /// <summary>Writes one PDF with a page for each figure.</summary>
    public static void WritePages(IEnumerable<Figure> figures, string path, Look look) =>
        AtomicFile.Write(path, stream => WritePages(figures, Path.GetFileNameWithoutExtension(path), stream, look));

    public static SKBitmap NewBitmap(Look look) =>
        new(look.Size.Width, look.Size.Height, SKColorType.Bgra8888, SKAlphaType.Premul);

    public static void Paint(Figure figure, Look look, SKBitmap bitmap)
    {
        using var canvas = new SKCanvas(bitmap);
        Paint(figure, look, canvas, 1);
    }

    private static float ScaleOf(Look look) => look.Magnification(look.Size.Width, look.Size.Height);

    private static void WritePages(IEnumerable<Figure> figures, string title, Stream stream, Look look)
    {
        using var document = SKDocument.CreatePdf(stream, SKDocumentPdfMetadata.Default with { Title = title, Creator = "Siru" });
        foreach (var figure in figures)
        {
            var page = document.BeginPage(look.Size.Width * PointsPerPixel, look.Size.Height * PointsPerPixel);
            Paint(figure, look, page, PointsPerPixel);
            document.EndPage();
        }

        document.Close();
    }

    private static void Paint(Figure figure, Look look, SKCanvas target, float zoom)
    {
        target.Scale(ScaleOf(look) * zoom);
        using var canvas = new SkiaCanvas(target, ScaleOf(look));
        Paint(figure, look, canvas);
        canvas.Clip(null);
    }

    private static void Paint(Figure figure, Look look, ICanvas canvas)
    {
        var extent = new Vector2(look.Size.Width, look.Size.Height) / ScaleOf(look);
        new Pen(canvas, look.Theme).Rectangle(new RectangleF(0, 0, extent.X, extent.Y).Grown(1), look.Theme.Background);
        FigurePainter.Paint(canvas, look.Dress(figure), look.Theme, extent);
    }
}
