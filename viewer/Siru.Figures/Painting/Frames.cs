using System.Drawing;
using System.Numerics;
using Siru.Figures.Description;

namespace Siru.Figures.Painting;

/// <summary>Where a panel was painted, so that the pointer can be matched to it.</summary>
internal record Frame(Panel Panel, RectangleF Area);

internal sealed record PlotFrame(Plot Plot, RectangleF Area, Scale X, Scale Y) : Frame(Plot, Area)
{
    /// <summary>The place of a point, if it is in view.</summary>
    public Vector2? Visible(double x, double y) => Place(x, y) is var at && Area.Grown(1).Holds(at) ? at : null;

    /// <summary>The place of a point, held to a distance that floats can take.</summary>
    public Vector2 Place(double x, double y) =>
        new((float)Math.Clamp(X.Place(x), -1e6, 1e6), (float)Math.Clamp(Y.Place(y), -1e6, 1e6));
}
