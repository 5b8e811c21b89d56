using System.Drawing;
using System.Numerics;
using System.Runtime.InteropServices;
using Siru.Figures.Description;

namespace Siru.Viewer.Rendering;

/// <summary>A corner of a triangle, in pixels.</summary>
/// <param name="Position">Where it is.</param>
/// <param name="Offset">Its distance from the shape's spine or centre; for text, its place in the atlas.</param>
/// <param name="Radius">The distance at which the shape ends. The fragment shader smooths that edge.</param>
/// <param name="Colour">The shape's colour.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Vertex(Vector2 Position, Vector2 Offset, float Radius, Rgba Colour);

/// <summary>
/// Shapes as triangles, because OpenGL ES and the core profile have neither wide lines nor geometry shaders in common.
/// </summary>
internal sealed class Mesh
{
    /// <summary>The room beyond an edge that its smoothing needs.</summary>
    private const float Fringe = 0.6f;

    /// <summary>The cosine of the sharpest turn that is mitred. A sharper one is joined by two round ends.</summary>
    private const float SharpestMitre = 0.6f;

    public List<Vertex> Vertices { get; } = [];

    public List<int> Indices { get; } = [];

    public void Clear()
    {
        Vertices.Clear();
        Indices.Clear();
    }

    public void AddLine(ReadOnlySpan<Vector2> points, float scale, float radius, Rgba colour)
    {
        float reach = radius + Fringe;
        Vector2 at = points[0] * scale, heading = default;
        foreach (var point in points[1..])
        {
            var step = point * scale - at;
            float length = step.Length();
            if (!(length > 0.01f))
            {
                continue;
            }

            var next = step / length;
            float cosine = Vector2.Dot(heading, next);
            if (cosine > SharpestMitre)
            {
                Rung(at, Normal(heading + next) / (1 + cosine), 0, joined: true);
            }
            else
            {
                End();
                Rung(at - next * reach, Normal(next), reach, joined: false);
                Rung(at, Normal(next), 0, joined: true);
            }

            (at, heading) = (at + step, next);
        }

        End();

        void End()
        {
            if (heading != default)
            {
                Rung(at, Normal(heading), 0, joined: true);
                Rung(at + heading * reach, Normal(heading), reach, joined: true);
            }
        }

        void Rung(Vector2 centre, Vector2 across, float beyond, bool joined) => AddPair(
            new(centre + across * reach, new(reach, beyond), radius, colour),
            new(centre - across * reach, new(-reach, beyond), radius, colour),
            joined);
    }

    /// <summary>A fan, with a rim one pixel wide over which it fades out.</summary>
    public void AddPolygon(ReadOnlySpan<Vector2> corners, float scale, Rgba colour)
    {
        int first = Vertices.Count, count = corners.Length;
        float area = 0;
        for (int i = 0; i < count; i++)
        {
            area += Vector2.Dot(Normal(corners[i] - corners[0]), corners[(i + 1) % count] - corners[0]);
        }

        if (!(Math.Abs(area) > 0.01f))
        {
            return;
        }

        for (int i = 0; i <= count; i++)
        {
            var corner = corners[i % count];
            Vector2 before = Unit(corner - corners[(i + count - 1) % count]), after = Unit(corners[(i + 1) % count] - corner);
            var inward = Normal(before + after) * (Math.Sign(area) * 0.5f / Math.Max(0.4f, 1 + Vector2.Dot(before, after)));
            AddPair(new(corner * scale + inward, default, 0.5f, colour),
                new(corner * scale - inward, Vector2.UnitX, 0.5f, colour), i > 0);
        }

        for (int i = 2; i < count; i++)
        {
            Indices.AddRange([first, first + 2 * i - 2, first + 2 * i]);
        }
    }

    public void AddStrip(ReadOnlySpan<Vector2> first, ReadOnlySpan<Vector2> second, float scale, Rgba colour)
    {
        for (int i = 0; i < first.Length; i++)
        {
            AddPair(new(first[i] * scale, default, 1, colour), new(second[i] * scale, default, 1, colour), i > 0);
        }
    }

    /// <summary>One triangle around the disc: software renderers pay more for a triangle than for a few pixels.</summary>
    public void AddDisc(Vector2 centre, float radius, Rgba colour)
    {
        float reach = radius + Fringe;
        int first = Vertices.Count;
        ReadOnlySpan<Vector2> corners = [new(0, -2 * reach), new(1.7321f * reach, reach), new(-1.7321f * reach, reach)];
        foreach (var corner in corners)
        {
            Vertices.Add(new(centre + corner, corner, radius, colour));
        }

        Indices.AddRange([first, first + 1, first + 2]);
    }

    public void AddImage(Vector2 corner, Vector2 size, Rectangle source, Rgba colour)
    {
        AddPair(At(0, 0), At(0, 1), joined: false);
        AddPair(At(1, 0), At(1, 1), joined: true);

        Vertex At(int x, int y) =>
            new(corner + size * new Vector2(x, y), new(source.X + x * source.Width, source.Y + y * source.Height), 0, colour);
    }

    private static Vector2 Normal(Vector2 direction) => new(-direction.Y, direction.X);

    private static Vector2 Unit(Vector2 vector) => vector == default ? default : Vector2.Normalize(vector);

    /// <summary>Adds two vertices and, if joined, the quadrilateral between them and the two before.</summary>
    private void AddPair(Vertex a, Vertex b, bool joined)
    {
        int index = Vertices.Count;
        Vertices.Add(a);
        Vertices.Add(b);
        if (joined)
        {
            Indices.AddRange([index - 2, index - 1, index, index, index - 1, index + 1]);
        }
    }
}
