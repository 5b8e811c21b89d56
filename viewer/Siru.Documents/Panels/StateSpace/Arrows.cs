using System.Numerics;
using Siru.Figures.Painting;

namespace Siru.Documents.Panels.StateSpace;

/// <summary>A direction field on a grid with the given spacing. Faster arrows are a little longer and stronger.</summary>
internal sealed record Arrows(double[] X, double[] Y, double[] U, double[] V, double SpacingX, double SpacingY) : PaintedMark
{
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
                float strength = (float)(speeds[i] / (speeds[i] + moving[moving.Length / 2]));
                var direction = new Vector2((float)(U[i] * perX / speeds[i]), (float)(-V[i] * perY / speeds[i]));
                var half = direction * longest * (0.27f + 0.3f * strength);
                pen.Arrow(at - half, at + half, 1.4f, Math.Min(6.5f, half.Length()),
                    colour.Toward(pen.Theme.Surface, 0.68f - 0.4f * strength));
            }
        }
    }
}
