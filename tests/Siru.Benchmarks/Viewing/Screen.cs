using System.Diagnostics;
using Siru.Client;
using Siru.Testing;
using Siru.Viewer.Figures;
using Siru.Viewer.Scenes;
using Siru.Viewer.Shell;
using Siru.Viewer.Workspaces;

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
        using var session = new Session(client, Lecture.Of(scene), look);
        var window = new MainWindow(session);
        await Launcher.ShowAsync(window, CancellationToken.None);
        await session.Workspace.SettleAsync(CancellationToken.None);
        var result = await measure(window, session.Workspace);
        window.Close();
        return result;
    }

    /// <summary>Paints one frame after another for a while, and gives each one's time in milliseconds.</summary>
    public static async Task<List<double>> TimeFramesAsync(Func<Task> paint, double seconds)
    {
        var (times, clock) = (new List<double>(), Stopwatch.StartNew());
        while (clock.Elapsed.TotalSeconds < seconds)
        {
            var before = clock.Elapsed;
            await paint();
            times.Add((clock.Elapsed - before).TotalMilliseconds);
        }

        return times;
    }
}
