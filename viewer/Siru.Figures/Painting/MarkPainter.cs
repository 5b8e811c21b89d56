using System.Drawing;
using System.Numerics;
using System.Runtime.InteropServices;
using Siru.Figures.Description;

namespace Siru.Figures.Painting;

/// <summary>Paints the marks of a plot.</summary>
internal sealed class MarkPainter(Pen pen, PlotFrame frame)
{
    private const int TailPieces = 24;
    private const float ArrowSpacing = 260;

    private readonly RectangleF _area = frame.Area;
    private readonly Labels _labels = new(pen, frame.Area);

    public void Paint()
    {
        var marks = frame.Plot.Marks;
        pen.Canvas.Clip(_area.Grown(2));
        foreach (var mark in marks)
        {
            var colour = pen.Theme[mark.Ink];
            switch (mark)
            {
                case Line line: PaintLine(Uncovered(line), colour); break;
                case Band band: PaintBand(band, colour); break;
                case Bars bars: PaintBars(bars, colour); break;
                case Raster raster: PaintRaster(raster); break;
                case PaintedMark own:
                    own.Paint(pen, frame); break;
                case Marker marker: PaintMarker(marker, colour); break;
                case Points points when !StandsOut(points): PaintPoints(points, colour); break;
            }
        }

        // These may stand on an axis, and are not to be cut in half by it.
        pen.Canvas.Clip(null);
        foreach (var mark in marks)
        {
            var colour = pen.Theme[mark.Ink];
            switch (mark)
            {
                case Points points when StandsOut(points):
                    PaintPoints(points, colour);
                    break;
                case Handle { IsProminent: true } handle when frame.Visible(handle.X, handle.Y) is { } at:
                    // A rim in the ground's colour sets it off from any colour of a heat map.
                    pen.Canvas.Discs([at], 11, pen.Theme.Surface);
                    pen.Symbols([at], Symbol.Target, 9, colour);
                    _labels.Reserve(new RectangleF(at.X, at.Y, 0, 0).Grown(6));
                    break;
                case Handle handle when frame.Visible(handle.X, handle.Y) is { } at:
                    pen.Symbols([at], Symbol.Ring, 5.5f, colour);
                    break;
                case Line { HasHead: true } line when VisibleEnd(line) is { } at:
                    pen.Head(at, colour, line.Width);
                    break;
            }
        }

        foreach (var marker in marks.OfType<Marker>().Where(marker => marker.Text.Length > 0))
        {
            Caption(marker);
        }

        CurveMap? curves = null;
        foreach (var note in marks.OfType<Note>().OrderBy(note => !note.NamesRegion))
        {
            switch (frame.Visible(note.X, note.Y))
            {
                case { } at when note.NamesRegion:
                    _labels.Write(note.Text, Typeface.Tick, pen.Theme[note.Ink], backed: false, at);
                    break;
                case { } at:
                    _labels.WriteBeside(
                        note.Text, at, pen.Theme[note.Ink], curves ??= new(frame), note.IsProminent ? Typeface.Label : null);
                    break;
            }
        }

        if (frame.Plot.Status is { Length: > 0 } status)
        {
            var inset = Labels.SizeOf(status, Typeface.Tick) / 2 + new Vector2(6);
            _labels.Write(
                status, Typeface.Tick, pen.Theme.Muted, backed: true,
                new Vector2(_area.Left, _area.Top) + inset, new Vector2(_area.Right, _area.Bottom) - inset);
        }
    }

    private static bool StandsOut(Points points) => points.Radius > 5;

    private Vector2? VisibleEnd(Line line) => frame.Visible(Samples.At(line.X.Span, line.End), Samples.At(line.Y.Span, line.End));

    /// <summary>A time curve that a later one would hide from end to end is drawn wider, to show on both sides.</summary>
    private Line Uncovered(Line line)
    {
        var cover = !frame.Plot.IsTimeSeries || !IsPlain(line) ? null : frame.Plot.Marks.OfType<Line>()
            .SkipWhile(other => !ReferenceEquals(other, line))
            .FirstOrDefault(other => other.Ink != line.Ink && IsPlain(other) && Coincide(line, other));
        return cover is null ? line : line with { Width = Uncovered(cover).Width + 5 };

        static bool IsPlain(Line line) => line is { Dash: Dash.Solid, Ink.Opacity: 1, X.Length: > 1 };
    }

