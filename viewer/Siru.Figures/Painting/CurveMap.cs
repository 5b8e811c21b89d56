using System.Drawing;
using System.Numerics;
using Siru.Figures.Description;

namespace Siru.Figures.Painting;

/// <summary>Where a plot's curves run, on a coarse grid. Runs count whole, so that no label moves as they play.</summary>
internal sealed class CurveMap
{
    private const float Cell = 8;
    private const int MostPoints = 400, MostSteps = 256;

    private readonly RectangleF _area;
    private readonly bool[,] _isCrossed;

    public CurveMap(PlotFrame frame)
    {
        _area = frame.Area;
        _isCrossed = new bool[(int)(Math.Max(_area.Width, 0) / Cell) + 1, (int)(Math.Max(_area.Height, 0) / Cell) + 1];
        foreach (var line in frame.Plot.Marks.OfType<Line>())
        {
            var last = Vector2.NaN;
            for (int i = 0; i < line.X.Length; i += 1 + line.X.Length / MostPoints)
            {
                var next = frame.Place(line.X.Span[i], line.Y.Span[i]);
                Cross(last, next);
                last = next;
            }
        }
    }

    /// <summary>How many cells under a box a curve runs through.</summary>
    public int Covered(RectangleF box)
    {
        box.Intersect(_area);
        int count = 0;
        for (float x = box.Left; x < box.Right; x += Cell)
        {
            for (float y = box.Top; y < box.Bottom; y += Cell)
            {
                count += _isCrossed[(int)((x - _area.Left) / Cell), (int)((y - _area.Top) / Cell)] ? 1 : 0;
            }
        }

        return count;
    }

    private void Cross(Vector2 from, Vector2 to)
    {
        float steps = Math.Min(MathF.Ceiling(Vector2.Distance(from, to) / Cell), MostSteps);
        for (int step = 0; step < steps; step++)
        {
            var at = Vector2.Lerp(from, to, step / steps);
            if (_area.Contains(at.X, at.Y))
            {
                _isCrossed[(int)((at.X - _area.Left) / Cell), (int)((at.Y - _area.Top) / Cell)] = true;
            }
        }
    }
}
