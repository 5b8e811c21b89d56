using System.Globalization;
using System.Numerics;
using Avalonia;
using Avalonia.Automation;
using Avalonia.Controls;
using Avalonia.Rendering.Composition;
using Avalonia.Threading;
using Avalonia.VisualTree;
using Siru.Client;
using Siru.Documents.Scenes;
using Siru.Documents.Sessions;
using Siru.Figures.Description;
using Siru.Figures.Painting;
using Siru.Testing;
using Siru.Viewer.Shell;

namespace Siru.Viewer.Tests.Window;

/// <summary>
/// The real window on a display of its own. Input comes from xdotool through the X server, as a user's would; the window runs in
/// this process only so that a test can ask where a control is and what the window then holds.
/// </summary>
[CollectionDefinition(nameof(Desk))]
public sealed class Desk : IAsyncLifetime, ICollectionFixture<Desk>
{
    private readonly TaskCompletionSource _closing = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private VirtualDisplay _display = null!;
    private Task _loop = null!;

    internal MainWindow Window { get; private set; } = null!;

    internal Session Session { get; private set; } = null!;

    internal ScriptedDialogs Dialogs { get; private set; } = null!;

    public string UserFolder { get; private set; } = "";

    public async ValueTask InitializeAsync()
    {
        _display = await VirtualDisplay.StartAsync();
        _display.Adopt();
        var started = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        _loop = Task.Factory.StartNew(
            () => Launcher.Host(() => started.TrySetResult() ? _closing.Task : Task.CompletedTask),
            TaskCreationOptions.LongRunning);
        await await Task.WhenAny(started.Task, _loop);
    }

    /// <summary>The display outlives the tests, because Xlib ends a process whose display goes away.</summary>
    public async ValueTask DisposeAsync()
    {
        _closing.SetResult();
        await _loop;
        AppDomain.CurrentDomain.ProcessExit += (_, _) => _display.Dispose();
    }

    /// <summary>Opens a window, waits for its first picture, and runs a test on the window's thread.</summary>
    internal Task UseAsync(SiruClient client, Lecture lecture, Func<Task> test, bool expectsFault = false) =>
        Dispatcher.UIThread.InvokeAsync(async () =>
        {
            using var folder = new TemporaryFolder();
            using var session = Session = new(client, lecture, Look.Screen, Dialogs = new(), UserFolder = folder.Root);
            Window = new(session) { UsesFullScreen = false };
            Launcher.Survive = session.Survive;
            try
            {
                await Launcher.ShowAsync(Window, Bench.Cancellation);
                await RunAsync("mousemove", 0, 0, "windowfocus", "--sync", Window.TryGetPlatformHandle()!.Handle);
                await SettleAsync();
                await test();
                Assert.True(expectsFault || session.Fault is null, $"{session.Fault}");
            }
            finally
            {
                Launcher.Survive = null;
                Window.Close();
            }
        }).WaitAsync(ChildProcess.Patience);

    /// <summary>Waits until all answers are in, painted, and known to the hit testing of the pointer.</summary>
    public async Task SettleAsync()
    {
        await Session.Workspace.Settled();
        await Window.Figure.Surface.PaintAsync();
        await Window.Figure.Surface.PaintAsync();
        await Compositor.TryGetDefaultCompositor()!.RequestCompositionBatchCommitAsync().Rendered;
    }

    public Task KeyAsync(params string[] keys) => RunAsync(["key", .. keys]);

    /// <summary>Presses a key, and waits for the window to show some words.</summary>
    public async Task KeyUntilAsync(string key, string words)
    {
        await KeyAsync(key);
        await Bench.UntilAsync(() => Shows(words), $"the window shows \"{words}\"");
    }

    public Task TypeAsync(string text) => RunAsync("type", "--", text);

    public Task ClickAsync(PixelPoint at, int button = 1) => RunAsync("mousemove", at.X, at.Y, "click", button);

    /// <summary>Clicks a control once it is there and feels the pointer, which a menu that is still opening does not.</summary>
    public async Task ClickAsync<T>(string name) where T : Control
    {
        await Bench.UntilAsync(() => Find<T>(name) is { Bounds.Width: > 0 });
        for (int nudge = 0; Find<T>(name) is not { IsPointerOver: true }; nudge++)
        {
            var at = On<T>(name);
            await RunAsync("mousemove", at.X + nudge % 2, at.Y);
            await SettleAsync();
        }

        await RunAsync("click", 1);
    }

    public Task DragAsync(PixelPoint from, PixelPoint to) => RunAsync(
        "mousemove", from.X, from.Y, "mousedown", 1, "mousemove", (from.X + to.X) / 2, (from.Y + to.Y) / 2, "mousemove", to.X,
        to.Y, "mouseup", 1);

    /// <summary>
    /// The control that a screen reader would call by a name, or the first part of it that is a <typeparamref name="T"/>.
    /// </summary>
    public T? Find<T>(string name) where T : Control => Window.GetVisualDescendants().OfType<Control>()
        .Where(control => control.IsEffectivelyVisible && AutomationProperties.GetName(control) == name)
        .SelectMany(control => control.GetSelfAndVisualDescendants().OfType<T>()).FirstOrDefault();

    /// <summary>A place on the screen, some of the way across a control.</summary>
    public PixelPoint On<T>(string name, double across = 0.5) where T : Control
    {
        var control = Find<T>(name) ?? throw new InvalidOperationException($"The window shows no {typeof(T).Name} named {name}.");
        return control.PointToScreen(new(control.Bounds.Width * across, control.Bounds.Height / 2));
    }

    /// <summary>The place on the screen of a point of a plot.</summary>
    public PixelPoint At(int panel, double x, double y) =>
        OnScreen(((PlotFrame)Window.Figure.Gestures.Frames[panel]).Place(x, y));

    public PixelPoint Middle(int panel) => OnScreen(Window.Figure.Gestures.Frames[panel].Area.Centre);

    public bool Shows(string words) => Window.GetVisualDescendants().OfType<TextBlock>()
        .Any(block => block.IsEffectivelyVisible && block.Text?.Contains(words, StringComparison.Ordinal) == true);

    private PixelPoint OnScreen(Vector2 place) =>
        Window.Figure.PointToScreen(new Point(place.X, place.Y) * Window.Figure.Surface.Magnification);

    private async Task RunAsync(params object[] arguments)
    {
        var result = await _display.RunAsync(
            "xdotool", [.. arguments.Select(each => Convert.ToString(each, CultureInfo.InvariantCulture)!)]);
        Assert.True(result.ExitCode == 0, result.Error);
    }
}
