using Avalonia.Controls;
using Avalonia.Input;
using Avalonia.Interactivity;
using Avalonia.Layout;
using Avalonia.Media;
using Avalonia.Platform.Storage;
using Avalonia.Rendering.Composition;
using Avalonia.Threading;
using Siru.Documents.Sessions;
using Siru.Documents.Workspaces;
using Siru.Figures.Export;
using Theme = Siru.Figures.Description.Theme;

namespace Siru.Viewer.Shell;

/// <summary>
/// The window. It holds no state of its own: whenever the session changes, its parts show what the session now says.
/// </summary>
internal sealed class MainWindow : Window
{
    private readonly Session _session;
    private readonly Shortcuts _shortcuts;
    private readonly TransportBar _bar;
    private readonly SceneStrip _strip;
    private readonly Acts _acts;
    private readonly QuestionSheet _question = new();
    private readonly Border _blank =
        new() { Background = Brushes.Black, IsVisible = false, Cursor = new(StandardCursorType.None) };
    private readonly TextBlock _noticeText =
        new() { TextWrapping = TextWrapping.Wrap, MaxLines = 8, TextTrimming = TextTrimming.CharacterEllipsis };
    private readonly Border _notice;
    private readonly Decorator _help = new();
    private readonly ScaleTransform _zoom = new();
    private readonly DispatcherTimer _poll;
    private Workspace? _workspace;
    private Theme? _theme;
    private bool _isPresenting;
    private bool _isStale;
    private bool _hasOfferedEditor;
    private string? _dismissed;

    public MainWindow(Session session)
    {
        _session = session;
        (session.Dialogs as FileDialogs)?.Owner = this;
        Figure = new(session);
        Heading = new(session, Figure);
        Figure.HeadingClicked += Heading.Open;
        _shortcuts = new(this, session);
        Side = new(session, _shortcuts);
        (_bar, _strip, _acts) = (new(session, _shortcuts), new(session, _shortcuts), new(this, session.Document));
        _notice = new()
        {
            Child = _noticeText,
            Classes = { "card" },
            MaxWidth = 560,
            Padding = new(14, 8),
            Margin = new(14),
            HorizontalAlignment = HorizontalAlignment.Right,
            VerticalAlignment = VerticalAlignment.Top,
        };
        _notice.PointerPressed += (_, _) =>
        {
            _dismissed = _noticeText.Text;
            session.Notices.Dismiss();
        };

        var stage = new Panel { Children = { Figure, Heading, Zoomed(_notice) } };
        var parts = new DockPanel
        {
            Children =
            {
                Zoomed(Side).Docked(Dock.Left), Zoomed(_strip).Docked(Dock.Bottom), Zoomed(_bar).Docked(Dock.Bottom), stage,
            },
        };
        Content = new Panel { Children = { parts, _help, _blank, Zoomed(_question) } };
        (Width, Height, MinWidth, MinHeight) = (session.Look.Size.Width, session.Look.Size.Height, 480, 320);
        WindowStartupLocation = WindowStartupLocation.CenterScreen;

        session.Changed += Invalidate;
        _poll = new(TimeSpan.FromMilliseconds(250), DispatcherPriority.Input, (_, _) =>
        {
            session.Poll();
            _bar.Poll();
        });
        AddHandler(KeyDownEvent, OnShortcut, RoutingStrategies.Tunnel);
        _help.PointerPressed += (_, _) => ToggleHelp();
        _blank.PointerPressed += (_, _) => IsBlank = false;
        DragDrop.SetAllowDrop(this, true);
        DragDrop.AddDropHandler(this, async (_, e) =>
        {
            if (e.DataTransfer.TryGetFile()?.TryGetLocalPath() is { } path)
            {
                await session.Filing.OpenAsync(path);
            }
        });
        Refresh();
    }

    public FigureView Figure { get; }

    public SidePane Side { get; }

    public HeadingEditor Heading { get; }

    /// <summary>Whether the screen is black, so that the audience looks at the lecturer. Any key brings the scene back.</summary>
    public bool IsBlank
    {
        get => _blank.IsVisible;
        set => _blank.IsVisible = value;
    }

    /// <summary>Whether presenting fills the screen. A screenshot keeps the size that was asked for.</summary>
    public bool UsesFullScreen { get; set; } = true;

    /// <summary>Closes, once what is unsaved has been asked about.</summary>
    public async Task QuitAsync()
    {
        if (await _session.QuitAsync())
        {
            Close();
        }
    }

    public void ToggleHelp() => _help.Child = _help.Child is null ? Zoomed(new HelpSheet(_shortcuts)) : null;

    /// <summary>Leaves the innermost thing that can be left: the help, an export, the editor, then the presentation.</summary>
    public void Escape()
    {
        if (_help.Child is not null)
        {
            ToggleHelp();
        }
        else if (_session.Exports.IsBusy)
        {
            _session.Exports.Stop();
        }
        else if (Side.IsEditing)
        {
            Side.Edit(false);
        }
        else
        {
            _session.Look = _session.Look with { IsPresenting = false };
        }
    }

    /// <summary>Saves the window as the compositor has it, controls and OpenGL alike.</summary>
    public async Task SaveScreenshotAsync(string path)
    {
        Refresh();
        UpdateLayout();
        await Figure.Surface.PaintAsync();
        var visual = ElementComposition.GetElementVisual(this)!;
        await visual.Compositor.RequestCompositionBatchCommitAsync().Rendered;
        using var picture = await visual.Compositor.CreateCompositionVisualSnapshot(visual, RenderScaling);
        AtomicFile.Write(path, stream => picture.Save(stream, new Avalonia.Media.Imaging.PngBitmapEncoderOptions()));
    }

