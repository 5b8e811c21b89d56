using System.Drawing;
using System.Numerics;
using Microsoft.Msagl.Core.Geometry.Curves;
using Microsoft.Msagl.Core.Layout;
using Microsoft.Msagl.Layout.Layered;
using Point = Microsoft.Msagl.Core.Geometry.Point;

namespace Siru.Documents.Panels.FlowCharts;

/// <summary>Has Msagl put compartments in layers that follow the flows, and lead the arrows round them.</summary>
internal static class LayeredGraph
{
    private const int PointsInACurve = 12;

    public static (List<RectangleF> Boxes, List<FlowRoute> Routes) LayOut(
        IReadOnlyList<Vector2> sizes, IReadOnlyList<Transfer> transfers, bool isUpright)
    {
        var graph = new GeometryGraph();
        var nodes = sizes.Select(size => Add(size.X, size.Y)).ToList();
        var returning = Returning(sizes.Count, transfers);
        var edges = transfers.Select(flow =>
        {
            Node from = End(flow.From), to = End(flow.To);
            var edge = returning.Contains(flow) ? new Edge(to, from) : new Edge(from, to) { Weight = 2 };
            var size = flow.LabelSize;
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

        return (
            [.. nodes.Zip(sizes, (node, size) => FlowLayout.BoxAt(Place(node.Center), size))],
            [.. edges.Zip(transfers, Route)]);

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
