using System.Numerics;
using Siru.Figures.Description;

namespace Siru.Figures.Painting;

/// <summary>The floor, the two far walls and the axes of a portrait.</summary>
internal sealed class Backdrop
{
    private readonly Pen _pen;
    private readonly Projection _view;
    private readonly Axis[] _axes;
    private readonly Vector3 _far;
    private readonly (Vector3 From, Vector3 To)[] _edges;
    private readonly List<(float Place, string Text)>[] _ticks;

    public Backdrop(Pen pen, Projection view, Axis[] axes, Scale[] scales)
    {
        (_pen, _view, _axes) = (pen, view, axes);
        var far = _far = new(view.Depth(Vector3.UnitX) > 0 ? 1 : -1, view.Depth(Vector3.UnitY) > 0 ? 1 : -1, -1);

        // Two axes run along the near edges of the floor, and the upright one up the left end of a wall.
        Vector3[] wallEnds = [new(far.X, -far.Y, -1), new(-far.X, far.Y, -1)];
        var foot = wallEnds.MinBy(end => view.Project(end).X);
        _edges =
            [(new(-1, -far.Y, -1), new(1, -far.Y, -1)), (new(-far.X, -1, -1), new(-far.X, 1, -1)), (foot, foot with { Z = 1 })];
        _ticks = [.. _edges.Select((edge, axis) =>
        {
            var run = view.Project(edge.To) - view.Project(edge.From);
            var along = Vector2.Abs(Vector2.Normalize(run));
            return Ticks.Choose(axes[axis], scales[axis].Range, Math.Max(1, run.Length()), Room)
                .ConvertAll(tick => ((float)scales[axis].Place(tick.Value), tick.Text));

            float Room(string text) => Math.Max(42, Math.Min((Typeface.Tick.Measure(text) + 12) / along.X, 23 / along.Y));
        })];
    }

    public void PaintWalls()
    {
        var theme = _pen.Theme;
        for (int normal = 0; normal < 3; normal++)
        {
            int first = (normal + 1) % 3, second = (normal + 2) % 3;
            Vector2[] corners = [On(-1, -1), On(1, -1), On(1, 1), On(-1, 1), On(-1, -1)];
            bool isFloor = normal == 2;
            var ground = isFloor
                ? theme.Surface.Toward(theme.Grid, 0.28f)
                : theme.Surface.Toward(theme.Background, 0.3f * normal);
            _pen.Canvas.Fill(corners.AsSpan(0, 4), ground);
            var grid = isFloor ? theme.Grid.Toward(theme.Muted, 0.12f) : theme.Grid.Toward(theme.Surface, 0.2f);
            _ticks[first].ForEach(tick => _pen.Stroke([On(tick.Place, -1), On(tick.Place, 1)], 1, grid));
            _ticks[second].ForEach(tick => _pen.Stroke([On(-1, tick.Place), On(1, tick.Place)], 1, grid));
            _pen.Stroke(corners, 1, grid);

            Vector2 On(float a, float b)
            {
                var point = _far;
                (point[first], point[second]) = (a, b);
                return _view.Project(point);
            }
        }

        foreach (var (axis, (from, to)) in _edges.Index())
        {
            _pen.Stroke([_view.Project(from), _view.Project(to)], 1.8f, theme[_axes[axis].Ink].Toward(theme.Background, 0.3f));
        }
    }

    public void PaintLabels(Labels labels)
    {
        var middle = _view.Project(-Vector3.UnitZ);
        foreach (int axis in (int[])[2, 0, 1])
        {
            Vector2 from = _view.Project(_edges[axis].From), to = _view.Project(_edges[axis].To);
            var along = Vector2.Normalize(to - from);
            var outward = new Vector2(-along.Y, along.X);
            outward *= Vector2.Dot(outward, (axis == 2 ? from : (from + to) / 2) - middle) < 0 ? -1 : 1;

            float depth = 0;
            foreach (var (place, text) in _ticks[axis])
            {
                var foot = _view.Project(Vector3.Lerp(_edges[axis].From, _edges[axis].To, (place + 1) / 2));
                float half = HalfDepth(text, Typeface.Tick);
                depth = Math.Max(depth, 2 * half);
                labels.Write(text, Typeface.Tick, _pen.Theme.Muted, backed: false, foot + outward * (half + 3));
            }

            string name = Typeface.Name.Shorten(_axes[axis].Name, 170);
            var size = Labels.SizeOf(name, Typeface.Name);
            var beside = (from + to) / 2 + outward * (depth + HalfDepth(name, Typeface.Name));
            Vector2[] places = axis == 2
                ? [to - new Vector2(0, 22), to + new Vector2(size.X / 2 - 20, -24), beside]
                : [beside, beside + outward * 8, beside + new Vector2(-outward.X * 24, 14),
                    beside + new Vector2(-outward.X * size.X / 2, 30)];
            labels.Write(name, Typeface.Name, _pen.Theme[_axes[axis].Ink], backed: false, places);

            float HalfDepth(string text, Typeface typeface) =>
                Vector2.Dot(Labels.SizeOf(text, typeface) / 2, Vector2.Abs(outward));
        }
    }

    /// <summary>The width of the upright axis's labels, which stand to the left of the cube.</summary>
    public static float Gutter(Axis upright, Interval range) =>
        Ticks.Choose(upright, range, 300, _ => 42).Select(tick => Typeface.Tick.Measure(tick.Text) + 10).Append(38).Max();
}
