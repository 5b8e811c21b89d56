using Avalonia;
using Avalonia.Automation;
using Avalonia.Controls;
using Avalonia.Media;
using Siru.Documents.Sessions;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;

namespace Siru.Viewer.Shell;

/// <summary>The bar under the figure: playing and scrubbing, the lecture's scenes, and the window's own few buttons.</summary>
internal sealed class TransportBar : Border
{
    private static readonly double[] Speeds = [0.125, 0.25, 0.5, 1, 2, 4, 8];

    private readonly Session _session;
    private readonly Control _playIcon = Widgets.Icon(Icons.Play);
    private readonly Control _pauseIcon = Widgets.Icon(Icons.Pause);
    private readonly Slider _scrubber = new() { Maximum = 1, Focusable = false, Margin = new(6, 0) };
    private readonly TextBlock _time = new() { Width = 96, Classes = { "plain" }, FontFeatures = [FontFeature.Parse("tnum")] };
    private readonly TextBlock _speed = Widgets.Text("");
    private readonly TextBlock _page = Widgets.Text("");
    private readonly TextBlock _busy = new() { Width = 62, Classes = { "muted" } };
    private readonly Grid _player;
    private readonly Grid _pager;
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
        _player = Widgets.Row(
            "Auto,Auto,*,Auto,Auto",
            Button(new Avalonia.Controls.Panel { Children = { _playIcon, _pauseIcon } }, shortcuts.Play),
            Button(Widgets.Icon(Icons.Replay), shortcuts.Replay),
            _scrubber,
            _time,
            Widgets.Dropdown(_speed, SpeedMenu, "quiet"));
        _pager = Widgets.Row("Auto,Auto,Auto", Button(Widgets.Icon(Icons.Left), shortcuts.Previous), _page,
            Button(Widgets.Icon(Icons.Next), shortcuts.Next));
        Child = Widgets.Row(
            "Auto,*,Auto,Auto,Auto,Auto,Auto",
            Button(Widgets.Icon(Icons.Side), shortcuts.Side),
            _player,
            _busy,
            _pager,
            Button(Widgets.Icon(Icons.Contrast), shortcuts.Theme),
            Button(Widgets.Icon(Icons.Expand), shortcuts.Present),
            Button(Widgets.Icon(Icons.Help), shortcuts.Help));
        Padding = new Thickness(12, 2, 12, 6);

        static Button Button(Control icon, Shortcut shortcut) =>
            Widgets.Button(icon, shortcut.Run, $"{shortcut.Name} ({shortcut.KeyText})");
    }

    private Playback? Playback => _session.Workspace.Playback;

    public void Refresh()
    {
        _pager.IsVisible = _session.Lecture.Slides.Count > 1;
        _page.Text = $"{_session.Index + 1} / {_session.Lecture.Slides.Count}";
        _player.IsVisible = Playback is not null;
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
