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
    public void WriteBeside(string text, Vector2 point, Rgba colour, CurveMap? curves = null)
    {
        var size = SizeOf(text, Typeface.Tick);
        var reach = size / 2 + new Vector2(8);
        Vector2[] sides =
            [new(1, -1), new(-1, -1), new(1, 1), new(-1, 1), new(0, -1.2f), new(0, 1.2f), new(1, -2.3f), new(-1, -2.3f)];
        var centres = sides.Select(side => point + side * reach).Index()
            .OrderBy(each => (curves?.Covered(Around(each.Item, size)) ?? 0) + each.Index / 2);
        Write(text, Typeface.Tick, colour, backed: true, centres.Select(each => each.Item));
    }

    private static RectangleF Around(Vector2 centre, Vector2 size) =>
        new(centre.X - size.X / 2, centre.Y - size.Y / 2, size.X, size.Y);
}
