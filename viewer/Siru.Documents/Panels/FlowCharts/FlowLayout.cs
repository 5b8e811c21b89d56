using System.Drawing;
using System.Numerics;
using Microsoft.Msagl.Core.Geometry.Curves;
using Microsoft.Msagl.Core.Layout;
using Microsoft.Msagl.Layout.Layered;
using Siru.Figures.Painting;
using Point = Microsoft.Msagl.Core.Geometry.Point;

namespace Siru.Documents.Panels.FlowCharts;

/// <summary>Where the boxes, arrows and labels of a flow chart lie, as Msagl places them.</summary>
/// <param name="Bounds">The room that it all takes, with labels in <see cref="LabelFace"/>.</param>
/// <param name="Boxes">One for each compartment.</param>
/// <param name="Routes">One for each transfer.</param>
internal sealed record FlowLayout(RectangleF Bounds, IReadOnlyList<RectangleF> Boxes, IReadOnlyList<FlowRoute> Routes)
{
    public const float HeadLength = 12;

    private const float BoxWidth = 66, BoxHeight = 56;
    private const int PointsInACurve = 12;

    public static Typeface LabelFace { get; } = new(17);

    /// <summary>Lays the chart out in layers that follow the flows, from left to right or from the top down.</summary>
    public static FlowLayout Of(int compartments, IReadOnlyList<Transfer> transfers, bool isUpright)
    {
        var graph = new GeometryGraph();
        var nodes = Enumerable.Range(0, compartments).Select(_ => Add(BoxWidth, BoxHeight)).ToList();
        var returning = Returning(compartments, transfers);
        var edges = transfers.Select(flow =>
        {
            Node from = End(flow.From), to = End(flow.To);
            var edge = returning.Contains(flow) ? new Edge(to, from) : new Edge(from, to) { Weight = 2 };
            var size = Labels.SizeOf(flow.Label, LabelFace);
            edge.Label = new Label(size.X + (isUpright ? 24 : 4), size.Y + 6, edge);
            graph.Edges.Add(edge);
            return edge;
        }).ToList();
        new LayeredLayout(graph, new SugiyamaLayoutSettings
        {
            Transformation = isUpright ? PlaneTransformation.UnitTransformation : PlaneTransformation.Rotation(Math.PI / 2),
            LayerSeparation = 17,
            NodeSeparation = 20,
            MinNodeHeight = 1,
            MinNodeWidth = 1,
        }).Run();

        var boxes = nodes.Select(node => BoxAt(Place(node.Center), new(BoxWidth, BoxHeight))).ToList();
        var routes = edges.Zip(transfers, Route).ToList();
        List<RectangleF> taken = [.. boxes];
        foreach (var (index, flow) in transfers.Index())
        {
            taken.Add(Clear(routes[index], Labels.SizeOf(flow.Label, LabelFace), routes, taken));
            routes[index] = routes[index] with { Label = taken[^1].Centre };
        }

        var bounds = taken.Concat(routes.SelectMany(route => route.Path).Select(point => BoxAt(point, new(4))))
            .Aggregate(RectangleF.Union);
        return new(bounds, boxes, routes);

        Node Add(float width, float height)
        {
            var node = new Node(CurveFactory.CreateRectangle(width, height, default));
            graph.Nodes.Add(node);
            return node;
        }

        // The outside is a point of its own for each flow, so that those arrows stay short.
        Node End(int? compartment) => compartment is { } index ? nodes[index] : Add(2, 2);

        Vector2 Place(Point point) => new((float)point.X, (float)-point.Y);

        FlowRoute Route(Edge edge, Transfer flow)
        {
            var path =
                from piece in edge.Curve is Curve pieces ? pieces.Segments : [edge.Curve]
                from step in Enumerable.Range(0, PointsInACurve + 1)
                select Place(piece[double.Lerp(piece.ParStart, piece.ParEnd, step / (double)PointsInACurve)]);
            return new([.. (returning.Contains(flow) ? path.Reverse() : path).Distinct()], Place(edge.Label.Center));
        }
    }

    private static RectangleF BoxAt(Vector2 centre, Vector2 size) =>
        new(centre.X - size.X / 2, centre.Y - size.Y / 2, size.X, size.Y);

    /// <summary>The nearest free place for a label. Msagl makes room, but lets a slanting arrow cut its corner.</summary>
    private static RectangleF Clear(FlowRoute own, Vector2 size, List<FlowRoute> routes, List<RectangleF> taken)
    {
        const int Steps = 14, Step = 3;
        var near = BoxAt(own.Label, size).Grown(2 * Steps * Step);
        var strokes = (
            from route in routes
            from piece in route.Path.Zip(route.Path.Skip(1))
            let count = 1 + (int)Vector2.Distance(piece.First, piece.Second)
            from step in Enumerable.Range(0, count + 1)
            let point = Vector2.Lerp(piece.First, piece.Second, step / (float)count)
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
            && strokes.MinBy(stroke => Vector2.Distance(stroke.At, box.Centre) * (stroke.IsOwn ? 1.25 : 1)).IsOwn;
    }

    /// <summary>
    /// The flows that close a loop, found from the first compartment on. Turned round for the layout, they leave S first and
    /// R last; left to itself, Msagl may break the loop anywhere.
    /// </summary>
    private static HashSet<Transfer> Returning(int compartments, IReadOnlyList<Transfer> transfers)
    {
        HashSet<Transfer> returning = [];
        HashSet<int> seen = [], path = [];
        for (int first = 0; first < compartments; first++)
        {
            Visit(first);
        }

        return returning;

        void Visit(int from)
        {
            if (seen.Add(from) && path.Add(from))
            {
                var onward = transfers.Where(flow => flow.From == from && flow.To is not null).ToList();
                returning.UnionWith(onward.Where(flow => path.Contains(flow.To!.Value)));
                onward.ForEach(flow => Visit(flow.To!.Value));
                path.Remove(from);
            }
        }
    }
}

/// <summary>An arrow from its tail to its tip, and the centre of its label.</summary>
internal sealed record FlowRoute(Vector2[] Path, Vector2 Label);
