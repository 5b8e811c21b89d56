using System.Drawing;
using System.Numerics;
using Siru.Figures.Description;
using Siru.Figures.Painting;

namespace Siru.Documents.Panels.FlowCharts;

/// <summary>The compartments of a model and the flows between them, with the layouts that there are to choose from.</summary>
internal sealed record FlowChart(
    IReadOnlyList<Compartment> Compartments, IReadOnlyList<Transfer> Transfers, IReadOnlyList<FlowLayout> Layouts) : Diagram
{
    /// <summary>The rates of the reactions with several ends. Each is a node, counted after the compartments.</summary>
    public IReadOnlyList<string> Reactions { get; init; } = [];

    public override Frame Paint(Pen pen, RectangleF box) => FlowChartPainter.Paint(pen, this, box);
}

/// <summary>A box of a flow chart, filled to <paramref name="Level"/> (0 to 1).</summary>
internal sealed record Compartment(string Name, Ink Ink, double Value, double Level)
{
    /// <summary>Whether it is a family, drawn as a stack of boxes with their total.</summary>
    public bool IsStack { get; init; }
}

/// <summary>An arrow between two nodes, by index; null is the world outside.</summary>
internal sealed record Transfer(int? From, int? To, string Label)
{
    public Vector2 LabelSize => Labels.SizeOf(Label, FlowLayout.LabelFace);
}
