using System.Drawing;
using System.Numerics;
using Siru.Figures.Description;
using Siru.Figures.Painting;

namespace Siru.Documents.Panels.FlowCharts;

/// <summary>Paints compartments from left to right in the order of their flows, each filled to its level.</summary>
internal static class FlowChartPainter
{
    public static Frame Paint(Pen pen, FlowChart chart, RectangleF box)
    {
        var area = box.Inset(0, Header.Paint(pen, box, chart.Title, null, []), 0, 4);
        if (chart.Compartments.Count == 0)
        {
            return new(chart, area);
        }

        int[] ranks = Rank(chart);
        int columns = ranks.Max() + 1, rows = ranks.CountBy(rank => rank).Max(count => count.Value);
        bool IsEnd(int index) =>
            !chart.Transfers.Any(flow => flow.From == index && flow.To is { } to && ranks[to] > ranks[index]);
        bool EntersAtLeft(Transfer flow) => flow is { From: null, To: { } to } && ranks[to] == 0;
        bool LeavesAtRight(Transfer flow) => flow is { To: null, From: { } from } && IsEnd(from);

        // A column is a box and the arrow after it. Arrows from and to the outside take most of an arrow's room.
        float before = chart.Transfers.Any(EntersAtLeft) ? 0.7f : 0, after = chart.Transfers.Any(LeavesAtRight) ? 0.7f : 0;
        float width = Math.Min(104, area.Width / (columns + 1.25f * (columns - 1 + before + after)));
        float gap = Math.Min(230, (area.Width - 8 - columns * width) / Math.Max(1, columns - 1 + before + after));
        float pitch = Math.Min(170, area.Height / rows), height = Math.Min(width * 0.9f, pitch * (rows == 1 ? 0.5f : 0.72f));
        float left = area.Centre.X - (columns * width + (columns - 1 + after - before) * gap) / 2;
        var boxes = ranks.Select((rank, index) =>
        {
            float row = ranks.Take(index).Count(other => other == rank) - (ranks.Count(other => other == rank) - 1) / 2f;
            return new RectangleF(left + rank * (width + gap), area.Centre.Y + row * pitch - height / 2, width, height);
        }).ToList();

        var labels = new Labels(pen, area.Grown(6));
        boxes.ForEach(labels.Reserve);
        var captions = new List<(string Text, Vector2 At, Vector2 Side)>();
        foreach (var group in chart.Transfers.Where(flow => flow.From != flow.To).GroupBy(flow => (flow.From, flow.To)))
        {
            var flow = group.First();
            var path = Route(flow);
            var colour = pen.Theme[chart.Compartments[flow.From ?? flow.To ?? 0].Ink];
            var direction = Vector2.Normalize(path[^1] - path[^2]);
            pen.Stroke([.. path[..^1], path[^1] - direction * 10], 2.6f, colour);
            pen.Arrowhead(path[^1], direction, 13, colour);
            Vector2 from = path[(path.Length - 1) / 2], to = path[(path.Length + 1) / 2], along = Vector2.Normalize(to - from);
            var side = new Vector2(along.Y, -along.X) * (along is { X: > 0.1f, Y: > 0.1f } ? -1 : 1);
            captions.Add((string.Join(" + ", group.Select(each => each.Label)), (from + to) / 2, side));
        }

        foreach (var (compartment, place) in chart.Compartments.Zip(boxes))
        {
            PaintCompartment(pen, compartment, place);
        }

        foreach (var (text, at, side) in captions)
        {
            // Next to its arrow if it fits between the boxes, and else clear above or below them.
            _ = Caption(Typeface.Label, 0) || Caption(new(13.5f), 0) || Caption(Typeface.Tick, height / 2);

            bool Caption(Typeface typeface, float lift)
            {
                string shown = typeface.Shorten(text, area.Width / 2);
                var size = Labels.SizeOf(shown, typeface);
                var offset = side * (Vector2.Dot(size / 2, Vector2.Abs(side)) + 3 + lift);
                var inside = at with { X = Math.Min(Math.Max(at.X, area.Left + size.X / 2), area.Right - size.X / 2) };
                return labels.Write(shown, typeface, pen.Theme.Text, backed: false, inside + offset, inside - offset);
            }
        }

        return new(chart, area);

        Vector2[] Route(Transfer flow)
        {
            var across = new Vector2(width / 2 + 4, 0);
            var down = new Vector2(0, height / 2 + 4);
            var stub = new Vector2(0, Math.Clamp((pitch - height) / 2 - 6, 16, 40));
            Vector2 from = boxes[flow.From ?? flow.To ?? 0].Centre, to = boxes[flow.To ?? flow.From ?? 0].Centre;
            return flow switch
            {
                { From: null } when EntersAtLeft(flow) => [to - across - new Vector2(gap * before - 4, 0), to - across],
                { From: null } => [to - down - stub, to - down],
                { To: null } when LeavesAtRight(flow) => [from + across, from + across + new Vector2(gap * after - 4, 0)],
                { To: null } => [from + down, from + down + stub],
                { From: { } a, To: { } b } when ranks[b] == ranks[a] + 1 =>
                    [from + across + new Vector2(0, (to.Y - from.Y) * 0.15f), to - across],
                _ => Detour(from - down + across * 0.4f, to - down - across * 0.4f,
                    Math.Min(from.Y, to.Y) - down.Y - stub.Y * (to.X < from.X ? 1 : 0.55f)),
            };
        }
    }

