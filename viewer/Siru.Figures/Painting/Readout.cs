using System.Drawing;
using System.Numerics;
using Siru.Figures.Description;

namespace Siru.Figures.Painting;

/// <summary>The values under the pointer.</summary>
internal static class Readout
{
    private const int MostRows = 12;

    /// <summary>
    /// Shows a moment in a plot: as a line across time curves, and as a ring on every curve that has reached it.
    /// </summary>
    public static void MarkTime(Pen pen, PlotFrame frame, double time)
    {
        if (frame.Plot.IsTimeSeries && frame.X.Range.Contains(time))
        {
            float x = (float)frame.X.Place(time);
            pen.Rule(new(x, frame.Area.Top), new(x, frame.Area.Bottom), pen.Theme.Muted.Faded(0.7f));
        }

        foreach (var line in frame.Plot.Marks.OfType<Line>().Where(line => line.Label.Length > 0 || !line.Times.IsEmpty))
        {
            if (IndexAt(line, frame.Plot.IsTimeSeries ? line.X : line.Times, time) is { } index
                && frame.Place(Samples.At(line.X.Span, index), Samples.At(line.Y.Span, index)) is var at
                && frame.Area.Grown(1).Holds(at))
            {
                pen.Symbols([at], Symbol.Ring, 5.5f, pen.Theme[line.Ink]);
            }
        }
    }

    /// <summary>Where a line is at a time, if it has been drawn that far.</summary>
    public static double? IndexAt(Line line, ReadOnlyMemory<double> times, double time) =>
        !times.IsEmpty && Interval.Between(times.Span[0], times.Span[^1]).Contains(time)
            && Samples.IndexOf(times.Span, time) is var index && index <= line.End ? index : null;

    /// <summary>What is to be read at a point of a plot: a name, a value and a colour for each row.</summary>
    public static List<(string Name, string Value, Ink Ink)> Rows(PlotFrame frame, Vector2 pointer)
    {
        var plot = frame.Plot;
        double x = frame.X.Value(pointer.X), y = frame.Y.Value(pointer.Y);
        var own = plot.Read?.Invoke(x, y).Take(MostRows);
        if (!plot.IsTimeSeries)
        {
            return [.. own ?? [(plot.X.Name, Fine(x, frame.X), plot.X.Ink), (plot.Y.Name, Fine(y, frame.Y), plot.Y.Ink)]];
        }

        List<(string, string, Ink)> rows =
            [plot.X.Origin is null ? ("t", Fine(x, frame.X), Ink.Muted) : (Numerals.Moment(x, plot.X.Origin), "", Ink.Muted)];
        foreach (var mark in plot.Marks.Where(mark => mark.Label.Length > 0).DistinctBy(mark => mark.Label).Take(MostRows))
        {
            string? value = mark switch
            {
                Line line when IndexAt(line, line.X, x) is { } index => Fine(Samples.At(line.Y.Span, index), frame.Y),
                Series series and not Line when Nearest(series.X.Span) is { } index => Fine(series.Y.Span[index], frame.Y),
                Band band when Nearest(band.X.Span) is { } index =>
                    $"{Numerals.Short(band.Low.Span[index])} to {Numerals.Short(band.High.Span[index])}",
                _ => null,
            };
            if (value is not null)
            {
                rows.Add((mark.Label, value, mark.Ink with { Opacity = 1 }));
            }
        }

        return [.. rows, .. own ?? []];

        int? Nearest(ReadOnlySpan<double> times)
        {
            int index = (int)Math.Round(Samples.IndexOf(times, x));
            return index >= 0 && Math.Abs(frame.X.Place(times[index]) - pointer.X) < 10 ? index : null;
        }
    }

    public static void Paint(Pen pen, PlotFrame frame, Vector2 pointer, RectangleF bounds)
    {
        const float Padding = 10, Offset = 18;
        var typeface = Typeface.Label;
        var rows = Rows(frame, pointer);
        if (rows.Count == 0)
        {
            return;
        }

        float width = rows.Max(row => Math.Min(260, typeface.Measure(row.Name)) + typeface.Measure(row.Value)) + 2 * Padding + 14;
        width = 12 * MathF.Ceiling(width / 12);
        float height = rows.Count * typeface.LineHeight + Padding;
        var box = new RectangleF(
            pointer.X + Offset + width < bounds.Right ? pointer.X + Offset : pointer.X - Offset - width,
            Math.Min(pointer.Y + Offset, bounds.Bottom - height - 4), width, height);
        pen.RoundedBox(box, 6, pen.Theme.Background.Faded(0.93f), pen.Theme.Grid);
        foreach (var (index, (name, value, ink)) in rows.Index())
        {
            float y = box.Top + Padding / 2 + (index + 0.5f) * typeface.LineHeight;
            pen.Write(typeface.Shorten(name, 260), new(box.Left + Padding, y), typeface, pen.Theme[ink]);
            pen.Write(value, new(box.Right - Padding, y), typeface, pen.Theme.Text, 1);
        }
    }

    /// <summary>A value with enough digits to tell it from its neighbours on a scale.</summary>
    private static string Fine(double value, Scale scale)
    {
        double shared = scale.IsLog || !double.IsFinite(value) ? 0 : Math.Log10(Math.Abs(value) / scale.Range.Length);
        return Numerals.Short(value, 4 + (int)Math.Clamp(shared, 0, 10));
    }
}
