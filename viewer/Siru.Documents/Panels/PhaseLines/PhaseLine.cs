using System.Numerics;
using Siru.Figures.Painting;

namespace Siru.Documents.Panels.PhaseLines;

/// <summary>The axis under the graph of a rate, with arrowheads that show which way the state moves.</summary>
internal sealed record PhaseLine(RateGraph Graph) : PaintedMark
{
    private const float Head = 19, Spacing = 130;

    public override void Paint(Pen pen, PlotFrame frame)
    {
        if (!frame.Y.Range.Contains(0))
        {
            return;
        }

        float y = (float)frame.Y.Place(0);
        pen.Stroke([new(frame.Area.Left, y), new(frame.Area.Right, y)], 2.6f, pen.Theme[Ink]);
        foreach (var (from, to, sign) in Graph.Stretches())
        {
            float left = Across(from), length = Across(to) - left;
            int count = length < 1.6f * Head ? 0 : Math.Max(1, (int)(length / Spacing));
            for (int i = 0; i < count; i++)
            {
                pen.Arrowhead(
                    new(left + length * (i + 0.5f) / count + sign * Head / 2, y), new Vector2(sign, 0), Head, pen.Theme[Ink]);
            }
        }

        float Across(double state) => Math.Clamp(frame.Place(state, 0).X, frame.Area.Left, frame.Area.Right);
    }
}
