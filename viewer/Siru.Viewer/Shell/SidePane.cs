using Avalonia.Automation;
using Avalonia.Controls;
using Avalonia.Media;
using Siru.Documents.Sessions;

namespace Siru.Viewer.Shell;

/// <summary>The side of the window: the menus, the picker of models, and either the controls or the editor.</summary>
internal sealed class SidePane : Border
{
    public const double ControlsWidth = 272;

    private const double EditorWidth = 520;

    /// <summary>How much larger the editor and its sliders are in a presentation.</summary>
    private const double HallScale = 1.6;

    private readonly Session _session;
    private readonly TextBlock _model = Widgets.Text("", "symbol");
    private readonly Button _edit;
    private readonly Button _save;
    private readonly ControlsPane _controls;
    private readonly ScrollViewer _scroller;
    private readonly ContentControl _body = new();
    private readonly ControlsPane _sliders;
    private readonly ScrollViewer _sliderScroller;
    private readonly ScaleTransform _enlargement = new();
    private EditorPane? _editor;
    private LayoutTransformControl? _editing;

    public SidePane(Session session, Shortcuts shortcuts)
    {
        _session = session;
        _controls = new(() => session.Dialogs.AskToOpenAsync("Open a table")) { Margin = new(14, 0, 14, 12) };
        _scroller = new() { Content = _controls };
        _sliders = new(() => session.Dialogs.AskToOpenAsync("Open a table")) { Margin = new(14, 0, 14, 8) };
        _sliderScroller = new() { Content = _sliders };
        _edit = Widgets.Button("Edit", () => Edit(!IsEditing), "Edit the model (Ctrl+E)", "action");
        _save = Widgets.Button("Save", shortcuts.Save.Run, "There are unsaved changes (Ctrl+S)", "unsaved");
        var menus = Widgets.Row(
            "*,Auto,Auto,Auto",
            Widgets.Text("Siru", "brand"),
            _save,
            Widgets.Dropdown(Widgets.Text("Gallery"), shortcuts.GalleryMenu, "quiet"),
            Widgets.Dropdown(Widgets.Text("File"), shortcuts.FileMenu, "quiet"));
        var picker = Widgets.Row("*,58", Widgets.Dropdown(_model, shortcuts.ModelMenu), _edit);
        AutomationProperties.SetName(picker.Children[0], "Model");
        AutomationProperties.SetName(menus.Children[^1], "File");
        Child = new DockPanel
        {
            Children = { menus.Docked(Dock.Top, new(14, 10, 8, 8)), picker.Docked(Dock.Top, new(14, 0, 14, 5)), _body },
        };
        _body.SizeChanged += (_, _) => ShareHeight();
        Classes.Add("side");
    }

    public bool IsEditing { get; private set; }

    public void Edit(bool isEditing)
    {
        IsEditing = isEditing;
        IsVisible |= isEditing;
        Refresh();
        UpdateLayout();
        _ = IsEditing ? _editor!.Text.TextArea.Focus() : (TopLevel.GetTopLevel(this) as MainWindow)?.Figure.Focus();
    }

    public void Refresh()
    {
        var workspace = _session.Workspace;
        IsEditing &= workspace.Editor is not null;
        _model.Text = workspace.Name;
        _save.IsVisible = _session.Document.IsUnsaved;
        (_edit.Content, _edit.IsEnabled) = (IsEditing ? "Done" : "Edit", workspace.Editor is not null);
        Width = IsEditing ? EditorWidth : ControlsWidth;
        if (IsEditing)
        {
            _editor ??= new();
            _body.Content = _editing ??= new()
            {
                Child = new DockPanel { Children = { _sliderScroller.Docked(Dock.Bottom), _editor } },
                LayoutTransform = _enlargement,
            };
            _enlargement.ScaleX = _enlargement.ScaleY = _session.Look.IsPresenting ? HallScale : 1;
            _editor.Show(workspace.Editor!, _session.Look.Theme);
            _sliders.Show([.. workspace.Controls().Where(section => section.StaysBesideEditor)]);
            ShareHeight();
        }
        else
        {
            _body.Content = _scroller;
            _controls.Show(workspace.Controls());
        }
    }

    /// <summary>The sliders take what they need of the editor's height, but never most of it.</summary>
    private void ShareHeight() => _sliderScroller.MaxHeight = 0.42 * _body.Bounds.Height / _enlargement.ScaleY;
}
