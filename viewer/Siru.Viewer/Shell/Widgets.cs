using Avalonia;
using Avalonia.Automation;
using Avalonia.Controls;
using Avalonia.Controls.Primitives;
using Avalonia.Layout;
using Avalonia.Media;
using Siru.Figures.Description;
using Shape = Avalonia.Controls.Shapes.Path;

namespace Siru.Viewer.Shell;

/// <summary>The small parts that the window is built of. Their looks are in App.axaml.</summary>
internal static class Widgets
{
    public static TextBlock Text(string text, string style = "plain") => new() { Text = text, Classes = { style } };

    public static Shape Icon(string outline) => new() { Data = Geometry.Parse(outline), Classes = { "icon" } };

    public static Button Button(object content, Action? click = null, string? tip = null, string style = "quiet")
    {
        var button = new Button { Content = content, Classes = { style } };
        button.Click += (_, _) => click?.Invoke();
        ToolTip.SetTip(button, tip);
        AutomationProperties.SetName(button, tip ?? content as string);
        return button;
    }

    /// <summary>A button with a chevron, which opens a menu made at that moment.</summary>
    public static Button Dropdown(TextBlock label, Func<IReadOnlyList<Choice>> choices, string style = "field") =>
        Opener(label, () => Menu(choices()), style);

    public static Button Opener(TextBlock label, Func<FlyoutBase> flyout, string style = "field")
    {
        var button = Button(Row("*,Auto", label, Icon(Icons.Down)), style: style);
        button.Click += (_, _) => flyout().ShowAt(button);
        return button;
    }

    public static MenuFlyout Menu(IReadOnlyList<Choice> choices) =>
        new() { ItemsSource = choices.Select(Item).ToList(), Placement = PlacementMode.BottomEdgeAlignedLeft };

    /// <summary>Controls side by side, in columns such as "Auto,*".</summary>
    public static Grid Row(string columns, params IEnumerable<Control> cells)
    {
        var grid = new Grid { ColumnDefinitions = new(columns), ColumnSpacing = 6 };
        foreach (var (column, cell) in cells.Index())
        {
            Grid.SetColumn(cell, column);
            cell.VerticalAlignment = VerticalAlignment.Center;
            grid.Children.Add(cell);
        }

        return grid;
    }

    public static T Docked<T>(this T control, Dock side, Thickness margin = default)
        where T : Control
    {
        DockPanel.SetDock(control, side);
        control.Margin = margin;
        return control;
    }

    public static SolidColorBrush ToBrush(this Rgba colour) => new(new Color(colour.A, colour.R, colour.G, colour.B));

    private static Control Item(Choice choice)
    {
        if (choice.Text.Length == 0)
        {
            return new Separator();
        }

        // What follows a tab is a shortcut. As a plain string, a header would lose its underscores to access keys.
        string[] parts = choice.Text.Split('\t');
        var header = Row("*,Auto", new TextBlock { Text = parts[0] }, Text(parts.ElementAtOrDefault(1) ?? "", "muted"));
        header.ColumnSpacing = parts.Length > 1 ? 24 : 0;
        var item = new MenuItem
        {
            Header = header,
            Icon = choice.IsChosen == true ? Icon(Icons.Tick) : null,
            IsEnabled = choice.Choose is not null || choice.Children.Count > 0,
            ItemsSource = choice.Children.Select(Item).ToList(),
        };
        AutomationProperties.SetName(item, parts[0]);
        item.Click += (_, _) => choice.Choose?.Invoke();
        return item;
    }
}

/// <summary>Outlines in a square of 16.</summary>
internal static class Icons
{
    public const string Play = "M4.5,2.5 L13,8 L4.5,13.5 Z";
    public const string Pause = "M5,3 V13 M11,3 V13";
    public const string Replay = "M2.8,8.6 A5.3,5.3 0 1 0 4.4,4.2 L2.4,6 M2.2,2.4 V6.1 H5.9";
    public const string Down = "M4.5,6.5 L8,10 L11.5,6.5";
    public const string Left = "M10,4 L6,8 L10,12";
    public const string Right = "M6.5,4.5 L10,8 L6.5,11.5";
    public const string Next = "M6,4 L10,8 L6,12";
    public const string Plus = "M8,3 V13 M3,8 H13";
    public const string Tick = "M3,8.5 L6.5,12 L13,4.5";
    public const string Side = "M2,3 H14 V13 H2 Z M6.2,3 V13";
    public const string Contrast = "M8,2 A6,6 0 0 1 8,14 A6,6 0 0 1 8,2 V14 M8,5.5 H12.8 M8,8 H13.6 M8,10.5 H12.8";
    public const string Expand = "M2.5,6 V2.5 H6 M10,2.5 H13.5 V6 M13.5,10 V13.5 H10 M6,13.5 H2.5 V10";
    public const string Help = "M5,5.4 A3,2.9 0 1 1 9.3,8 C8.4,8.5 8,9 8,10.2 M8,13.2 V13.4";
}
