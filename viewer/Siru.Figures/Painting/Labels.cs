using System.Drawing;
using System.Numerics;
using Siru.Figures.Description;

namespace Siru.Figures.Painting;

/// <summary>Writes labels within a box so that none covers another. One that finds no room is left out.</summary>
internal sealed class Labels(Pen pen, RectangleF bounds)
{
    private readonly List<RectangleF> _taken = [];

    public static Vector2 SizeOf(string text, Typeface typeface) => new(typeface.Measure(text) + 8, typeface.Size + 5);

    public void Reserve(RectangleF box) => _taken.Add(box);

    /// <summary>Writes text around the first of some centres that has room for it.</summary>
    public bool Write(string text, Typeface typeface, Rgba colour, bool backed, params IEnumerable<Vector2> centres)
    {
        var size = SizeOf(text, typeface);
        foreach (var centre in centres)
        {
            var box = Around(centre, size);
            if (bounds.Contains(box) && !_taken.Exists(box.IntersectsWith))
            {
                _taken.Add(box);
                if (backed)
                {
                    pen.RoundedBox(box, 4, pen.Theme.Surface.Faded(0.82f));
                }

                pen.Write(text, centre, typeface, colour, 0.5f);
                return true;
            }
        }

        return false;
    }

    /// <summary>Writes text next to a point, on the side that has room and hides least of the curves.</summary>
    public void WriteBeside(string text, Vector2 point, Rgba colour, CurveMap? curves = null, Typeface? typeface = null)
    {
        var face = typeface ?? Typeface.Tick;
        var size = SizeOf(text, face);
        var reach = size / 2 + new Vector2(8);
        Vector2[] sides =
            [new(1, -1), new(-1, -1), new(1, 1), new(-1, 1), new(0, -1.2f), new(0, 1.2f), new(1, -2.3f), new(-1, -2.3f)];
        var centres = sides.Select(side => point + side * reach).Index()
            .OrderBy(each => (curves?.Covered(Around(each.Item, size)) ?? 0) + each.Index / 2);
        if (Write(text, face, colour, backed: true, centres.Select(each => each.Item)) || typeface is null)
        {
            return;
        }

        // In a crowd it stands further off, with a line to its point.
        var further =
            from rows in (float[])[2.4f, -2.4f, 3.8f, -3.8f, 5.2f, -5.2f]
            from side in (float[])[1, -1, 0]
            select point + new Vector2(side, rows) * reach;
        if (Write(text, face, colour, backed: true, further))
        {
            var box = _taken[^1];
            var edge = Vector2.Clamp(point, new(box.Left, box.Top), new(box.Right, box.Bottom));
            pen.Stroke([point, edge], 1.2f, colour.Faded(0.7f));
        }
    }

    private static RectangleF Around(Vector2 centre, Vector2 size) =>
        new(centre.X - size.X / 2, centre.Y - size.Y / 2, size.X, size.Y);
}
