using Avalonia;
using Avalonia.Automation;
using Avalonia.Controls;
using Avalonia.Layout;
using Avalonia.Media;
using Siru.Documents.Sessions;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;

namespace Siru.Viewer.Shell;

/// <summary>The bar under the figure: playing and scrubbing, the lecture's scenes, and the window's own few buttons.</summary>
internal sealed class TransportBar : Border
{
    /// <summary>The room of what is always there: two buttons, and a scrubber that can still be used.</summary>
    private const double LeastWidth = 190;

    private static readonly double[] Speeds = [0.125, 0.25, 0.5, 1, 2, 4, 8];

    private readonly Session _session;
    private readonly Control _playIcon = Widgets.Icon(Icons.Play);
    private readonly Control _pauseIcon = Widgets.Icon(Icons.Pause);
    private readonly Slider _scrubber = new() { Maximum = 1, Focusable = false, Margin = new(6, 0) };
    private readonly TextBlock _time = new() { Width = 96, Classes = { "plain" }, FontFeatures = [FontFeature.Parse("tnum")] };
    private readonly TextBlock _speed = Widgets.Text("");
    private readonly TextBlock _page = Widgets.Text("");
    private readonly TextBlock _busy = new() { Width = 62, Classes = { "muted" } };
    private readonly Grid _pager;

    /// <summary>What a narrow bar does without, the least needed last, with the room that each takes.</summary>
    private readonly (Control Part, double Width)[] _optional;
    private bool _isShowing;
    private bool _wasBusy;

    public TransportBar(Session session, Shortcuts shortcuts)
    {
        _session = session;
        AutomationProperties.SetName(_scrubber, "Time");
        _scrubber.ValueChanged += (_, e) =>
        {
            if (!_isShowing && Playback is { } playback)
            {
                playback.Seek(playback.Earliest + e.NewValue * Math.Min(playback.Length, playback.Window));
            }
        };
        var replay = Button(Widgets.Icon(Icons.Replay), shortcuts.Replay);
        var speed = Widgets.Dropdown(_speed, SpeedMenu, "quiet");
        var (theme, present, help) = (
            Button(Widgets.Icon(Icons.Contrast), shortcuts.Theme),
            Button(Widgets.Icon(Icons.Expand), shortcuts.Present),
            Button(Widgets.Icon(Icons.Help), shortcuts.Help));
        var page = Widgets.Button(_page, tip: "Go to a scene");
        page.Click += (_, _) => Widgets.Menu(shortcuts.JumpMenu()).ShowAt(page);
        _pager = Widgets.Row(
            "Auto,Auto,Auto",
            Button(Widgets.Icon(Icons.Left), shortcuts.Previous), page, Button(Widgets.Icon(Icons.Next), shortcuts.Next));
        _pager.ColumnSpacing = 0;
        _optional = [(_time, 102), (present, 36), (help, 36), (theme, 36), (replay, 36), (speed, 72), (_pager, 130), (_busy, 68)];

        // A grid would leave its gaps between parts that are hidden.
        var bar = new DockPanel { HorizontalSpacing = 6 };
        var play = Button(new Avalonia.Controls.Panel { Children = { _playIcon, _pauseIcon } }, shortcuts.Play);
        Control[] left = [Button(Widgets.Icon(Icons.Side), shortcuts.Side), play, replay];
        Control[] right = [help, present, theme, _pager, _busy, speed, _time];
        bar.Children.AddRange([.. left, .. right.Select(part => part.Docked(Dock.Right)), _scrubber]);
        foreach (var part in bar.Children)
        {
            part.VerticalAlignment = VerticalAlignment.Center;
        }

        (Child, Padding) = (bar, new Thickness(12, 2, 12, 4));
        SizeChanged += (_, _) => Refresh();

        static Button Button(Control icon, Shortcut shortcut) =>
            Widgets.Button(icon, shortcut.Run, $"{shortcut.Name} ({shortcut.KeyText})");
    }

    private Playback? Playback => _session.Workspace.Playback;

    public void Refresh()
    {
        var document = _session.Document;
        double room = Bounds.Width - LeastWidth;
        foreach (var (part, width) in _optional)
        {
            part.IsVisible = (part != _pager || document.Count > 1) && (room -= width) >= 0;
        }

        _page.Text = $"{document.Index + 1} / {document.Count}";
        _busy.Text = _session.Workspace.IsBusy ? _busy.Text : "";
        if (Playback is { } playback)
        {
            _isShowing = true;
            _scrubber.Value = playback.IsAtEnd
                ? 1
                : (playback.Elapsed - playback.Earliest) / Math.Min(playback.Length, playback.Window);
            _isShowing = false;
            (_playIcon.IsVisible, _pauseIcon.IsVisible) = (!playback.IsPlaying, playback.IsPlaying);
            _speed.Text = Times(playback.Speed);
            double step = Math.Pow(10, Math.Floor(Math.Log10(playback.Window / 100)));
            _time.Text = playback.Origin is null
                ? $"t = {Numerals.Tick(playback.Time, step, Math.Max(step, Math.Abs(playback.Time)))}"
                : Numerals.Moment(playback.Time, playback.Origin);
        }
    }

    /// <summary>Says that the server is at work, once that has lasted from one poll to the next.</summary>
    public void Poll()
    {
        bool isBusy = _session.Workspace.IsBusy && Playback is not { IsPlaying: true, Elapsed: > 0 };
        _busy.Text = isBusy && _wasBusy ? "solving…" : "";
        _wasBusy = isBusy;
    }

    private List<Choice> SpeedMenu() =>
        [.. Speeds.Select(speed => new Choice(Times(speed), () => Playback?.SetSpeed(speed), speed == Playback?.Speed))];

    private static string Times(double speed) => speed < 1 ? $"1/{1 / speed}×" : $"{speed}×";
}
