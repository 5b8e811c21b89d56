using System.Drawing;
using System.Numerics;
using Siru.Figures.Description;
using Siru.Figures.Painting;

namespace Siru.Documents.Panels.FlowCharts;

/// <summary>Paints a flow chart in whichever of its layouts comes out larger, each compartment filled to its level.</summary>
internal static class FlowChartPainter
{
    private const float LargestScale = 1.5f;

    public static Frame Paint(Pen pen, FlowChart chart, RectangleF box)
    {
        var area = box.Inset(0, Header.Paint(pen, box, chart.Title, null, []), 0, 4);

        // The first runs from left to right, as such charts are usually read, and so is given the benefit of the doubt.
        if (chart.Layouts.Index().Select(each => (Layout: each.Item, Merit: ScaleOf(each.Item) * (each.Index == 0 ? 1.2f : 1)))
            .OrderByDescending(each => each.Merit).FirstOrDefault().Layout is not { } layout)
        {
            return new(chart, area);
        }

        float scale = ScaleOf(layout), head = FlowLayout.HeadLength * Math.Max(scale, 0.8f);
        var corner = area.Centre - layout.Bounds.Centre * scale;
        var typeface = new Typeface(MathF.Floor(2 * FlowLayout.LabelFace.Size * scale) / 2);
        foreach (var (flow, route) in chart.Transfers.Zip(layout.Routes))
        {
            var colour = pen.Theme[(CompartmentAt(flow.From) ?? CompartmentAt(flow.To))?.Ink ?? Ink.Muted];
            Vector2[] path = [.. route.Path.Select(point => corner + point * scale)];
            var tip = path[^1];
            Vector2[] shaft = [path[0], .. path[1..].Where(point => Vector2.Distance(point, tip) > head)];
            var direction = Vector2.Normalize(tip - shaft[^1]);
            pen.Stroke([.. shaft, tip - direction * head * 0.8f], 2.6f, colour);
            pen.Arrowhead(tip, direction, head, colour);
            pen.Write(flow.Label, corner + route.Label * scale, typeface, colour.Toward(pen.Theme.Text, 0.35f), 0.5f);
        }

        foreach (var (node, place) in layout.Boxes.Index())
        {
            var room = FlowLayout.BoxAt(corner + place.Centre * scale, place.Size.ToVector2() * scale);
            if (CompartmentAt(node) is { } compartment)
            {
                PaintCompartment(pen, compartment, room);
            }
            else
            {
                pen.RoundedBox(room, room.Height / 4, pen.Theme.Grid);
                pen.Write(chart.Reactions[node - chart.Compartments.Count], room.Centre, typeface, pen.Theme.Text, 0.5f);
            }
        }

        return new(chart, area);

        Compartment? CompartmentAt(int? node) => chart.Compartments.ElementAtOrDefault(node ?? -1);

        float ScaleOf(FlowLayout layout) => Math.Clamp(
            Math.Min((area.Width - 4) / layout.Bounds.Width, (area.Height - 4) / layout.Bounds.Height), 0.05f, LargestScale);
    }

    private static void PaintCompartment(Pen pen, Compartment compartment, RectangleF box)
    {
        var colour = pen.Theme[compartment.Ink];
        float radius = Math.Min(9, box.Height / 4);
        float level = double.IsFinite(compartment.Level) ? (float)Math.Clamp(compartment.Level, 0, 1) : 0;
        if (compartment.IsStack)
        {
            float shift = box.Height / 12;
            pen.RoundedBox(box.Inset(shift, 0, 0, shift), radius, pen.Theme.Surface, colour.Toward(pen.Theme.Surface, 0.35f), 2);
            box = box.Inset(0, shift, shift, 0);
        }

        pen.RoundedBox(box, radius, pen.Theme.Surface);
        pen.Canvas.Clip(box with { Y = box.Bottom - box.Height * level, Height = box.Height * level });
        pen.RoundedBox(box, radius, pen.Theme.Surface.Toward(colour, 0.36f));
        pen.Canvas.Clip(null);
        pen.RoundedBox(box, radius, default, colour, 2.4f);

        Write(compartment.Name, -0.17f, 0.4f, isBold: true);
        Write(Numerals.Short(compartment.Value), 0.25f, 0.27f, isBold: false);

        void Write(string text, float down, float height, bool isBold)
        {
            float size = Math.Min(box.Height * height, box.Width * 0.84f / new Typeface(1, isBold).Measure(text));
            pen.Write(
                text, box.Centre + new Vector2(0, box.Height * down), new(MathF.Ceiling(size), isBold), pen.Theme.Text, 0.5f);
        }
    }
}
