using System.Runtime.ExceptionServices;
using Avalonia.Rendering.Composition;
using Avalonia.Threading;
using Siru.CaseData;
using Siru.Client;
using Siru.Documents.Scenes;
using Siru.Documents.Sessions;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;

namespace Siru.Viewer.Shell;

/// <summary>Runs the window on the calling thread, from its opening to its end.</summary>
internal static class Launcher
{
    /// <summary>Avalonia reports nothing when a control gets no OpenGL context, so its silence has to be timed.</summary>
    private static readonly TimeSpan OpenGlPatience = TimeSpan.FromSeconds(30);

    /// <summary>Takes a fault on the window's thread, which then goes on. Without it a fault ends the program.</summary>
    public static Action<Exception>? Survive { get; set; }

    /// <summary>
    /// Shows a lecture until the window is closed or the token fires, or with a screenshot until that is saved.
    /// </summary>
    /// <param name="connect">Gives the client. It is asked once Avalonia has started, so a server can start meanwhile.</param>
    /// <param name="lecture">What to show.</param>
    /// <param name="look">How.</param>
    /// <param name="screenshot">Where to save the window.</param>
    /// <param name="cancellation">Closes the window.</param>
    /// <returns>What the user must still be told.</returns>
    /// <exception cref="NoWindowException">There is no display, or no OpenGL.</exception>
    /// <exception cref="SiruException">The first scene was refused.</exception>
    public static Report Run(
        Func<SiruClient> connect, Lecture lecture, Look look, string? screenshot, CancellationToken cancellation)
    {
        Report report = new(null, null, []);
        Host(async () =>
        {
            // A screenshot has no user in front of it, and neither reads nor leaves anything in the user's folder.
            using var session =
                new Session(connect(), lecture, look, new FileDialogs(), screenshot is null ? Preferences.UserFolder : null);
            var window = new MainWindow(session) { UsesFullScreen = screenshot is null };
            using var open = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            window.Closed += (_, _) => open.Cancel();
            try
            {
                Shortcut.Starting(session.OfferUnsavedAsync)();
                await ShowAsync(window, open.Token);
                if (screenshot is not null)
                {
                    await session.Workspace.FinishAsync(open.Token);
                    await window.SaveScreenshotAsync(screenshot).WaitAsync(open.Token);
                    report = session.Fault is { } fault ? throw fault : session.Workspace.Report;
                    return;
                }

                Survive = session.Survive;
                await RefuseWhatCannotBeMendedAsync(session, open.Token);
                await Task.Delay(Timeout.Infinite, open.Token);
            }
            catch (OperationCanceledException) when (open.IsCancellationRequested && screenshot is null)
            {
                report = new(null, null, session.Rescue() is { } rescued ? [rescued] : []);
            }
            finally
            {
                Survive = null;
                window.Close();
            }
        });
        return report;
    }

    /// <summary>Starts Avalonia and runs its loop on this thread until some work has ended.</summary>
    public static void Host(Func<Task> work)
    {
        try
        {
            App.Start();
            using var ended = new CancellationTokenSource();
            var task = Dispatcher.UIThread.InvokeAsync(async () =>
            {
                try
                {
                    await work();
                    return null;
                }
                catch (Exception failure)
                {
                    return ExceptionDispatchInfo.Capture(failure);
                }
                finally
                {
                    Dispatcher.UIThread.Post(ended.Cancel, DispatcherPriority.Background);
                }
            });
            Dispatcher.UIThread.UnhandledException += (_, e) =>
            {
                e.Handled = Survive is not null;
                Survive?.Invoke(e.Exception);
            };
            while (!ended.IsCancellationRequested)
            {
                try
                {
                    Dispatcher.UIThread.MainLoop(ended.Token);
                }
                catch (Exception fault) when (Survive is { } survive)
                {
                    // Input is handled by the loop itself, outside the dispatcher's guard.
                    survive(fault);
                }
            }

            task.GetAwaiter().GetResult()?.Throw();
        }
        finally
        {
            // Its loop has ended, and whatever the caller awaits next must not be sent there.
            SynchronizationContext.SetSynchronizationContext(null);
        }
    }

    /// <summary>Opens a window and waits for its OpenGL.</summary>
    public static async Task ShowAsync(MainWindow window, CancellationToken cancellation)
    {
        const string Lack = "The display has no OpenGL 3.3 or OpenGL ES 3.0";
        if (await Compositor.TryGetDefaultCompositor()!.TryGetCompositionGpuInterop() is null)
        {
            throw new NoWindowException(Lack);
        }

        window.Show();
        try
        {
            await window.Figure.Surface.Started.WaitAsync(OpenGlPatience, cancellation);
        }
        catch (Exception failure) when (failure is TimeoutException or NotSupportedException)
        {
            throw new NoWindowException(Lack, failure);
        }
    }

    /// <summary>
    /// Errors in a model's text are for the editor, and those in a table for its controls. A wrong name or flag is for the
    /// command line that gave it.
    /// </summary>
    private static async Task RefuseWhatCannotBeMendedAsync(Session session, CancellationToken cancellation)
    {
        var (first, scene) = (session.Workspace, session.Document.Slide.Scene);
        await first.SettleAsync(cancellation);
        if (session.Workspace == first && session.Document is { Count: 1, CanUndo: false } && first.Scene == scene
            && first.Describe().Columns.Count == 0
            && first.Editor?.Errors.Any() != true && first.Report.Refusal is { InnerException: not CaseDataException } refusal)
        {
            throw refusal;
        }
    }
}
