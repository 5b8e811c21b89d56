using System.Drawing;
using Siru.Figures.Description;

namespace Siru.Figures.Painting;

/// <summary>The highlights and the footnote under a figure's panels.</summary>
internal static class Footer
{
    private const float Padding = 12;
    private const float Gap = 10;
    private const float NoteHeight = 28;
    private const float DetailHeight = 19;

    private static readonly float[] ValueSizes = [27, 24, 21, 18];
    private static readonly float[] WordSizes = [16, 15, 14, 13];

    /// <summary>
    /// Paints at the foot of a box, and gives the height. That does not depend on the words, so the panels hold still.
    /// </summary>
    public static float Paint(Pen pen, Figure figure, RectangleF box)
    {
        float bottom = box.Bottom;
        if (figure.Footnote is { } note)
        {
            PaintFootnote(pen, note, new(box.Left, bottom -= NoteHeight, box.Width, NoteHeight));
        }

        if (figure.Highlights is { Count: > 0 } highlights)
        {
            float height = 59 + DetailHeight * highlights.Max(highlight => highlight.Detail.Split('\n').Length);
            PaintHighlights(pen, highlights, new(box.Left, bottom - height, box.Width, height));
            bottom -= height + 4;
        }

        return box.Bottom - bottom;
    }

    private static void PaintFootnote(Pen pen, Footnote note, RectangleF box)
    {
        string text = note.IsWarning ? $"⚠ {note.Text}" : note.Text;
        var face = Largest(note.IsWarning ? [18, .. WordSizes] : WordSizes[1..], note.IsWarning, [text], box.Width);
        var colour = note.IsWarning ? pen.Theme[Ink.Warning] : pen.Theme.Muted;
        pen.Write(face.Shorten(text, box.Width), new(box.Left, box.Centre.Y + 4), face, colour);
    }

    private static void PaintHighlights(Pen pen, IReadOnlyList<Highlight> highlights, RectangleF box)
    {
        float width = (box.Width + Gap) / highlights.Count - Gap, room = Math.Max(1, width - 2 * Padding);
        var large = Largest(ValueSizes, isBold: true, [.. highlights.Select(highlight => highlight.Value)], room);
        var small = Largest(
            WordSizes, isBold: false, [.. highlights.SelectMany(each => each.Detail.Split('\n').Append(each.Name))], room);
        foreach (var (index, highlight) in highlights.Index())
        {
            float left = box.Left + index * (width + Gap);
            pen.RoundedBox(new(left, box.Top, width, box.Height), 8, pen.Theme.Surface);
            Write(highlight.Name, 15, small, pen.Theme.Text);
            Write(highlight.Value, 40, large, pen.Theme[highlight.Ink]);
            foreach (var (row, line) in highlight.Detail.Split('\n').Index())
            {
                Write(line, 64 + row * DetailHeight, small, pen.Theme.Muted);
            }

            void Write(string text, float down, Typeface face, Rgba colour) =>
                pen.Write(face.Shorten(text, room), new(left + Padding, box.Top + down), face, colour);
        }
    }

    private static Typeface Largest(float[] sizes, bool isBold, string[] texts, float room) => sizes
        .Select(size => new Typeface(size, isBold))
        .FirstOrDefault(face => texts.All(text => face.Measure(text) <= room), new(sizes[^1], isBold));
}
