using System.Drawing;
using System.Numerics;
using Siru.Figures.Description;

namespace Siru.Figures.Painting;

/// <summary>Lays a figure out and paints it on any canvas.</summary>
internal static class FigurePainter
{
    private const float Margin = 20;
    private const float ColumnGap = 26;
    private const float RowGap = 10;

    public static Typeface TitleFace { get; } = new(25, IsBold: true);

    public static Typeface CaptionFace { get; } = new(16.5f);

    /// <summary>Where the title ends and where the caption does, from the top of a figure of some width.</summary>
    public static (float Title, float Caption) HeadingEnds(Figure figure, float width)
    {
        float title = Margin - 6 + (figure.Title.Length > 0 ? TitleFace.LineHeight : 0);
        return (title, title + CaptionLines(figure, width - 2 * Margin).Count() * CaptionFace.LineHeight);
    }

    /// <summary>Paints on a canvas that has been cleared to the theme's background, and tells where the panels are.</summary>
    public static List<Frame> Paint(ICanvas canvas, Figure figure, Theme theme, Vector2 size, Vector2? pointer = null)
    {
        var pen = new Pen(canvas, theme);
        var box = new RectangleF(0, 0, size.X, size.Y).Inset(Margin, Margin - 6, Margin, Margin - 10);
        box = box.Inset(0, PaintHeading(pen, figure, box), 0, 0);
        box = box.Inset(0, 0, 0, PaintEquations(pen, figure.Equations, box));
        box = box.Inset(0, 0, 0, Footer.Paint(pen, figure, box));
        if (figure.Columns.Count == 0)
        {
            pen.Explain(figure.Message, box);
        }

        var cells = (
            from column in Share(figure.Columns, column => column.Weight, box.Left, box.Width, ColumnGap)
            from row in Share(column.Item.Panels, panel => panel.Weight, box.Top, box.Height, RowGap)
            let place = new RectangleF(column.Start, row.Start, column.Length, row.Length)
            select new Cell(row.Item, place, row.Item is Plot plot ? new PlotPainter(pen, plot, place) : null)).ToList();

        var frames = new List<Frame>();
        var locators = new List<Action<double>>();
        foreach (var cell in cells)
        {
            if (cell.Plot is not null)
            {
                var frame = PaintInLine(cell, cells);
                frames.Add(frame);
                locators.Add(time => Readout.MarkTime(pen, frame, time));
            }
            else if (cell.Panel is Portrait portrait)
            {
                var painter = new PortraitPainter(pen, portrait, cell.Box);
                frames.Add(painter.Paint());
                locators.Add(painter.MarkTime);
            }
            else
            {
                frames.Add(((Diagram)cell.Panel).Paint(pen, cell.Box));
            }

            pen.Explain(cell.Panel.Message, frames[^1].Area);
        }

        if (pointer is { } at && frames.Find(frame => frame.Area.Holds(at)) is PlotFrame under)
        {
            if (under.Plot.IsTimeSeries)
            {
                locators.ForEach(locate => locate(under.X.Value(at.X)));
            }

            Readout.Paint(pen, under, at, new(0, 0, size.X, size.Y));
        }

        return frames;
    }

    /// <summary>Paints a plot with its left edge in line with those above and below, and its top with those beside it.</summary>
    private static PlotFrame PaintInLine(Cell cell, List<Cell> cells)
    {
        var column = cells.FindAll(other => other.Box.Left == cell.Box.Left);
        float gutter = column.Max(other => other.Plot?.Gutter ?? 0);
        float margin = column.Where(other => other == cell || other.Plot?.SharesTimeWith(cell.Plot!) == true)
            .Max(other => other.Plot!.Margin);
        float top = cells.Where(other => other.Box.Top == cell.Box.Top).Max(other => other.Plot?.Top ?? 0);

        // Stacked plots over the same times name their axis once, at the bottom.
        var below = column.Find(other => other.Box.Top > cell.Box.Top)?.Plot;
        return cell.Plot!.Paint(gutter, margin, top, named: below?.SharesTimeWith(cell.Plot) != true);
    }

    private static IEnumerable<(T Item, float Start, float Length)> Share<T>(
        IReadOnlyList<T> items, Func<T, double> weight, float start, float length, float gap)
    {
        double unit = Math.Max(1, length - gap * (items.Count - 1)) / items.Sum(weight);
        foreach (var item in items)
        {
            float share = (float)(weight(item) * unit);
            yield return (item, start, share);
            start += share + gap;
        }
    }

    private static IEnumerable<string> CaptionLines(Figure figure, float width) =>
        CaptionFace.Wrap(figure.Caption, width).Take(3);

    private static float PaintHeading(Pen pen, Figure figure, RectangleF box)
    {
        float y = box.Top;
        if (figure.Title.Length > 0)
        {
            pen.Write(TitleFace.Shorten(figure.Title, box.Width), new(box.Left, y + 15), TitleFace, pen.Theme.Text);
            y += TitleFace.LineHeight;
        }

        foreach (string line in CaptionLines(figure, box.Width))
        {
            pen.Write(line, new(box.Left, y + 10), CaptionFace, pen.Theme.Muted);
            y += CaptionFace.LineHeight;
        }

        return y == box.Top ? 0 : y - box.Top + 12;
    }

    /// <summary>Sets the equations at the foot of a box, in the largest type and fewest rows that hold them.</summary>
    private static float PaintEquations(Pen pen, IReadOnlyList<string> equations, RectangleF box)
    {
        const float Padding = 12, Gap = 36;
        const int MostRows = 4;
        if (equations.Count == 0)
        {
            return 0;
        }

        float room = box.Width - 2 * Padding - 8;
        var layouts =
            from size in (float[])[20, 18, 16, 14]
            from rows in Enumerable.Range(1, size > 16 ? MostRows - 1 : MostRows)
            let face = new Typeface(size)
            let stacks = equations.Chunk(rows).ToList()
            select (Face: face, Stacks: stacks, Width: stacks.Sum(stack => stack.Max(face.Measure) + Gap) - Gap);
        var (typeface, columns, width) = layouts.FirstOrDefault(layout => layout.Width <= room, layouts.Last());

        float height = columns[0].Length * typeface.LineHeight + 2 * Padding - 6;
        pen.RoundedBox(new(box.Left, box.Bottom - height - 4, box.Width, height), 8, pen.Theme.Surface);
        float x = box.Centre.X - Math.Min(width, room) / 2, right = box.Right - Padding;
        foreach (var column in columns.TakeWhile(_ => x < right - 10))
        {
            foreach (var (row, equation) in column.Index())
            {
                float y = box.Bottom - height + Padding - 7 + (row + 0.5f) * typeface.LineHeight;
                pen.Write(typeface.Shorten(equation, right - x), new(x, y), typeface, pen.Theme.Text);
            }

            x += column.Max(typeface.Measure) + Gap;
        }

        return height + 12;
    }

    private sealed record Cell(Panel Panel, RectangleF Box, PlotPainter? Plot);
}
