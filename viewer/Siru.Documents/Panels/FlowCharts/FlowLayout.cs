using System.Drawing;
using System.Numerics;
using Siru.Figures.Painting;

namespace Siru.Documents.Panels.FlowCharts;

/// <summary>Where the boxes, arrows and labels of a flow chart lie, so that none covers another.</summary>
/// <param name="Bounds">The room that it all takes, with labels in <see cref="LabelFace"/>.</param>
/// <param name="Boxes">One for each compartment, then one for each reaction.</param>
/// <param name="Routes">One for each transfer.</param>
internal sealed record FlowLayout(RectangleF Bounds, IReadOnlyList<RectangleF> Boxes, IReadOnlyList<FlowRoute> Routes)
{
    public const float HeadLength = 12;

    private const float StubLength = 30;

    public static Typeface LabelFace { get; } = new(17);

    /// <summary>Lays the chart out from left to right, or from the top down.</summary>
    public static FlowLayout Of(
        int compartments, IReadOnlyList<Transfer> transfers, bool isUpright, params IEnumerable<string> reactions)
    {
        List<Vector2> nodes =
        [
            .. Enumerable.Repeat(new Vector2(66, 56), compartments),
            .. reactions.Select(rate => Labels.SizeOf(rate, LabelFace) + new Vector2(12, 8)),
        ];

        // Births and deaths along the way stand out to the sides, as textbooks draw them, if there is room for them all.
        var aside = transfers.Where(flow => flow switch
        {
            { From: null } => transfers.Any(other => other.To == flow.To && other.From is not null) && flow.To > 0,
            { To: null } => transfers.Any(other => other.From == flow.From && other.To is not null),
            _ => false,
        });
        return Arrange(nodes, transfers, [.. aside], isUpright) ?? Arrange(nodes, transfers, [], isUpright)!;
    }

    public static RectangleF BoxAt(Vector2 centre, Vector2 size) =>
        new(centre.X - size.X / 2, centre.Y - size.Y / 2, size.X, size.Y);

    private static FlowLayout? Arrange(
        List<Vector2> nodes, IReadOnlyList<Transfer> transfers, List<Transfer> aside, bool isUpright)
    {
        var layered = transfers.Except(aside).ToList();
        var (boxes, routes) = LayeredGraph.LayOut(nodes, layered, isUpright);
        List<RectangleF> taken = [.. boxes];
        foreach (var (index, flow) in layered.Index())
        {
            taken.Add(Clear(routes[index], flow.LabelSize, routes, taken));
            routes[index] = routes[index] with { Label = taken[^1].Centre };
        }

        foreach (var flow in aside)
        {
            var side = (isUpright ? Vector2.UnitX : Vector2.UnitY) * (flow.To is null ? 1 : -1);
            if ((Stub(flow, side, boxes, routes, taken) ?? Stub(flow, -side, boxes, routes, taken)) is not { } stub)
            {
                return null;
            }

            routes.Add(stub);
        }

        var corners = routes.SelectMany(route => route.Path).Select(point => BoxAt(point, new(4)));
        var byFlow = layered.Concat(aside).Zip(routes).ToDictionary();
        return new(taken.Concat(corners).Aggregate(RectangleF.Union), boxes, [.. transfers.Select(flow => byFlow[flow])]);
    }

    /// <summary>Takes the room, if it is free, for a short arrow at one side of its box and a label at its far end.</summary>
    private static FlowRoute? Stub(
        Transfer flow, Vector2 side, List<RectangleF> boxes, List<FlowRoute> routes, List<RectangleF> taken)
    {
        var box = boxes[flow.From ?? flow.To!.Value];
        var edge = box.Centre + side * new Vector2(box.Width, box.Height) / 2;
        var end = edge + side * StubLength;
        var label = BoxAt(end + side * (flow.LabelSize / 2 + new Vector2(2)), flow.LabelSize);
        RectangleF[] room = [BoxAt((edge + end) / 2 + side, new(StubLength - 2)), label.Grown(10)];
        var strokes = routes.SelectMany(route => route.Points());
        if (room.Any(part => taken.Exists(part.IntersectsWith) || strokes.Any(at => part.Holds(at))))
        {
            return null;
        }

        taken.Add(label);
        return new(flow.To is null ? [edge, end] : [end, edge], label.Centre);
    }

    /// <summary>The nearest free place for a label. The layers leave room, but a slanting arrow may cut its corner.</summary>
    private static RectangleF Clear(FlowRoute own, Vector2 size, List<FlowRoute> routes, List<RectangleF> taken)
    {
        const int Steps = 14, Step = 3;
        var near = BoxAt(own.Label, size).Grown(2 * Steps * Step);
        var strokes = (
            from route in routes
            from point in route.Points()
            where near.Holds(point)
            select (At: point, IsOwn: ReferenceEquals(route, own))).ToList();
        var places =
            from x in Enumerable.Range(-Steps, 2 * Steps + 1)
            from y in Enumerable.Range(-Steps, 2 * Steps + 1)
            orderby x * x + y * y
            select BoxAt(own.Label + Step * new Vector2(x, y), size);
        return places.FirstOrDefault(IsFree, places.First());

        bool IsFree(RectangleF box) =>
            !taken.Exists(box.IntersectsWith) && !strokes.Exists(stroke => box.Grown(1.5f).Holds(stroke.At))
            && strokes.DefaultIfEmpty()
                .MinBy(stroke => Vector2.Distance(stroke.At, box.Centre) * (stroke.IsOwn ? 1.25 : 1)).IsOwn;
    }
}

/// <summary>An arrow from its tail to its tip, and the centre of its label.</summary>
internal sealed record FlowRoute(Vector2[] Path, Vector2 Label)
{
    /// <summary>Points along it, no more than a unit apart.</summary>
    public IEnumerable<Vector2> Points() =>
        from piece in Path.Zip(Path.Skip(1))
        let count = 1 + (int)Vector2.Distance(piece.First, piece.Second)
        from step in Enumerable.Range(0, count + 1)
        select Vector2.Lerp(piece.First, piece.Second, step / (float)count);
}
