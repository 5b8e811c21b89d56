using Avalonia.Controls;
using Avalonia.Layout;

namespace Siru.Viewer.Shell;

/// <summary>The list of keys and of what the pointer does.</summary>
internal sealed class HelpSheet : Border
{
    private static readonly (string, string)[] Pointer =
    [
        ("Click", "Start an orbit, or go to a time"),
        ("Drag", "Pan, turn, or move a start"),
        ("", "In a diagram: move its parameters"),
        ("Shift+drag", "Pan, in a diagram too"),
        ("Wheel", "Zoom"),
        ("Shift+wheel", "Zoom the upright axis"),
        ("Right click", "Axes and layers of a panel"),
        ("", "On a slider: its diagrams"),
        ("", "On a start: remove its orbit"),
    ];

    public HelpSheet(Shortcuts shortcuts)
    {
        var groups = shortcuts.Groups
            .Select(group => Group(group.Title, group.Shortcuts.Select(shortcut => (shortcut.KeyText, shortcut.Name))))
            .Append(Group("Pointer", Pointer));
        var columns = Enumerable.Range(0, 3).Select(_ => new StackPanel { Spacing = 18 }).ToList();
        foreach (var group in groups)
        {
            columns.MinBy(column => column.Children.Cast<StackPanel>().Sum(each => each.Children.Count))!.Children.Add(group);
        }

        var sheet = new StackPanel { Orientation = Orientation.Horizontal, Spacing = 30 };
        sheet.Children.AddRange(columns);
        Child = new Viewbox { Child = sheet, StretchDirection = Avalonia.Media.StretchDirection.DownOnly };
        (HorizontalAlignment, VerticalAlignment, Padding, Margin) =
            (HorizontalAlignment.Center, VerticalAlignment.Center, new(28, 22), new(20));
        Classes.Add("card");
    }

    private static StackPanel Group(string title, IEnumerable<(string Key, string Meaning)> rows)
    {
        var group = new StackPanel { Spacing = 6, Children = { Widgets.Text(title, "heading") } };
        group.Children.AddRange(
            rows.Select(row => Widgets.Row("124,*", Widgets.Text(row.Key, "symbol"), Widgets.Text(row.Meaning))));
        return group;
    }
}
