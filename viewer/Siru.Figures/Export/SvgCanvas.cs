using System.Drawing;
using System.Globalization;
using System.Numerics;
using System.Text;
using System.Xml.Linq;
using Siru.Figures.Description;
using Siru.Figures.Painting;

namespace Siru.Figures.Export;

/// <summary>
/// Draws an SVG document. Skia's own would place each letter apart and name a font that the reader may not have.
/// </summary>
internal sealed class SvgCanvas : ICanvas
{
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";
    private static readonly XNamespace Link = "http://www.w3.org/1999/xlink";

    private XElement _group;
    private int _clips;

    public SvgCanvas(Size pixels, float scale, string title)
    {
        Scale = scale;
        _group = Document = new(Svg + "svg", Attributes(
            ("width", pixels.Width), ("height", pixels.Height),
            ("viewBox", $"0 0 {Number(pixels.Width / scale)} {Number(pixels.Height / scale)}"),
            ("font-family", "Inter, Helvetica, Arial, sans-serif"), ("font-weight", 500),
            ("stroke-linecap", "round"), ("stroke-linejoin", "round")));
        Add("title").Add(Printable(title));

        using var font = new MemoryStream();
        using var source = Typeface.OpenFont(bold: false);
        source.CopyTo(font);
        string address = $"data:font/ttf;base64,{Convert.ToBase64String(font.ToArray())}";
        Add("style").Add("text{font-kerning:none;font-variant-ligatures:none;white-space:pre}"
            + $"@font-face{{font-family:Inter;font-weight:500;src:url({address})}}");
    }

    public XElement Document { get; }

    public float Scale { get; }

    public void Clip(RectangleF? box)
    {
        _group = Document;
        if (box is { } clip)
        {
            string id = $"clip{++_clips}";
            Add("clipPath", ("id", id)).Add(
                new XElement(
                    Svg + "rect", Attributes(("x", clip.X), ("y", clip.Y), ("width", clip.Width), ("height", clip.Height))));
            _group = Add("g", ("clip-path", $"url(#{id})"));
        }
    }

    public void Stroke(ReadOnlySpan<Vector2> points, float width, Rgba colour) =>
        Add("polyline", [("points", List(points)), ("fill", "none"), ("stroke-width", width), .. Colour("stroke", colour)]);

    public void Fill(ReadOnlySpan<Vector2> corners, Rgba colour) =>
        Add("polygon", [("points", List(corners)), .. Colour("fill", colour)]);

    public void FillBetween(ReadOnlySpan<Vector2> first, ReadOnlySpan<Vector2> second, Rgba colour) =>
        Fill(SkiaCanvas.Outline(first, second), colour);

    public void Discs(ReadOnlySpan<Vector2> centres, float radius, Rgba colour)
    {
        var group = Add("g", Colour("fill", colour));
        foreach (var centre in centres)
        {
            group.Add(new XElement(Svg + "circle", Attributes(("cx", centre.X), ("cy", centre.Y), ("r", radius))));
        }
    }

    public void Draw(Picture picture, RectangleF box)
    {
        using var image = SkiaCanvas.Enlarged(picture);
        using var png = image.Encode();
        Add("image", ("x", box.X), ("y", box.Y), ("width", box.Width), ("height", box.Height), ("preserveAspectRatio", "none"))
            .Add(new XAttribute(XNamespace.Xmlns + "xlink", Link.NamespaceName),
                new XAttribute(Link + "href", $"data:image/png;base64,{Convert.ToBase64String(png.AsSpan())}"));
    }

    public void Write(string text, Vector2 origin, Typeface typeface, Rgba colour) => Add("text", [
        ("x", origin.X), ("y", origin.Y), ("font-size", typeface.Size), ("font-weight", typeface.IsBold ? 600 : null),
        .. Colour("fill", colour)]).Add(Printable(text));

    /// <summary>Text without the characters that XML cannot hold even when escaped.</summary>
    private static string Printable(string text) =>
        string.Concat(text.EnumerateRunes().Where(letter => !Rune.IsControl(letter) && letter.Value is not (0xFFFE or 0xFFFF)));

    private static (string, object?)[] Colour(string property, Rgba colour) =>
        [(property, $"#{colour.R:x2}{colour.G:x2}{colour.B:x2}"),
            ($"{property}-opacity", colour.A == 255 ? null : colour.A / 255f)];

    private static string Number(float value) => value.ToString("0.##", CultureInfo.InvariantCulture);

    private static string List(ReadOnlySpan<Vector2> points) =>
        string.Join(' ', points.ToArray().Select(point => $"{Number(point.X)},{Number(point.Y)}"));

    private static IEnumerable<XAttribute> Attributes(params (string Name, object? Value)[] attributes) =>
        from attribute in attributes
        where attribute.Value is not null
        select new XAttribute(attribute.Name, attribute.Value is float number ? Number(number) : attribute.Value);

    private XElement Add(string name, params (string, object?)[] attributes)
    {
        var element = new XElement(Svg + name, Attributes(attributes));
        _group.Add(element);
        return element;
    }
}
