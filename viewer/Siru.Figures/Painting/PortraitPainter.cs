using System.Drawing;
using System.Numerics;
using System.Runtime.InteropServices;
using Siru.Figures.Description;

namespace Siru.Figures.Painting;

/// <summary>
/// Paints a portrait. Lines are cut into short pieces and painted from far to near, dimmer and thinner with distance, over
/// their shadows on the floor.
/// </summary>
internal sealed class PortraitPainter
{
    /// <summary>How far a piece may reach in depth, where the cube is 2 deep, and in age, where the tail is 1 long.</summary>
    private const float PieceDepth = 0.22f, PieceAge = 1 / 24f;

    /// <summary>The length, in half sides of the cube, beyond which a line is too tangled for a curtain to help.</summary>
    private const float CurtainLimit = 14;

    private readonly Pen _pen;
    private readonly Portrait _portrait;
    private readonly RectangleF _area;
    private readonly Axis[] _axes;
    private readonly Scale[] _scales;
    private readonly Projection _view;
    private readonly List<Vector2> _points = [];
    private readonly List<Piece> _pieces = [];

    public PortraitPainter(Pen pen, Portrait portrait, RectangleF box)
    {
        (_pen, _portrait) = (pen, portrait);
        _area = box.Inset(0, Header.Paint(pen, box, portrait.Title, null, portrait.Marks), 0, 0);
        _axes = [portrait.X, portrait.Y, portrait.Z];
        var fitted = portrait.Marks.Where(mark => mark.Fits).ToList();
        _scales = [.. _axes
            .Select((axis, index) => new Scale(axis.Fit(fitted.SelectMany(mark => mark.Along(index))), axis.IsLog, -1, 1))];
        _view = new(portrait.Camera, _area.Inset(Backdrop.Gutter(portrait.Z, _scales[2].Range), 12, 22, 26));
    }

    public Frame Paint()
    {
        var backdrop = new Backdrop(_pen, _view, _axes, _scales);
        var lines = _portrait.Marks.OfType<Line>().Where(line => line.End >= 0).ToList();
        _pen.Canvas.Clip(_area);
        backdrop.PaintWalls();
        lines.ForEach(PaintShadow);
        lines.ForEach(Cut);
        _pieces.Sort(static (a, b) => b.Depth.CompareTo(a.Depth));
        foreach (var piece in _pieces)
        {
            _pen.Canvas.Stroke(CollectionsMarshal.AsSpan(_points).Slice(piece.Start, piece.Count), piece.Width, piece.Colour);
        }

        foreach (var points in _portrait.Marks.OfType<Points>())
        {
            PaintPoints(points);
        }

        foreach (var line in lines.Where(line => line.HasHead))
        {
            PaintHead(line);
        }

        _pen.Canvas.Clip(null);
        var labels = new Labels(_pen, _area.Grown(10));
        backdrop.PaintLabels(labels);
        foreach (var note in _portrait.Marks.OfType<Note>())
        {
            labels.WriteBeside(note.Text, _view.Project(Place(note.X, note.Y, note.Z)), _pen.Theme[note.Ink]);
        }

        return new(_portrait, _area);
    }

    public void MarkTime(double time)
    {
        foreach (var line in _portrait.Marks.OfType<Line>())
        {
            if (Readout.IndexAt(line, line.Times, time) is { } index && _view.Project(Place(line, index)) is var at
                && _area.Holds(at))
            {
                _pen.Symbols([at], Symbol.Ring, 6.5f, _pen.Theme.Text);
            }
        }
    }

    private Vector3 Place(double x, double y, double z) =>
        new((float)_scales[0].Place(x), (float)_scales[1].Place(y), (float)_scales[2].Place(z));

    private Vector3 Place(Series series, double index) =>
        Place(Samples.At(series.X.Span, index), Samples.At(series.Y.Span, index), Samples.At(series.Z.Span, index));

