using System.Drawing;
using Siru.Figures.Description;

namespace Siru.Figures.Painting;

/// <summary>The scale at the right of a heat map.</summary>
internal sealed class ColourBar(ColourScale colours, float height)
{
    private const float Gap = 10, Thickness = 14;
    private const int Bands = 128;

    private readonly List<Tick> _ticks =
        Ticks.Choose(new() { IsLog = colours.IsLog }, colours.Range, height, _ => Math.Clamp(height / 6, 22, 48));

    /// <summary>In steps, so that the plot does not shiver as a slider changes the labels.</summary>
    public float Width => Gap + Thickness
        + 14 * MathF.Ceiling(_ticks.Select(tick => Typeface.Tick.Measure(tick.Text) + 4).Append(28).Max() / 14);

    public void Paint(Pen pen, RectangleF beside)
    {
        var scale = new Scale(colours.Range, colours.IsLog, beside.Bottom, beside.Top);
        float left = beside.Right + Gap, right = left + Thickness, band = beside.Height / Bands;
        for (int i = 0; i < Bands; i++)
        {
            // Each reaches under the next, so that no seam shows.
            float top = beside.Top + i * band;
            pen.Rectangle(new(left, top, Thickness, i < Bands - 1 ? 2 * band : band), colours.Of(scale.Value(top + band / 2)));
        }

        foreach (var tick in _ticks)
        {
            float y = (float)scale.Place(tick.Value);
            pen.Rule(new(right, y), new(right + 3, y), pen.Theme.Muted);
            pen.Write(
                tick.Text, new(right + 7, Math.Clamp(y, beside.Top + 2, beside.Bottom - 2)), Typeface.Tick, pen.Theme.Muted);
        }
    }
}