    private bool Coincide(Line a, Line b)
    {
        const int Probes = 48;
        var (low, high) = (float.PositiveInfinity, float.NegativeInfinity);
        for (int probe = 0; probe <= Probes; probe++)
        {
            Vector2 here = At(a, probe), there = At(b, probe);
            if (!(Vector2.Distance(here, there) < 2))
            {
                return false;
            }

            (low, high) = (Math.Min(low, here.Y), Math.Max(high, here.Y));
        }

        // Curves that are merely too small for the axis would pile up into a bar.
        return high - low > 4;

        Vector2 At(Line line, int probe)
        {
            int index = (int)((line.X.Length - 1L) * probe / Probes);
            return frame.Place(line.X.Span[index], line.Y.Span[index]);
        }
    }

    private void PaintLine(Line line, Rgba colour)
    {
        double end = line.End;
        if (end < 0)
        {
            return;
        }

        var shade = colour;
        float width = line.Width, untilArrow = Math.Min(ArrowSpacing / 4, 0.7f * StraightLength(line));
        int arrowsLeft = line.Direction == 0 ? 0 : 3;
        var tracer = new Tracer(_area.Grown(8), pen.Tolerance, run =>
        {
            pen.Stroke(run, width, shade, line.Dash);
            for (int i = 1; i < run.Length && arrowsLeft > 0; i++)
            {
                float length = Vector2.Distance(run[i - 1], run[i]);
                for (untilArrow -= length; untilArrow < 0 && arrowsLeft > 0; untilArrow += ArrowSpacing, arrowsLeft--)
                {
                    var along = (run[i] - run[i - 1]) / length;
                    pen.Arrowhead(run[i] + along * (untilArrow + 6 * line.Direction), along * line.Direction, 13, shade);
                }
            }
        });

        ReadOnlySpan<double> xs = line.X.Span, ys = line.Y.Span;
        var (x, y) = (frame.X, frame.Y);
        int next = 0;
        for (int piece = line.Tail > 0 ? TailPieces : 0; piece >= 0; piece--)
        {
            if (line.Tail > 0)
            {
                float age = piece / (float)TailPieces;
                (shade, width) = (pen.Theme.Aged(line, age), Math.Max(2, line.Width * (1.15f - 0.5f * age)));
            }

            for (double last = end - (double)piece * line.Tail / TailPieces; next <= last; next++)
            {
                tracer.Add(x.Place(xs[next]), y.Place(ys[next]));
            }

            if (piece == 0)
            {
                tracer.Add(x.Place(Samples.At(xs, end)), y.Place(Samples.At(ys, end)));
            }

            tracer.Flush();
        }
    }

    private float StraightLength(Line line) => line.X.Length != 2 ? float.PositiveInfinity
        : Vector2.Distance(frame.Place(line.X.Span[0], line.Y.Span[0]), frame.Place(line.X.Span[1], line.Y.Span[1]));

    private void PaintBand(Band band, Rgba colour)
    {
        List<Vector2> low = [], high = [];
        for (int i = 0; i <= band.X.Length; i++)
        {
            var (bottom, top) = i < band.X.Length
                ? (Grounded(band.X.Span[i], band.Low.Span[i]), Grounded(band.X.Span[i], band.High.Span[i]))
                : (Vector2.NaN, Vector2.NaN);
            if (!float.IsNaN(Vector2.Sum(bottom + top)))
            {
                low.Add(bottom);
                high.Add(top);
            }
            else if (low.Count > 0)
            {
                pen.Canvas.FillBetween(CollectionsMarshal.AsSpan(low), CollectionsMarshal.AsSpan(high), colour);
                low.Clear();
                high.Clear();
            }
        }
    }

    /// <summary>A place for the edge of an area, which on a logarithmic axis reaches the floor at zero and below.</summary>
    private Vector2 Grounded(double x, double y) => frame.Place(x, frame.Y.IsLog ? Math.Max(y, frame.Y.Range.Low / 2) : y);

