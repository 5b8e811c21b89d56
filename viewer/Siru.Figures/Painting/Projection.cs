using System.Drawing;
using System.Numerics;
using Siru.Figures.Description;

namespace Siru.Figures.Painting;

/// <summary>A perspective view of the cube from -1 to 1, made as large and as tall as a box allows.</summary>
internal readonly struct Projection
{
    private const float Distance = 7.5f;

    private readonly Vector3 _right;
    private readonly Vector3 _up;
    private readonly Vector3 _away;
    private readonly Vector2 _centre;
    private readonly float _size;

    public Projection(Camera camera, RectangleF box)
    {
        // The size suits the cube seen corner on, its widest, so that it does not pulse as it turns.
        float elevation = float.DegreesToRadians((float)camera.Elevation);
        var (sin, cos) = MathF.SinCos(Math.Abs(elevation));
        float size = box.Width / 2.9f;
        float tall = Math.Clamp((box.Height / size / 1.1f - 2.83f * sin) / (2 * Math.Max(cos, 0.3f)), 0.72f, 1.15f);
        var corner = new Projection(MathF.PI / 4, elevation, tall, default, 1);
        var ys = Corners.Select(point => corner.Project(point).Y).ToList();
        size = Math.Min(size, box.Height / (ys.Max() - ys.Min())) * (float)camera.Zoom;
        var centre = box.Centre - new Vector2(0, size * (ys.Max() + ys.Min()) / 2);
        this = new(float.DegreesToRadians((float)camera.Azimuth), elevation, tall, centre, size);
    }

    private Projection(float azimuth, float elevation, float tall, Vector2 centre, float size)
    {
        var (sinA, cosA) = MathF.SinCos(azimuth);
        var (sinE, cosE) = MathF.SinCos(elevation);
        _right = new(cosA, sinA, 0);
        _up = new(-sinA * sinE, cosA * sinE, cosE * tall);
        _away = new(-sinA * cosE, cosA * cosE, -sinE * tall);
        (_centre, _size) = (centre, size);
    }

    public static IEnumerable<Vector3> Corners =>
        Enumerable.Range(0, 8).Select(bits => new Vector3((bits & 1) * 2 - 1, (bits & 2) - 1, (bits & 4) / 2 - 1));

    /// <summary>How far behind the cube's centre a point lies.</summary>
    public float Depth(Vector3 point) => Vector3.Dot(point, _away);

    /// <summary>Where a point appears; not a number if it is about to pass the eye.</summary>
    public Vector2 Project(Vector3 point)
    {
        float distance = Distance + Depth(point);
        return distance > 1
            ? _centre + new Vector2(Vector3.Dot(point, _right), -Vector3.Dot(point, _up)) * (_size * Distance / distance)
            : Vector2.NaN;
    }
}
