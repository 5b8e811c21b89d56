using System.Diagnostics;
using Siru.Client;
using Siru.Documents.Scenes;
using Siru.Documents.Sessions;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.Testing;
using Siru.Viewer.Shell;

namespace Siru.Benchmarks.Viewing;

/// <summary>
/// What the viewer's benchmarks share: windows under Xvfb with software OpenGL, fed by a server in its own process.
/// </summary>
internal static class Screen
{
    public static async Task UseAsync(Func<SiruClient, Process, Task> work)
    {
        var display = await VirtualDisplay.StartAsync();
        AppDomain.CurrentDomain.ProcessExit += (_, _) => display.Dispose();
        display.Adopt();
        using var server = await ServerProcess.StartAsync();
        using var client = new SiruClient(server.Address);
        Launcher.Host(() => work(client, server.Child.Process));
    }

    public static async Task<T> ShowAsync<T>(
        SiruClient client, Scene scene, Look look, Func<MainWindow, Workspace, Task<T>> measure)
    {
        using var session = new Session(client, Lecture.Of(scene), look, new FileDialogs());
        var window = new MainWindow(session);
        await Launcher.ShowAsync(window, CancellationToken.None);
        await session.Workspace.SettleAsync(CancellationToken.None);
        var result = await measure(window, session.Workspace);
        window.Close();
        return result;
    }

    /// <summary>Paints one frame after another for a while.</summary>
    public static async Task<Pace> TimeFramesAsync(Func<Task> paint, double seconds)
    {
        var (clock, busy, frames) = (Stopwatch.StartNew(), Environment.CpuUsage.TotalTime, 0);
        for (; clock.Elapsed.TotalSeconds < seconds; frames++)
        {
            await paint();
        }

        return new(frames / clock.Elapsed.TotalSeconds, (Environment.CpuUsage.TotalTime - busy).TotalMilliseconds / frames);
    }
}

/// <param name="Rate">Frames a second.</param>
/// <param name="Work">
/// Milliseconds of processor time a frame, on all threads. Unlike the rate, it holds on a busy machine.
/// </param>
internal sealed record Pace(double Rate, double Work);
