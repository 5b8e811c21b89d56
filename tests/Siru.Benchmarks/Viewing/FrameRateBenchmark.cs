using System.CommandLine;
using Avalonia.Controls;
using Avalonia.OpenGL;
using Avalonia.OpenGL.Controls;
using Siru.Client;
using Siru.Documents.SceneFiles;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.Viewer.Shell;

namespace Siru.Benchmarks.Viewing;

/// <summary>
/// Each gallery scene's frame rate while it plays its last seconds, when most is drawn, beside an empty window's.
/// </summary>
internal static class FrameRateBenchmark
{
    private const double WarmUp = 0.7;

    public static Command Create()
    {
        var seconds =
            new Option<double>("--seconds") { Description = "How long to measure each scene.", DefaultValueFactory = _ => 3 };
        var large = new Option<bool>("--large") { Description = "1920x1080 in place of 1280x720." };
        var names =
            new Argument<string[]>("SCENE") { Description = "Scenes such as gallery:lorenz. By default the whole gallery." };
        var command = new Command("frames", "Frame rates of the gallery's scenes against an empty window, with software OpenGL.")
        {
            seconds, large, names,
        };
        command.SetAction((parsed, _) => Screen.UseAsync((client, _) => RunAsync(
            client,
            parsed.GetValue(names) is [_, ..] given ? given : Gallery.References,
            parsed.GetValue(large) ? Look.Screen with { Size = new(1920, 1080) } : Look.Screen,
            parsed.GetValue(seconds))));
        return command;
    }

    private static async Task RunAsync(SiruClient client, IEnumerable<string> names, Look look, double seconds)
    {
        Console.WriteLine($"{"scene",-32}{"frames/s",10}{"empty",8}{"ratio",8}{"CPU ms",10}{"empty",8}");
        var ratios = new List<double>();
        await Screen.ShowAsync(client, Gallery.Open("gallery:butterfly").Slides[0].Scene, look, PlayAsync);
        foreach (string name in names)
        {
            // The empty window is measured anew beside each scene, so that both meet the same load on the machine.
            var empty = await EmptyAsync(look, seconds / 2);
            var scene = await Screen.ShowAsync(client, SceneFile.Open(name).Slides[0].Scene, look, PlayAsync);
            ratios.Add(scene.Rate / empty.Rate);
            Console.WriteLine(
                $"{name,-32}{scene.Rate,10:F1}{empty.Rate,8:F1}{ratios[^1],8:F2}{scene.Work,10:F1}{empty.Work,8:F1}");
        }

        Console.WriteLine(
            $"Lowest ratio {ratios.Min():F2}, median {ratios.Order().ElementAt(ratios.Count / 2):F2}. The target is 0.50.");

        async Task<Pace> PlayAsync(MainWindow window, Workspace workspace)
        {
            if (workspace.Playback is { } playback)
            {
                playback.Seek(playback.Length - (seconds + WarmUp) / playback.Seconds * playback.Window);
                await workspace.SettleAsync(CancellationToken.None);
                playback.Toggle();
            }

            return await PaceAsync(window.Figure.Surface.PaintAsync, seconds);
        }
    }

    private static async Task<Pace> EmptyAsync(Look look, double seconds)
    {
        var blank = new Blank();
        var window = new Window { Width = look.Size.Width, Height = look.Size.Height, Content = blank };
        window.Show();
        var pace = await PaceAsync(blank.PaintAsync, seconds);
        window.Close();
        return pace;
    }

    private static async Task<Pace> PaceAsync(Func<Task> paint, double seconds)
    {
        await Screen.TimeFramesAsync(paint, WarmUp);
        return await Screen.TimeFramesAsync(paint, seconds);
    }

    /// <summary>An OpenGL control that only clears itself.</summary>
    private sealed class Blank : OpenGlControlBase
    {
        private TaskCompletionSource? _painted;

        public Task PaintAsync()
        {
            RequestNextFrameRendering();
            return (_painted = new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
        }

        protected override void OnOpenGlRender(GlInterface gl, int fb)
        {
            gl.ClearColor(0.1f, 0.1f, 0.1f, 1);
            gl.Clear(GlConsts.GL_COLOR_BUFFER_BIT);
            _painted?.TrySetResult();
        }
    }
}