    protected override void OnOpened(EventArgs e)
    {
        base.OnOpened(e);
        WindowState = _isPresenting && UsesFullScreen ? WindowState.FullScreen : WindowState;
        Figure.Focus();
        Invalidate();
    }

    protected override async void OnClosing(WindowClosingEventArgs e)
    {
        base.OnClosing(e);
        if (!e.IsProgrammatic)
        {
            e.Cancel = true;
            await Task.Yield();
            Figure.Focus();
            await QuitAsync();
        }
    }

    protected override void OnClosed(EventArgs e)
    {
        _poll.Stop();
        _session.Changed -= Invalidate;
        base.OnClosed(e);
    }

    /// <summary>The controls grow with the window, as the figure's type does.</summary>
    protected override void OnSizeChanged(SizeChangedEventArgs e)
    {
        base.OnSizeChanged(e);
        _zoom.ScaleX = _zoom.ScaleY = Math.Max(1, Math.Floor(4 * Math.Min(e.NewSize.Width / 1400, e.NewSize.Height / 800)) / 4);

        // The editor leaves the figure half of a small window.
        Side.MaxWidth = Math.Max(SidePane.ControlsWidth, 0.5 * e.NewSize.Width / _zoom.ScaleX);
    }

    private LayoutTransformControl Zoomed(Control control) => new() { Child = control, LayoutTransform = _zoom };

    /// <summary>Many changes may come between two frames, and the controls follow once.</summary>
    private void Invalidate()
    {
        Figure.Refresh();
        if (!_isStale)
        {
            _isStale = true;
            RequestAnimationFrame(_ => Refresh());
        }
    }

    private void Refresh()
    {
        _isStale = false;
        bool wasAsking = _question.IsVisible;
        _question.Show(_session.Notices.Question);
        if (wasAsking && !_question.IsVisible)
        {
            Figure.Focus();
        }

        try
        {
            ShowSession();
        }
        catch (Exception fault)
        {
            // Thrown from here it would come again with every frame, and the notice would never be seen.
            _session.Survive(fault);
            ShowNotice(_session.Notices.Remark);
        }
    }

    private void ShowSession()
    {
        var (workspace, look) = (_session.Workspace, _session.Look);
        if (_workspace != workspace)
        {
            (_workspace, _dismissed, _hasOfferedEditor) = (workspace, null, false);
            Figure.Gestures.Cancel();
            workspace.Playback?.Moved += () =>
            {
                Figure.Refresh();
                _bar.Refresh();
            };
        }

        if (_theme != look.Theme)
        {
            App.Wear(_theme = look.Theme);
        }

        if (_isPresenting != look.IsPresenting)
        {
            _isPresenting = look.IsPresenting;
            Side.IsVisible = !_isPresenting;
            WindowState = _isPresenting && IsVisible && UsesFullScreen ? WindowState.FullScreen : WindowState.Normal;
            Figure.Focus();
        }

        // A model that has errors from the start is best met in the editor.
        bool isBlank = _session.Describe().Columns.Count == 0, hasErrors = workspace.Editor?.Errors.Any() == true;
        if (isBlank && hasErrors && !_hasOfferedEditor)
        {
            _hasOfferedEditor = true;
            Side.Edit(true);
        }

        var document = _session.Document;
        Title = $"{(document.IsUnsaved ? "• " : "")}{Path.GetFileName(document.Path) ?? workspace.Name} – Siru";
        Side.Refresh();
        _bar.Refresh();
        _strip.Refresh();

        // What the editor or the empty figure already says is not said again.
        var notice = _session.Notice;
        bool isSaid = workspace.Report.Refusal is { } refusal && notice?.Text == Report.Explain(refusal)
            && (isBlank || (hasErrors && Side.IsEditing));
        ShowNotice(isSaid ? null : notice);
    }

    private void ShowNotice(Notice? notice)
    {
        _dismissed = notice is null ? null : _dismissed;
        _notice.IsVisible = notice is not null && notice.Text != _dismissed;
        _notice.Classes.Set("error", notice?.IsError == true);
        _noticeText.Text = notice?.Text;
    }

    private void OnShortcut(object? sender, KeyEventArgs e)
    {
        _acts.Press(e);
        if (_session.Notices.Question is { } question)
        {
            _question.Take(e, question);
            return;
        }

        if (IsBlank)
        {
            (IsBlank, e.Handled) = (false, true);
            return;
        }

        bool isTheirs = e.Source switch
        {
            MenuItem or MenuFlyoutPresenter => true,
            TextBox => e.Key == Key.Escape,
            Slider => e.Key is Key.Left or Key.Right,
            Button button => e.Key == Key.Space && button.Classes.Contains(":focus-visible"),
            _ => false,
        };
        if (!isTheirs && _shortcuts.Find(e) is { } shortcut
            && (shortcut.IsGlobal || e.Source is not (TextBox or AvaloniaEdit.Editing.TextArea)))
        {
            // Leaving an entry hands over what was typed in it, which a save must not miss.
            if (e.Source is TextBox)
            {
                Figure.Focus();
            }

            e.Handled = true;
            shortcut.Run();
        }
    }
}