    private void PaintBars(Bars bars, Rgba colour)
    {
        for (int i = 0; i < bars.X.Length; i++)
        {
            var top = Grounded(bars.X.Span[i] - bars.Width / 2, bars.Y.Span[i]);
            var foot = Grounded(bars.X.Span[i] + bars.Width / 2, 0);
            if (!float.IsNaN(Vector2.Sum(top + foot)) && foot.X >= _area.Left && top.X <= _area.Right)
            {
                float width = Math.Max(foot.X - top.X, 1 / pen.Canvas.Scale);
                pen.Rectangle(new(top.X, Math.Min(top.Y, foot.Y), width, Math.Abs(foot.Y - top.Y)), colour);
                if (bars.HasValues)
                {
                    // What is too small to see is not worth its digits.
                    double value = bars.Y.Span[i];
                    bool isTiny = !frame.Y.IsLog && value != 0 && Math.Abs(value) < 1e-4 * frame.Y.Range.Length;
                    string text = isTiny ? "≈0" : Numerals.Short(value, 2);
                    Vector2 end = new(top.X + width / 2, top.Y), outward = new(0, value < 0 ? 11 : -11);
                    _ = _labels.Write(text, Typeface.Tick, pen.Theme.Text, backed: false, end + outward, end + 3 * outward)
                        || _labels.Write(text, Typeface.Tick, pen.Theme.Text, backed: true, end - 1.2f * outward);
                }
            }
        }
    }

    private void PaintRaster(Raster raster)
    {
        var shown = RectangleF.Intersect(_area, Box(raster.Revealed ?? raster.X));
        if (shown is { Width: > 0, Height: > 0 })
        {
            pen.Canvas.Clip(shown);
            pen.Canvas.Draw(raster.Picture, Box(raster.X));
            pen.Canvas.Clip(_area.Grown(2));
        }

        RectangleF Box(Interval across)
        {
            Vector2 from = frame.Place(across.Low, raster.Y.High), to = frame.Place(across.High, raster.Y.Low);
            return RectangleF.FromLTRB(from.X, from.Y, to.X, to.Y);
        }
    }

    private void PaintPoints(Points points, Rgba colour)
    {
        var centres = new List<Vector2>(points.X.Length);
        for (int i = 0; i < points.X.Length; i++)
        {
            if (frame.Visible(points.X.Span[i], points.Y.Span[i]) is { } at)
            {
                centres.Add(at);
                if (StandsOut(points))
                {
                    _labels.Reserve(new RectangleF(at.X, at.Y, 0, 0).Grown(points.Radius));
                }
            }
        }

        pen.Symbols(CollectionsMarshal.AsSpan(centres), points.Symbol, points.Radius, colour);
    }

    private void PaintMarker(Marker marker, Rgba colour)
    {
        if (Ends(marker) is var (from, to))
        {
            pen.Stroke([from, to], 1.6f, colour, marker.Dash);
            if (marker.Moved is not null)
            {
                var along = Vector2.Normalize(to - from);
                pen.Arrowhead(from + along * 12, along, 14, colour with { A = 255 });
            }
        }
    }

    private (Vector2 From, Vector2 To)? Ends(Marker marker)
    {
        var at = frame.Place(marker.Value, marker.Value);
        return !(marker.IsHorizontal ? frame.Y : frame.X).Range.Contains(marker.Value) ? null
            : marker.IsHorizontal ? (new(_area.Right, at.Y), new(_area.Left, at.Y))
            : (new(at.X, _area.Top), new(at.X, _area.Bottom));
    }

    private void Caption(Marker marker)
    {
        if (Ends(marker) is var (start, _))
        {
            var size = Labels.SizeOf(marker.Text, Typeface.Tick);
            var centres =
                from step in Enumerable.Range(0, 5)
                from side in (int[])[1, -1]
                select marker.IsHorizontal
                    ? new Vector2(-(step + 0.5f) * (size.X + 4), -side * (size.Y / 2 + 3))
                    : new Vector2(side * (size.X / 2 + 6), (step + 0.6f) * (size.Y + 2));
            _labels.Write(marker.Text, Typeface.Tick, pen.Theme[marker.Ink] with { A = 255 }, backed: true,
                centres.Select(offset => start + offset));
        }
    }
}
