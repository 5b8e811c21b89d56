using System.Numerics;
using Siru.Figures.Description;
using Siru.Figures.Painting;
using Siru.V1;
using Interval = Siru.Figures.Description.Interval;

namespace Siru.Documents.Panels.StateSpace;

/// <summary>A direction field on a grid with the given spacing. Faster arrows are a little longer and stronger.</summary>
internal sealed record Arrows(double[] X, double[] Y, double[] U, double[] V, double SpacingX, double SpacingY) : PaintedMark
{
    /// <summary>Whether they are the even strokes of a slope field, which need no heads since time runs to the right.</summary>
    public bool AreSlopes { get; init; }

    /// <summary>A grid that stays put in the plane while the view is panned, and reaches a little beyond it.</summary>
    public static GridAxis Grid(string name, Interval range, int cells)
    {
        double spacing = (float)(range.Length / cells);
        double low = (Math.Floor(range.Low / spacing) - 1.5) * spacing;
        return new() { Name = name, Low = low, High = low + (cells + 4) * spacing, Count = cells + 5 };
    }

    public static Arrows Of(SampleFieldRequest grid, SampleFieldResponse field)
    {
        var (x, y) = (grid.X, grid.Y);
        double dx = (x.High - x.Low) / (x.Count - 1), dy = (y.High - y.Low) / (y.Count - 1);
        var cells = Enumerable.Range(0, field.XRates.Count);
        double[] xs = [.. cells.Select(cell => x.Low + cell % x.Count * dx)];
        double[] ys = [.. cells.Select(cell => y.Low + cell / x.Count * dy)];
        return new(xs, ys, [.. field.XRates], [.. field.YRates], dx, dy) { Ink = Ink.Muted };
    }

    public override void Paint(Pen pen, PlotFrame frame)
    {
        var colour = pen.Theme[Ink];
        double perX = frame.Area.Width / frame.X.Range.Length, perY = frame.Area.Height / frame.Y.Range.Length;
        float longest = (float)Math.Min(30, 0.8 * Math.Min(SpacingX * perX, SpacingY * perY));
        double[] speeds = [.. U.Zip(V, (u, v) => double.Hypot(u * perX, v * perY))];
        double[] moving = [.. speeds.Where(speed => speed > 0 && double.IsFinite(speed)).Order()];
        for (int i = 0; i < speeds.Length; i++)
        {
            if (speeds[i] > 0 && double.IsFinite(speeds[i]) && frame.Visible(X[i], Y[i]) is { } at)
            {
                var direction = new Vector2((float)(U[i] * perX / speeds[i]), (float)(-V[i] * perY / speeds[i]));
                if (AreSlopes)
                {
                    var stroke = direction * longest * 0.44f;
                    pen.Stroke([at - stroke, at + stroke], 2, colour.Toward(pen.Theme.Surface, 0.38f));
                    continue;
                }

                float strength = (float)(speeds[i] / (speeds[i] + moving[moving.Length / 2]));
                var half = direction * longest * (0.27f + 0.3f * strength);
                pen.Arrow(at - half, at + half, 1.4f, Math.Min(6.5f, half.Length()),
                    colour.Toward(pen.Theme.Surface, 0.68f - 0.4f * strength));
            }
        }
    }
}
