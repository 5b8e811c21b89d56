using System.Drawing;
using System.Numerics;
using System.Runtime.InteropServices;
using Siru.Figures.Description;

namespace Siru.Figures.Painting;

/// <summary>The shapes that panels have in common, drawn on a canvas in a theme.</summary>
internal sealed class Pen(ICanvas canvas, Theme theme)
{
    private static readonly float[][] DashPatterns = [[], [3.6f, 2.7f], [0.05f, 2.1f], [4, 2.2f, 0.05f, 2.2f]];

    public ICanvas Canvas => canvas;

    public Theme Theme => theme;

    /// <summary>The legends written so far. A figure does not repeat one.</summary>
    public HashSet<string> Legends { get; } = [];

    /// <summary>How far a drawn line may stray from its samples.</summary>
    public float Tolerance => 0.45f / canvas.Scale;

    /// <summary>
    /// Writes text by a point of its box: x is 0 at its left and 1 at its right, y is 0 atop its capitals and 1 below.
    /// </summary>
    public void Write(string text, Vector2 at, Typeface typeface, Rgba colour, float anchorX = 0, float anchorY = 0.5f)
    {
        if (text.Length > 0)
        {
            canvas.Write(
                text, at + new Vector2(-anchorX * typeface.Measure(text), (1 - anchorY) * typeface.CapHeight), typeface, colour);
        }
    }

    /// <summary>Says in the middle of a box why there is nothing else in it.</summary>
    public void Explain(string message, RectangleF box)
    {
        var typeface = new Typeface(19);
        var lines = typeface.Wrap(message, Math.Min(box.Width - 24, 760)).Take((int)(box.Height / typeface.LineHeight)).ToList();
        foreach (var (index, line) in lines.Index())
        {
            var offset = new Vector2(0, (index - (lines.Count - 1) / 2f) * typeface.LineHeight);
            Write(line, box.Centre + offset, typeface, theme.Muted, 0.5f);
        }
    }

    /// <summary>A level or upright line on whole pixels, so that it is crisp.</summary>
    public void Rule(Vector2 from, Vector2 to, Rgba colour, float width = 1)
    {
        float thickness = Math.Max(1, MathF.Round(width * canvas.Scale)) / canvas.Scale;
        var corner = Vector2.Round((Vector2.Min(from, to) - new Vector2(thickness / 2)) * canvas.Scale) / canvas.Scale;
        var size = Vector2.Abs(to - from) + new Vector2(thickness);
        Rectangle(new(corner.X, corner.Y, size.X, size.Y), colour);
    }

    public void Rectangle(RectangleF box, Rgba colour) => canvas.FillBetween(
        [new(box.Left, box.Top), new(box.Right, box.Top)], [new(box.Left, box.Bottom), new(box.Right, box.Bottom)], colour);

    public void RoundedBox(RectangleF box, float radius, Rgba fill, Rgba? outline = null, float width = 1.2f)
    {
        const int Steps = 5;
        var inner = box.Grown(-radius);
        Span<Vector2> corners = stackalloc Vector2[4 * Steps + 1];
        for (int i = 0; i < 4 * Steps; i++)
        {
            int quarter = i / Steps;
            var centre = new Vector2(quarter is 0 or 3 ? inner.Right : inner.Left, quarter < 2 ? inner.Bottom : inner.Top);
            var (sin, cos) = MathF.SinCos((quarter + i % Steps / (Steps - 1f)) * MathF.PI / 2);
            corners[i] = centre + radius * new Vector2(cos, sin);
        }

        corners[^1] = corners[0];
        canvas.Fill(corners[..^1], fill);
        if (outline is { } colour)
        {
            canvas.Stroke(corners, width, colour);
        }
    }

    public void Stroke(ReadOnlySpan<Vector2> points, float width, Rgba colour, Dash dash = Dash.Solid)
    {
        if (dash == Dash.Solid)
        {
            canvas.Stroke(points, width, colour);
            return;
        }

        float[] pattern = DashPatterns[(int)dash];
        float unit = Math.Max(width, 2.2f), left = pattern[0] * unit;
        int phase = 0;
        List<Vector2> piece = [points[0]];
        for (int i = 1; i < points.Length; i++)
        {
            float length = Vector2.Distance(points[i - 1], points[i]), done = 0;
            while (length - done > left)
            {
                done += left;
                piece.Add(Vector2.Lerp(points[i - 1], points[i], done / length));
                EndPiece();
                piece.RemoveRange(0, piece.Count - 1);
                left = pattern[++phase % pattern.Length] * unit;
            }

            left -= length - done;
            piece.Add(points[i]);
        }

        EndPiece();

        void EndPiece()
        {
            if (phase % 2 == 0)
            {
                canvas.Stroke(CollectionsMarshal.AsSpan(piece), width, colour);
            }
        }
    }

    public void Arrowhead(Vector2 tip, Vector2 direction, float length, Rgba colour)
    {
        var back = tip - direction * length;
        var across = new Vector2(-direction.Y, direction.X) * length * 0.42f;
        canvas.Fill([tip, back + across, back - across], colour);
    }

    public void Arrow(Vector2 from, Vector2 to, float width, float head, Rgba colour)
    {
        var direction = Vector2.Normalize(to - from);
        canvas.Stroke([from, to - direction * head * 0.9f], width, colour);
        Arrowhead(to, direction, head, colour);
    }

    /// <summary>The glowing dot at the end of a line that is still growing.</summary>
    public void Head(Vector2 at, Rgba colour, float width)
    {
        canvas.Discs([at], width * 4.6f, colour.Faded(0.12f));
        canvas.Discs([at], width * 3.1f, colour.Faded(0.24f));
        canvas.Discs([at], width * 1.95f, colour);
        canvas.Discs([at], width * 1.05f, colour.Toward(new Rgba(255, 255, 255), 0.85f));
    }

    public void Symbols(ReadOnlySpan<Vector2> centres, Symbol symbol, float radius, Rgba colour)
    {
        canvas.Discs(centres, radius, colour);
        if (symbol == Symbol.Disc)
        {
            return;
        }

        canvas.Discs(centres, radius - Math.Min(2.2f, radius * 0.4f), theme.Surface);
        if (symbol == Symbol.Target)
        {
            canvas.Discs(centres, radius * 0.3f, colour);
        }
        else if (symbol is Symbol.HalfDisc or Symbol.RightHalfDisc)
        {
            float reach = symbol == Symbol.HalfDisc ? 1 - radius : radius - 1;
            Span<Vector2> half = stackalloc Vector2[7];
            foreach (var centre in centres)
            {
                for (int i = 0; i < half.Length; i++)
                {
                    half[i] = centre + reach * new Vector2(MathF.Sin(i * MathF.PI / 6), MathF.Cos(i * MathF.PI / 6));
                }

                canvas.Fill(half, colour);
            }
        }
    }
}

internal static class Boxes
{
    extension(RectangleF box)
    {
        public Vector2 Centre => new(box.X + box.Width / 2, box.Y + box.Height / 2);

        public bool Holds(Vector2 point) => box.Contains(point.X, point.Y);

        public RectangleF Inset(float left, float top, float right, float bottom) =>
            new(box.X + left, box.Y + top, Math.Max(1, box.Width - left - right), Math.Max(1, box.Height - top - bottom));

        public RectangleF Grown(float margin) => RectangleF.Inflate(box, margin, margin);
    }
}
