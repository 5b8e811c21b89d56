using System.Drawing;
using Siru.Figures.Description;

namespace Siru.Figures.Painting;

/// <summary>A panel without axes, which paints itself.</summary>
internal abstract record Diagram : Panel
{
    public abstract Frame Paint(Pen pen, RectangleF box);
}

/// <summary>A mark that only one kind of panel has, which paints itself within a plot's axes.</summary>
internal abstract record PaintedMark : Mark
{
    public abstract void Paint(Pen pen, PlotFrame frame);
}
