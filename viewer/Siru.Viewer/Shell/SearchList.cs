using System.Globalization;
using Avalonia.Automation;
using Avalonia.Controls;
using Avalonia.Input;
using Avalonia.Interactivity;
using Siru.Figures.Description;

namespace Siru.Viewer.Shell;

/// <summary>A list too long for a menu. Typing narrows it, the arrow keys move in it, and Enter or a click chooses.</summary>
internal sealed class SearchList : Flyout
{
    private readonly IReadOnlyList<Choice> _choices;
    private readonly TextBox _search = new() { PlaceholderText = "Type to search" };
    private readonly ListBox _list = new() { Height = 340, Background = null };
    private readonly TextBlock _none = Widgets.Text("Nothing matches.", "muted");

    public SearchList(IReadOnlyList<Choice> choices)
    {
        _choices = choices;
        AutomationProperties.SetName(_search, "Search");
        Placement = PlacementMode.BottomEdgeAlignedLeft;
        Content = new StackPanel { Width = 250, Spacing = 6, Children = { _search, _none, _list } };
        _search.TextChanged += (_, _) => Narrow();
        _search.AddHandler(InputElement.KeyDownEvent, OnKey, RoutingStrategies.Tunnel);
        _list.Tapped += (_, e) => Choose((e.Source as Control)?.DataContext as string);
        Opened += (_, _) => _search.Focus();
        Narrow();
    }

    private void Narrow()
    {
        const CompareOptions Loosely = CompareOptions.IgnoreCase | CompareOptions.IgnoreNonSpace;
        string[] typed = (_search.Text ?? "").Split([' ', ','], StringSplitOptions.RemoveEmptyEntries);

        // Word by word, since a table may call South Korea "Korea, South".
        var names = (
            from choice in _choices
            let places = Array.ConvertAll(
                typed, word => CultureInfo.InvariantCulture.CompareInfo.IndexOf(choice.Text, word, Loosely))
            where !places.Contains(-1)
            orderby !places.Contains(0)
            select choice.Text).ToList();
        _list.ItemsSource = names;
        _list.SelectedItem =
            typed.Length > 0 ? names.FirstOrDefault() : _choices.FirstOrDefault(choice => choice.IsChosen == true)?.Text;
        _none.IsVisible = names.Count == 0;
    }

    private void OnKey(object? sender, KeyEventArgs e)
    {
        e.Handled = e.Key is Key.Enter or Key.Up or Key.Down;
        if (e.Key == Key.Enter)
        {
            Choose(_list.SelectedItem as string);
        }
        else if (e.Handled && _list.ItemCount > 0)
        {
            _list.SelectedIndex = Math.Clamp(_list.SelectedIndex + (e.Key == Key.Down ? 1 : -1), 0, _list.ItemCount - 1);
        }
    }

    private void Choose(string? name)
    {
        if (_choices.FirstOrDefault(choice => choice.Text == name) is { } chosen)
        {
            Hide();
            chosen.Choose?.Invoke();
        }
    }
}
