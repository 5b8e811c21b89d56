using System.Globalization;
using Avalonia;
using Avalonia.Controls;
using Avalonia.Controls.Documents;
using Avalonia.Input;
using Avalonia.Media;
using Siru.Documents.Controls;
using Siru.Figures.Description;

namespace Siru.Viewer.Shell;

/// <summary>Paints the cells of a matrix that are in view, under their names and tinted by size.</summary>
internal sealed class CellGrid : Control
{
    private const double RowHeight = 23, NarrowestColumn = 46, WidestName = 84, TypeSize = 12.5;
    private const int MostRows = 8;

    private Cells _cells;
    private double _largest;
    private double _nameWidth;

    public CellGrid(Cells cells)
    {
        _cells = cells;
        (ClipToBounds, Cursor) = (true, new(StandardCursorType.Ibeam));
        ActualThemeVariantChanged += (_, _) => InvalidateVisual();
    }

    /// <summary>The first column and row in view.</summary>
    public PixelPoint Corner
    {
        get => new(
            Math.Clamp(field.X, 0, _cells.Columns.Count - Shown.Width),
            Math.Clamp(field.Y, 0, _cells.Rows.Count - Shown.Height));
        set
        {
            field = value;
            InvalidateVisual();
        }
    }

    /// <summary>How many columns and rows are in view.</summary>
    public PixelSize Shown => new(
        Math.Clamp((int)((Bounds.Width - _nameWidth) / NarrowestColumn), 1, _cells.Columns.Count),
        Math.Min(MostRows, _cells.Rows.Count));

    private double Top => _cells.Columns is [""] ? 0 : RowHeight - 3;

    private double ColumnWidth => Math.Max(1, Bounds.Width - _nameWidth) / Shown.Width;

    public void Show(Cells cells)
    {
        _cells = cells;
        _largest = cells.Values.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();
        string longest = cells.Rows.MaxBy(name => name.Length)!;
        _nameWidth = longest.Length == 0 ? 0 : Math.Min(WidestName, Words(longest, null, WidestName).Width + 10);
        Height = Top + Shown.Height * RowHeight;
        InvalidateVisual();
    }

    public int? CellAt(Point at) => at.X < _nameWidth || at.Y < Top ? null
        : (Corner.Y + Math.Min(Shown.Height - 1, (int)((at.Y - Top) / RowHeight))) * _cells.Columns.Count
            + Corner.X + Math.Min(Shown.Width - 1, (int)((at.X - _nameWidth) / ColumnWidth));

    public Rect BoxOf(int cell) => new(
        _nameWidth + (cell % _cells.Columns.Count - Corner.X) * ColumnWidth,
        Top + (cell / _cells.Columns.Count - Corner.Y) * RowHeight, ColumnWidth, RowHeight);

    public void ScrollTo(int cell)
    {
        var (row, column) = Math.DivRem(cell, _cells.Columns.Count);
        Corner = new(Math.Clamp(Corner.X, column - Shown.Width + 1, column), Math.Clamp(Corner.Y, row - Shown.Height + 1, row));
    }

    public override void Render(DrawingContext context)
    {
        var (muted, ink) = (Brush("Muted"), Brush("Ink"));
        context.FillRectangle(Brushes.Transparent, new(Bounds.Size));
        foreach (int row in Enumerable.Range(Corner.Y, Shown.Height))
        {
            foreach (int column in Enumerable.Range(Corner.X, Shown.Width))
            {
                int cell = row * _cells.Columns.Count + column;
                var (box, value) = (BoxOf(cell).Deflate(1), _cells.Values[cell]);
                double size = _largest > 0 && double.IsFinite(value) ? Math.Abs(value) / _largest : 0;
                var tint = new SolidColorBrush(Brush(value < 0 ? "Alarm" : "Accent")?.Color ?? default, 0.5 * size);
                context.DrawRectangle(Brush("Field"), null, box, 3, 3);
                context.DrawRectangle(tint, _cells.IsSet(cell) ? new Pen(ink, 1.2) : null, box, 3, 3);
                Write(Numerals.Short(value, box.Width > 80 ? 5 : 3), box, ink);
                if (row == Corner.Y && Top > 0)
                {
                    Write(_cells.Columns[column], new(box.X, 0, box.Width, Top), muted);
                }

                if (column == Corner.X && _nameWidth > 0)
                {
                    var name = Words(_cells.Rows[row], muted, _nameWidth - 4);
                    context.DrawText(name, new(0, box.Center.Y - name.Height / 2));
                }
            }
        }

        void Write(string text, Rect box, IBrush? brush)
        {
            // A number that is cut short would be another number, so it shrinks.
            var words = Words(text, brush, double.PositiveInfinity);
            words.SetFontSize(TypeSize * Math.Clamp(box.Width / (words.Width + 2), 0.6, 1));
            words.MaxTextWidth = box.Width + 2;
            context.DrawText(words, box.Center - new Point(words.Width, words.Height) / 2);
        }
    }

    private ISolidColorBrush? Brush(string name) => this.FindResource(name) as ISolidColorBrush;

    private FormattedText Words(string text, IBrush? brush, double width) => new(
        text, CultureInfo.InvariantCulture, FlowDirection.LeftToRight, new(TextElement.GetFontFamily(this)), TypeSize, brush)
    {
        MaxTextWidth = width,
        MaxLineCount = 1,
        Trimming = TextTrimming.CharacterEllipsis,
    };
}