    private void PaintShadow(Line line)
    {
        const int Probes = 400, Threads = 72;
        var colour = _pen.Theme[line.Ink];
        double last = line.X.Length - 1, end = line.End;
        float length = Enumerable.Range(0, Probes)
            .Sum(i => Vector3.Distance(Place(line, last * i / Probes), Place(line, last * (i + 1) / Probes)));
        bool isSimple = length < CurtainLimit;

        // A tangled line's whole shadow would only be a blot, so just its tail casts one.
        var shade = _pen.Theme.Surface.Toward(_pen.Theme.Grid, 0.28f).Toward(colour, isSimple ? 0.35f : 0.2f);
        var tracer = new Tracer(_area, 2 * _pen.Tolerance, run => _pen.Stroke(run, 2, shade));
        float untilThread = 0;
        int first = isSimple ? 0 : (int)Math.Max(0, end - line.Tail);
        var previous = Place(line, first);
        for (int i = first; i < end + 1; i++)
        {
            var point = Place(line, Math.Min(i, end));
            var floor = _view.Project(point with { Z = -1 });
            tracer.Add(floor.X, floor.Y);
            if (isSimple && line.Fits && (untilThread -= Vector3.Distance(previous, point)) < 0)
            {
                untilThread = length / Threads;
                PaintDrop(point, 1.3f, colour.Faded(0.24f));
            }

            previous = point;
        }

        tracer.Flush();
    }

    private void Cut(Line line)
    {
        var colour = _pen.Theme[line.Ink];
        double end = line.End;
        float depth = _view.Depth(Place(line, 0)), age = Age(0);
        var tracer = new Tracer(_area.Grown(8), _pen.Tolerance, run =>
        {
            float distance = float.IsFinite(depth) ? Math.Clamp(depth / 2.4f + 0.5f, 0, 1) : 0.5f;
            var shade = (line.Tail > 0 ? _pen.Theme.Aged(line, age) : colour).Toward(_pen.Theme.Surface, 0.4f * distance);
            float width = Math.Max(2 / _pen.Canvas.Scale, line.Width * (1.2f - 0.4f * distance) * (1.15f - 0.55f * age));

            // The newest pieces come forward, so that the tail is not lost behind old turns that lie as near.
            _pieces.Add(new(_points.Count, run.Length, distance + 0.25f * age, width, shade));
            _points.AddRange(run);
        });

        ReadOnlySpan<double> xs = line.X.Span, ys = line.Y.Span, zs = line.Z.Span;
        for (int i = 0; i < end + 1; i++)
        {
            var point = i <= end ? Place(xs[i], ys[i], zs[i]) : Place(line, end);
            var at = _view.Project(point);
            tracer.Add(at.X, at.Y);
            if (!(Math.Abs(_view.Depth(point) - depth) < PieceDepth && age - Age(i) < PieceAge))
            {
                tracer.Flush();
                (depth, age) = (_view.Depth(point), Age(i));
            }
        }

        tracer.Flush();

        float Age(int index) => line.Tail > 0 ? (float)Math.Clamp((end - index) / line.Tail, 0, 1) : 0.25f;
    }

    private void PaintPoints(Points points)
    {
        const int Layers = 4;
        var layers = Enumerable.Range(0, Layers).Select(_ => new List<Vector2>(points.X.Length / Layers)).ToArray();
        ReadOnlySpan<double> xs = points.X.Span, ys = points.Y.Span, zs = points.Z.Span;
        for (int i = 0; i < xs.Length; i++)
        {
            var point = Place(xs[i], ys[i], zs[i]);
            if (_view.Project(point) is var at && _area.Holds(at))
            {
                layers[Math.Clamp((int)((0.5f - _view.Depth(point) / 1.6f) * Layers), 0, Layers - 1)].Add(at);
            }
        }

        foreach (var (index, layer) in layers.Index())
        {
            float distance = 1 - index / (Layers - 1f);
            var colour = _pen.Theme[points.Ink].Toward(_pen.Theme.Surface, 0.35f * distance);
            _pen.Symbols(CollectionsMarshal.AsSpan(layer), points.Symbol, points.Radius * (1.1f - 0.25f * distance), colour);
        }
    }

    private void PaintHead(Line line)
    {
        var (point, colour) = (Place(line, line.End), _pen.Theme[line.Ink]);
        if (_view.Project(point) is var at && _area.Holds(at))
        {
            PaintDrop(point, 1.5f, colour.Faded(0.6f));
            _pen.Head(at, colour, line.Width * 1.1f);
        }
    }

    /// <summary>A line from a point straight down to the floor.</summary>
    private void PaintDrop(Vector3 point, float width, Rgba colour)
    {
        var tracer = new Tracer(_area, _pen.Tolerance, run => _pen.Stroke(run, width, colour));
        Vector2 top = _view.Project(point), foot = _view.Project(point with { Z = -1 });
        tracer.Add(top.X, top.Y);
        tracer.Add(foot.X, foot.Y);
        tracer.Flush();
    }

    private readonly record struct Piece(int Start, int Count, float Depth, float Width, Rgba Colour);
}
