using System.CommandLine;
using System.Diagnostics;
using Siru.Documents.Scenes;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.Viewer.Shell;

namespace Siru.Benchmarks.Viewing;

/// <summary>Frame time and memory, on both sides of the stream, over an endless run of the Lorenz system.</summary>
internal static class EndlessBenchmark
{
    private const int Parts = 10;
    private const double Speed = 8;

    public static Command Create()
    {
        var minutes = new Option<double>("--minutes") { Description = "How long to run.", DefaultValueFactory = _ => 10 };
        var command =
            new Command("endless-view", "Frame time and memory of the window and its server in an endless run.") { minutes };
        var scene = new ModelScene { Model = new() { Name = "lorenz" }, To = double.PositiveInfinity };
        command.SetAction((parsed, _) => Screen.UseAsync((client, server) => Screen.ShowAsync(
            client, scene, Look.Screen, (window, workspace) =>
                WatchAsync(window, workspace.Playback!, server, parsed.GetValue(minutes)))));
        return command;
    }

    private static async Task<int> WatchAsync(MainWindow window, Playback playback, Process server, double minutes)
    {
        playback.SetSpeed(Speed);
        Console.WriteLine($"{"minute",7}{"t",9}{"frame ms",10}{"CPU ms",8}{"heap MB",9}{"viewer MB",11}{"server MB",11}");
        for (int part = 1; part <= Parts; part++)
        {
            var pace = await Screen.TimeFramesAsync(window.Figure.Surface.PaintAsync, 60 * minutes / Parts);
            double heap = GC.GetTotalMemory(forceFullCollection: true) / 1e6;
            server.Refresh();
            Console.WriteLine($"{minutes * part / Parts,7:F1}{playback.Time,9:F0}{1000 / pace.Rate,10:F1}{pace.Work,8:F1}"
                + $"{heap,9:F1}{Environment.WorkingSet / 1e6,11:F0}{server.WorkingSet64 / 1e6,11:F0}");
        }

        return 0;
    }
}
