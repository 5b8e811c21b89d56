using System.Drawing;
using System.Numerics;
using Siru.Figures.Description;

namespace Siru.Figures.Painting;

/// <summary>The few things that a renderer must draw. Lengths are in the figure's units, with y downward.</summary>
internal interface ICanvas
{
    /// <summary>Pixels to a unit.</summary>
    float Scale { get; }

    /// <summary>Confines what follows to a box, or with null frees it.</summary>
    void Clip(RectangleF? box);

    /// <summary>A line with round ends and joins.</summary>
    void Stroke(ReadOnlySpan<Vector2> points, float width, Rgba colour);

    /// <summary>A convex polygon.</summary>
    void Fill(ReadOnlySpan<Vector2> corners, Rgba colour);

    /// <summary>The area between two lines of as many points.</summary>
    void FillBetween(ReadOnlySpan<Vector2> first, ReadOnlySpan<Vector2> second, Rgba colour);

    void Discs(ReadOnlySpan<Vector2> centres, float radius, Rgba colour);

    /// <summary>A picture stretched over a box, with sharp edges between its pixels.</summary>
    void Draw(Picture picture, RectangleF box);

    /// <summary>One line of text, from the left end of its baseline.</summary>
    void Write(string text, Vector2 origin, Typeface typeface, Rgba colour);
}
