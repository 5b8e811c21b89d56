using System.Collections.Concurrent;
using System.Text;
using Avalonia.Platform;
using SkiaSharp;

namespace Siru.Figures.Painting;

/// <summary>
/// A size and weight of Inter, the font that the program carries with it so that it needs none of the system's.
/// </summary>
internal readonly record struct Typeface(float Size, bool IsBold = false)
{
    private static readonly Lazy<SKTypeface> Medium = new(() => Load(bold: false));
    private static readonly Lazy<SKTypeface> SemiBold = new(() => Load(bold: true));
    private static readonly ConcurrentDictionary<(Rune, bool), (SKTypeface Face, float Advance)> Letters = new();

    public static Typeface Tick { get; } = new(15);

    public static Typeface Label { get; } = new(16);

    public static Typeface Name { get; } = new(18, IsBold: true);

    public float LineHeight => Size * 1.35f;

    public float CapHeight => Size * 0.73f;

    public static Stream OpenFont(bool bold) =>
        new StandardAssetLoader()
            .Open(new Uri($"avares://Avalonia.Fonts.Inter/Assets/Inter-{(bold ? "SemiBold" : "Medium")}.ttf"));

    /// <summary>The face that has a letter: Inter, or for other scripts whichever the system offers.</summary>
    public SKTypeface FaceOf(Rune letter) => Find(letter).Face;

    public float Measure(Rune letter) => Find(letter).Advance * Size;

    public float Measure(string text)
    {
        float width = 0;
        foreach (var letter in text.EnumerateRunes())
        {
            width += Measure(letter);
        }

        return width;
    }

    /// <summary>The text, cut short with an ellipsis if it is wider than allowed.</summary>
    public string Shorten(string text, float width)
    {
        if (Measure(text) <= width + 0.01f)
        {
            return text;
        }

        var kept = new StringBuilder();
        float used = Measure("…");
        foreach (var letter in text.EnumerateRunes())
        {
            if ((used += Measure(letter)) > width)
            {
                break;
            }

            kept.Append(letter.ToString());
        }

        return kept.ToString().TrimEnd() + "…";
    }

    /// <summary>The text broken into lines between its words.</summary>
    public List<string> Wrap(string text, float width)
    {
        var lines = new List<string>();
        foreach (string paragraph in text.Split('\n', StringSplitOptions.RemoveEmptyEntries))
        {
            string line = "";
            foreach (string word in paragraph.Split(' '))
            {
                if (line.Length > 0 && Measure($"{line} {word}") > width)
                {
                    lines.Add(Shorten(line, width));
                    line = "";
                }

                line = line.Length == 0 ? word : $"{line} {word}";
            }

            lines.Add(Shorten(line, width));
        }

        return lines;
    }

    public static SKFont CreateFont(SKTypeface face, float size) =>
        new(face, size) { Subpixel = true, LinearMetrics = true, Hinting = SKFontHinting.None, Edging = SKFontEdging.Antialias };

    private static SKTypeface Load(bool bold)
    {
        using var stream = OpenFont(bold);
        using var data = SKData.Create(stream);
        return SKTypeface.FromData(data);
    }

    private (SKTypeface Face, float Advance) Find(Rune letter) => Letters.GetOrAdd((letter, IsBold), static key =>
    {
        const float Large = 256;
        var (letter, bold) = key;
        var face = (bold ? SemiBold : Medium).Value;
        using var font = CreateFont(face, Large);
        if (!font.ContainsGlyph(letter.Value))
        {
            font.Typeface = face = SKFontManager.Default.MatchCharacter(letter.Value) ?? face;
        }

        return (face, font.MeasureText(letter.ToString()) / Large);
    });
}
