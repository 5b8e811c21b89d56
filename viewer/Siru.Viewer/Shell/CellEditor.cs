using Avalonia;
using Avalonia.Automation;
using Avalonia.Controls;
using Avalonia.Controls.Primitives;
using Avalonia.Input;
using Avalonia.Interactivity;
using Avalonia.Layout;
using Siru.Documents.Controls;

namespace Siru.Viewer.Shell;

/// <summary>A matrix to edit: its name, its grid with scroll bars, and one box that goes to the cell that is typed in.</summary>
internal sealed class CellEditor : StackPanel
{
    private readonly TextBlock _hint = Widgets.Text("", "muted");
    private readonly TextBox _box = new() { Classes = { "typed", "cell" }, IsVisible = false };
    private readonly ScrollBar _across = Bar(Orientation.Horizontal);
    private readonly ScrollBar _down = Bar(Orientation.Vertical);
    private readonly Button _reset;
    private Cells _cells;
    private (int Cell, string Text)? _typing;

    public CellEditor(Cells cells)
    {
        (_cells, Grid) = (cells, new(cells));
        _reset = Widgets.Button(Widgets.Text("Reset", "muted"), () => _cells.Reset?.Invoke());
        _reset.Padding = new(6, 2);
        AutomationProperties.SetName(_reset, $"Reset {cells.Name}");
        var heading = Widgets.Row("Auto,*,Auto", Widgets.Text(cells.Name, "symbol"), _hint, _reset);
        heading.MinHeight = 24;
        var sheet = new Panel { Children = { Grid, new Canvas { Children = { _box } } } };
        Children.AddRange(
            [heading, new DockPanel { Children = { _across.Docked(Dock.Bottom), _down.Docked(Dock.Right), sheet } }]);

        _across.Scroll += (_, _) => ScrollTo((int)Math.Round(_across.Value), Grid.Corner.Y);
        _down.Scroll += (_, _) => ScrollTo(Grid.Corner.X, (int)Math.Round(_down.Value));
        Grid.SizeChanged += (_, _) => ShowBars();
        Grid.PointerWheelChanged += OnWheel;
        Grid.PointerPressed += (_, e) =>
        {
            e.Handled = true;
            if (Grid.CellAt(e.GetPosition(Grid)) is { } cell && Commit())
            {
                Open(cell);
            }
        };
        _box.AddHandler(KeyDownEvent, OnKey, RoutingStrategies.Tunnel);
        _box.LostFocus += (_, _) =>
        {
            Commit();
            Close();
        };
    }

    public CellGrid Grid { get; }

    public void Show(Cells cells)
    {
        if (cells.Values.Count != _cells.Values.Count)
        {
            Close();
        }

        _cells = cells;
        (_hint.Text, _reset.IsVisible) = (cells.Hint, cells.Reset is not null);
        ToolTip.SetTip(_hint, cells.Hint.Length > 0 ? cells.Hint : null);
        Grid.Show(cells);
        ShowBars();
    }

    private static ScrollBar Bar(Orientation orientation) =>
        new() { Orientation = orientation, SmallChange = 1, Focusable = false };

    private void ShowBars()
    {
        Set(_across, _cells.Columns.Count, Grid.Shown.Width, Grid.Corner.X);
        Set(_down, _cells.Rows.Count, Grid.Shown.Height, Grid.Corner.Y);

        static void Set(ScrollBar bar, int count, int shown, int first) =>
            (bar.Maximum, bar.ViewportSize, bar.LargeChange, bar.Value, bar.Visibility) =
            (count - shown, shown, shown, first, count > shown ? ScrollBarVisibility.Visible : ScrollBarVisibility.Hidden);
    }

    private void ScrollTo(int column, int row)
    {
        if (_typing is not null)
        {
            Leave();
        }

        Grid.Corner = new(column, row);
    }

    /// <summary>At the grid's end the wheel is left to the side, which scrolls on.</summary>
    private void OnWheel(object? sender, PointerWheelEventArgs e)
    {
        var (before, turn) = (Grid.Corner, e.KeyModifiers.HasFlag(KeyModifiers.Shift) ? new(e.Delta.Y, 0) : e.Delta);
        ScrollTo(before.X - Math.Sign(turn.X), before.Y - 2 * Math.Sign(turn.Y));
        ShowBars();
        e.Handled = Grid.Corner != before;
    }

    private void OnKey(object? sender, KeyEventArgs e)
    {
        int step = e.Key switch
        {
            Key.Tab => e.KeyModifiers.HasFlag(KeyModifiers.Shift) ? -1 : 1,
            Key.Down => _cells.Columns.Count,
            Key.Up => -_cells.Columns.Count,
            _ => 0,
        };
        e.Handled = step != 0 || e.Key is Key.Enter or Key.Escape;
        if (e.Key == Key.Escape)
        {
            _typing = null;
        }

        if (e.Handled && Commit())
        {
            if (step != 0 && _typing?.Cell + step is >= 0 and var next && next < _cells.Values.Count)
            {
                Open(next);
            }
            else
            {
                Leave();
            }
        }
    }

    private void Open(int cell)
    {
        Grid.ScrollTo(cell);
        ShowBars();
        var place = Grid.BoxOf(cell);
        _typing = (cell, _box.Text = _cells.EntryOf(cell).Text);
        (_box.Width, _box.IsVisible) = (Math.Max(place.Width, 72), true);
        Canvas.SetLeft(_box, Math.Max(0, place.Right - _box.Width));
        Canvas.SetTop(_box, place.Y);
        _box.Focus();
        _box.SelectAll();
    }

    /// <summary>False if what was typed is refused. A cell that was only visited keeps all its digits.</summary>
    private bool Commit()
    {
        bool isGood = true;
        if (_typing is var (cell, text) && _box.Text != text && (isGood = _cells.EntryOf(cell).Enter(_box.Text ?? "")))
        {
            _typing = (cell, _box.Text ?? "");
        }

        _box.Classes.Set("refused", !isGood);
        return isGood;
    }

    private void Leave() => (TopLevel.GetTopLevel(this) as MainWindow)?.Figure.Focus();

    private void Close() => (_typing, _box.IsVisible) = (null, false);
}