    private static Vector2[] Detour(Vector2 start, Vector2 end, float y) => [start, new(start.X, y), new(end.X, y), end];

    /// <summary>The longest chain of flows that leads to each compartment, not counting flows that close a loop.</summary>
    private static int[] Rank(FlowChart chart)
    {
        int count = chart.Compartments.Count;
        var targets = chart.Transfers.Where(flow => flow.To is not null).ToLookup(flow => flow.From, flow => flow.To!.Value);
        var seen = new HashSet<int>();
        var order = new List<int>();
        for (int start = 0; start < count; start++)
        {
            Visit(start);
        }

        order.Reverse();
        int[] ranks = new int[count];
        foreach (var (position, from) in order.Index())
        {
            foreach (int to in targets[from].Where(to => order.IndexOf(to) > position))
            {
                ranks[to] = Math.Max(ranks[to], ranks[from] + 1);
            }
        }

        return ranks;

        void Visit(int index)
        {
            if (seen.Add(index))
            {
                targets[index].ToList().ForEach(Visit);
                order.Add(index);
            }
        }
    }

    private static void PaintCompartment(Pen pen, Compartment compartment, RectangleF box)
    {
        var colour = pen.Theme[compartment.Ink];
        float radius = Math.Min(9, box.Height / 4);
        float level = double.IsFinite(compartment.Level) ? (float)Math.Clamp(compartment.Level, 0, 1) : 0;
        pen.RoundedBox(box, radius, pen.Theme.Surface);
        pen.Canvas.Clip(box with { Y = box.Bottom - box.Height * level, Height = box.Height * level });
        pen.RoundedBox(box, radius, pen.Theme.Surface.Toward(colour, 0.36f));
        pen.Canvas.Clip(null);
        pen.RoundedBox(box, radius, default, colour, 2.4f);

        var name = new Typeface(Math.Min(26, box.Height * 0.4f), IsBold: true);
        var value = new Typeface(Math.Min(16, box.Height * 0.3f));
        pen.Write(name.Shorten(compartment.Name, box.Width - 4), box.Centre - new Vector2(0, box.Height * 0.17f), name,
            pen.Theme.Text, 0.5f);
        pen.Write(value.Shorten(Numerals.Short(compartment.Value), box.Width), box.Centre + new Vector2(0, box.Height * 0.25f),
            value, pen.Theme.Text, 0.5f);
    }
}
