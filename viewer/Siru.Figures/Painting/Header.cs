using System.Drawing;
using System.Numerics;
using Siru.Figures.Description;

namespace Siru.Figures.Painting;

/// <summary>The rows above a panel: its title, the name of its upright axis, and its legend.</summary>
internal static class Header
{
    private const float RowHeight = 25;
    private const float KeyWidth = 30;
    private const float RampWidth = 64;
    private const float Gap = 16;

    /// <summary>Paints the header at the top of a box, and gives its height.</summary>
    public static float Paint(Pen pen, RectangleF box, string title, Axis? upright, IReadOnlyList<Mark> marks)
    {
        float x = box.Left, y = box.Top + RowHeight / 2 - 2;
        Put(title, Typeface.Name, pen.Theme.Text);
        if (upright is not null)
        {
            var (typeface, ink) = title.Length > 0 ? (Typeface.Label, Ink.Muted) : (Typeface.Name, upright.Ink);
            Put(upright.Name, typeface, pen.Theme[ink]);
        }

        var entries =
            marks.Where(mark => mark is { Label.Length: > 0, IsInLegend: true }).DistinctBy(mark => mark.Label).ToList();
        if ((entries is [var only] && only.Label == upright?.Name)
            || !pen.Legends.Add(string.Join('\n', entries.Select(entry => (entry.Label, entry.Ink)))))
        {
            entries.Clear();
        }

        if (entries.Count == 0 && x == box.Left)
        {
            return upright is null ? 0 : 8;
        }

        // A legend that fits beside the title stands at the right; a longer one takes rows of its own.
        float total = entries.Sum(entry => WidthOfKey(entry) + Typeface.Label.Measure(entry.Label) + Gap) - Gap;
        int rows = 1, mostRows = Math.Clamp((int)(box.Height / 75), 2, 5);
        x = x + total <= box.Right ? box.Right - total : x == box.Left ? x : box.Right;
        foreach (var (index, entry) in entries.Index())
        {
            string label = Typeface.Label.Shorten(entry.Label, box.Width - WidthOfKey(entry));
            float width = WidthOfKey(entry) + Typeface.Label.Measure(label);
            if (x + width > box.Right + 0.5f && rows < mostRows)
            {
                (x, y, rows) = (box.Left, y + RowHeight - 2, rows + 1);
            }

            string more = $"+{entries.Count - index}";
            bool isLast = index == entries.Count - 1;
            if (rows == mostRows && x + width + (isLast ? 0 : Gap + Typeface.Label.Measure(more)) > box.Right + 0.5f)
            {
                pen.Write(more, new(x, y), Typeface.Label, pen.Theme.Muted);
                break;
            }

            PaintKey(pen, entry, new(x + 12, y));
            pen.Write(label, new(x + WidthOfKey(entry), y), Typeface.Label, pen.Theme.Text);
            x += width + Gap;
        }

        return y + RowHeight / 2 + 5 - box.Top;

        void Put(string text, Typeface typeface, Rgba colour)
        {
            if (text.Length > 0 && box.Right - x > 30)
            {
                text = typeface.Shorten(text, box.Right - x);
                pen.Write(text, new(x, y), typeface, colour);
                x += typeface.Measure(text) + Gap;
            }
        }
    }

    private static float WidthOfKey(Mark mark) =>
        mark is RampKey ramp ? Typeface.Label.Measure(ramp.First) + RampWidth + 14 : KeyWidth;

    private static void PaintKey(Pen pen, Mark mark, Vector2 centre)
    {
        var colour = pen.Theme[mark.Ink];
        var half = new Vector2(10.5f, 0);
        switch (mark)
        {
            case Points points:
                pen.Symbols([centre + half / 2], points.Symbol, Math.Clamp(points.Radius, 4, 7), colour with { A = 255 });
                break;
            case RampKey ramp:
                pen.Write(ramp.First, centre - new Vector2(12, 0), Typeface.Label, pen.Theme.Text);
                for (float left = centre.X - 5 + Typeface.Label.Measure(ramp.First), x = 0; x < RampWidth; x += 4)
                {
                    pen.Rectangle(new(left + x, centre.Y - 5, RampWidth - x, 10), pen.Theme[Ink.OnRamp(x / (RampWidth - 4))]);
                }

                break;
            case Band or Bars:
                pen.RoundedBox(new(centre.X - 9, centre.Y - 7, 20, 14), 3, colour);
                break;
            default:
                var dash = mark switch { Line line => line.Dash, Marker marker => marker.Dash, _ => Dash.Solid };
                pen.Stroke([centre - half, centre + half], dash == Dash.Solid ? 4 : 2.4f, colour, dash);
                break;
        }
    }
}
