using Avalonia.Automation;
using Avalonia.Controls;
using Avalonia.Input;
using Avalonia.Interactivity;
using Avalonia.Layout;
using Avalonia.Media;
using Avalonia.Threading;
using Siru.Documents.Scenes;
using Siru.Documents.Sessions;
using Siru.Documents.Workspaces;
using Siru.Figures.Painting;

namespace Siru.Viewer.Shell;

/// <summary>The scene's title and caption, typed where the figure shows them. Each letter goes to the scene at once.</summary>
internal sealed class HeadingEditor : LayoutTransformControl
{
    private readonly Session _session;
    private readonly FigureView _figure;
    private readonly TextBox _title = Box("Title", FigurePainter.TitleFace);
    private readonly TextBox _caption = Box("Caption", FigurePainter.CaptionFace);
    private Workspace? _workspace;

    public HeadingEditor(Session session, FigureView figure)
    {
        (_session, _figure, IsVisible, VerticalAlignment) = (session, figure, false, VerticalAlignment.Top);
        _caption.TextWrapping = TextWrapping.Wrap;
        Child = new Border
        {
            Child = new StackPanel { Children = { _title, _caption } },
            Classes = { "headings" },
            Padding = new(14, 11, 14, 4),
        };
        Bind(_title, (scene, text) => scene with { Title = text });
        Bind(_caption, (scene, text) => scene with { Caption = text.Length > 0 ? text : null });
        AddHandler(
            KeyDownEvent, (_, e) => e.Handled = e.Key is Key.Enter or Key.Escape && figure.Focus(), RoutingStrategies.Tunnel);
        LostFocus += (_, _) => Dispatcher.UIThread.Post(() => IsVisible &= IsKeyboardFocusWithin);
    }

    public void Open(bool atCaption)
    {
        _workspace = null;
        var scene = _session.Workspace.Scene;
        (_title.Text, _caption.Text) = (scene.Title ?? _session.Describe().Title, scene.Caption);
        (_workspace, IsVisible) = (_session.Workspace, true);
        LayoutTransform = new ScaleTransform(_figure.Surface.Magnification, _figure.Surface.Magnification);
        UpdateLayout();
        var box = atCaption ? _caption : _title;
        box.Focus();
        box.SelectAll();
    }

    private static TextBox Box(string name, Figures.Painting.Typeface face)
    {
        var box = new TextBox
        {
            Classes = { "heading" },
            PlaceholderText = name,
            FontSize = face.Size,
            FontWeight = face.IsBold ? FontWeight.SemiBold : FontWeight.Medium,
        };
        AutomationProperties.SetName(box, name);
        return box;
    }

    private void Bind(TextBox box, Func<Scene, string, Scene> write) => box.PropertyChanged += (_, e) =>
    {
        if (e.Property == TextBox.TextProperty && _workspace == _session.Workspace)
        {
            _session.Document.Edit(scene => write(scene, box.Text ?? ""));
        }
    };
}
