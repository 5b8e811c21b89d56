using System.Drawing;
using Siru.Figures.Description;

namespace Siru.Figures.Painting;

/// <summary>Paints a plot's header, axes and grid, and has its marks painted within them.</summary>
internal sealed class PlotPainter
{
    private const float NameRow = 22;

    /// <summary>With equal scales, a side that would be shorter than this shows more than its range.</summary>
    private const float ShortestSide = 150;

    private readonly Pen _pen;
    private readonly Plot _plot;
    private readonly RectangleF _box;
    private readonly Interval _x;
    private readonly Interval _y;
    private readonly List<Tick> _uprightTicks;
    private readonly bool _hasEqualScales;
    private readonly ColourBar? _colourBar;

    /// <summary>Paints the header at once, since the ticks depend on the height that it leaves.</summary>
    public PlotPainter(Pen pen, Plot plot, RectangleF box)
    {
        (_pen, _plot) = (pen, plot);
        var fitted = plot.Marks.Where(mark => mark.Fits).ToList();
        _x = plot.X.Fit(fitted.SelectMany(mark => mark.Along(0)), plot.IsTimeSeries ? 0 : 0.06);
        _y = plot.Y.Fit(fitted.SelectMany(mark => mark.Along(1)));
        _hasEqualScales = plot is { HasEqualScales: true, X.IsLog: false, Y.IsLog: false };

        // A plot that is narrower than its place stands in the middle, with its header.
        float spare = _hasEqualScales ? box.Width - (float)Math.Max(460, box.Height * _x.Length / _y.Length) : 0;
        box = spare > 0 ? box.Inset(spare / 2, 0, spare / 2, 0) : box;
        _box = box.Inset(0, Header.Paint(pen, box, plot.Title, plot.Y, plot.HasLegend ? plot.Marks : []), 0, 0);
        _uprightTicks = UprightTicks(_y, _box.Height - TickRow - NameRow);
        _colourBar = plot.Marks.OfType<Raster>().FirstOrDefault() is { } raster
            ? new(raster.Colours, _box.Height - TickRow - NameRow)
            : null;

        // In steps, so that the plot does not shiver as a slider changes the labels.
        Gutter = 14 * MathF.Ceiling(_uprightTicks.Select(tick => Typeface.Tick.Measure(tick.Text) + 9).Append(42).Max() / 14);
    }

    /// <summary>The width that the labels of the upright axis need.</summary>
    public float Gutter { get; }

    /// <summary>The width that it needs at its right.</summary>
    public float Margin => _colourBar?.Width ?? 6;

    private float TickRow => _plot.X.IsBare ? 4 : 26;

    /// <summary>Where the header ends.</summary>
    public float Top => _box.Top;

    public bool SharesTimeWith(PlotPainter other) =>
        _plot.IsTimeSeries && other._plot.IsTimeSeries && _plot.X.Name == other._plot.X.Name;

    public PlotFrame Paint(float gutter, float margin, float top, bool named)
    {
        var theme = _pen.Theme;
        named &= _plot.X.Name.Length > 0;
        var area = _box.Inset(gutter, top - Top, margin, TickRow + (named ? NameRow : 0));
        (area, var across, var up) = _hasEqualScales ? EquallyScaled(area) : (area, _x, _y);
        var frame = new PlotFrame(
            _plot, area, new(across, _plot.X.IsLog, area.Left, area.Right), new(up, _plot.Y.IsLog, area.Bottom, area.Top));
        _pen.Rectangle(area, theme.Surface);

        foreach (var tick in _hasEqualScales ? UprightTicks(up, area.Height) : _uprightTicks)
        {
            float y = (float)frame.Y.Place(tick.Value);
            _pen.Rule(new(area.Left, y), new(area.Right, y), GridColour(tick));
            _pen.Write(
                tick.Text, new(area.Left - 8, Math.Clamp(y, area.Top + 2, area.Bottom + 2)), Typeface.Tick, theme.Muted, 1);
        }

        foreach (var tick in Ticks.Choose(_plot.X, across, area.Width, LevelRoom))
        {
            float x = (float)frame.X.Place(tick.Value);
            _pen.Rule(new(x, area.Top), new(x, area.Bottom), _plot.IsTimeSeries ? theme.Grid : GridColour(tick));
            float inside = Math.Min(x, _box.Right + 8 - Typeface.Tick.Measure(tick.Text) / 2);
            _pen.Write(_plot.X.IsBare ? "" : tick.Text, new(inside, area.Bottom + 15), Typeface.Tick, theme.Muted, 0.5f);
        }

        var axisColour = theme.Grid.Toward(theme.Muted, 0.55f);
        _pen.Rule(new(area.Left, area.Bottom), new(area.Right, area.Bottom), axisColour);
        _pen.Rule(new(area.Left, area.Top), new(area.Left, area.Bottom), axisColour);
        if (named)
        {
            var (typeface, colour) = _plot.IsTimeSeries ? (Typeface.Label, theme.Muted) : (Typeface.Name, theme[_plot.X.Ink]);
            _pen.Write(typeface.Shorten(_plot.X.Name, area.Width), new(area.Centre.X, area.Bottom + TickRow + 11), typeface,
                colour, 0.5f);
        }

        new MarkPainter(_pen, frame).Paint();
        _colourBar?.Paint(_pen, area);
        return frame;

        Rgba GridColour(Tick tick) => tick.Value == 0 ? theme.Grid.Toward(theme.Muted, 0.3f) : theme.Grid;
    }

    private float LevelRoom(string text) =>
        _plot.X.Groups.Count > 0 ? Typeface.Tick.Measure(text) + 8 : Math.Max(52, Typeface.Tick.Measure(text) + 22);

    private List<Tick> UprightTicks(Interval range, float height) =>
        Ticks.Choose(_plot.Y, range, height, _ => _plot.Y.Groups.Count > 0 ? 16 : Math.Clamp(height / 6, 22, 48));

    private (RectangleF Area, Interval Across, Interval Up) EquallyScaled(RectangleF room)
    {
        double scale = Math.Min(room.Width / _x.Length, room.Height / _y.Length);
        var area = room with { Width = Side(_x, room.Width), Height = Side(_y, room.Height) };
        return (area, Filling(_x, area.Width), Filling(_y, area.Height));

        float Side(Interval range, float most) => Math.Min(most, (float)Math.Max(ShortestSide, scale * range.Length));

        Interval Filling(Interval range, float side) =>
            (side / scale - range.Length) / 2 is var more && more > 1e-3 * range.Length
                ? new(range.Low - more, range.High + more)
                : range;
    }
}
