using Avalonia;
using Avalonia.Automation;
using Avalonia.Controls;
using Siru.Documents.Controls;

namespace Siru.Viewer.Shell;

/// <summary>
/// Shows a workspace's sections. Widgets are made when their section is first open, and kept while their setting lasts.
/// </summary>
internal sealed class ControlsPane(Func<Task<string?>> askForFile) : StackPanel
{
    private readonly Dictionary<string, bool> _unfolded = [];
    private readonly Dictionary<object, Control> _headings = [];
    private Dictionary<object, SettingView> _views = [];
    private IReadOnlyList<Section> _sections = [];

    public void Show(IReadOnlyList<Section> sections)
    {
        _sections = sections;
        var views = new Dictionary<object, SettingView>();
        var controls = new List<Control>();
        foreach (var section in sections)
        {
            bool isOpen = section.Title.Length == 0 || _unfolded.GetValueOrDefault(section.Title, section.StartsOpen);
            if (section.Title.Length > 0)
            {
                controls.Add(Heading(section.Title, isOpen));
            }

            foreach (var setting in isOpen ? section.Settings : [])
            {
                object key = Enumerable.Range(0, int.MaxValue)
                    .Select(twin => (section.Title, setting.GetType(), setting.Name, twin))
                    .First(each => !views.ContainsKey(each));
                var view = views[key] = _views.GetValueOrDefault(key) ?? new(setting, askForFile);
                view.Control.Margin = new Thickness(0, setting is Dial or Switch ? 0 : 3);
                view.Show(setting);
                controls.Add(view.Control);
            }
        }

        // What stays is not taken out and put back, which would drop the pointer's hold on it.
        _views = views;
        Children.RemoveAll([.. Children.Except(controls)]);
        foreach (var (index, control) in controls.Index().Where(each => Children.ElementAtOrDefault(each.Index) != each.Item))
        {
            Children.Remove(control);
            Children.Insert(index, control);
        }
    }

    private Control Heading(string title, bool isOpen)
    {
        if (!_headings.TryGetValue(title, out var heading))
        {
            var row = Widgets.Row("*,Auto", Widgets.Text(title, "heading"), Widgets.Icon(Icons.Right));
            heading = _headings[title] = Widgets.Button(row, Fold, style: "fold");
            AutomationProperties.SetName(heading, title);
        }

        heading.Classes.Set("open", isOpen);
        return heading;

        void Fold()
        {
            _unfolded[title] = !_headings[title].Classes.Contains("open");
            Show(_sections);
        }
    }
}
