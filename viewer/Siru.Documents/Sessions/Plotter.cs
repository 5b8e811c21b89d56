using System.Runtime.CompilerServices;
using Siru.Client;
using Siru.Documents.Scenes;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.Figures.Export;

namespace Siru.Documents.Sessions;

/// <summary>Writes what a workspace shows to a file, with or without a window.</summary>
internal static class Plotter
{
    public static IReadOnlyList<string> Formats { get; } = [.. FigureFile.Formats, "csv"];

    /// <summary>
    /// Computes a scene and writes it, as a video if the name says so. A run that fails is written as far as it got, and the
    /// result says why.
    /// </summary>
    /// <exception cref="SiruException">There is nothing to draw: the scene was refused, or the server stayed away.</exception>
    public static Task<Report> PlotAsync(
        SiruClient client, Scene scene, string path, Look look, Action<double>? progress, CancellationToken cancellation) =>
        InSequence(async () =>
        {
            if (VideoFile.IsVideo(path))
            {
                var whole = scene is ModelScene model ? model with { Time = null } : scene;
                using Workspace finished = whole.Open(client), playing = whole.Open(client);
                await finished.FinishAsync(cancellation);
                var frames = PlayAsync(playing, VideoFile.FrameRate(path), progress, cancellation);
                await VideoFile.WriteAsync(finished.Describe(), frames, path, look, cancellation);
                return finished.Report;
            }

            using var workspace = scene.Open(client);
            await workspace.FinishAsync(cancellation);
            Write(workspace, path, look);
            return workspace.Report;
        });

    /// <summary>Computes a scene's finished picture, for a page among others.</summary>
    /// <exception cref="SiruException">There is nothing to draw.</exception>
    public static Task<(Figure Figure, Report Report)> DrawAsync(
        SiruClient client, Scene scene, CancellationToken cancellation) =>
        InSequence(async () =>
        {
            using var workspace = scene.Open(client);
            await workspace.FinishAsync(cancellation);
            return (workspace.Describe(), workspace.Report);
        });

    public static void Write(Workspace workspace, string path, Look look)
    {
        if (FigureFile.FormatOf(path) == "csv")
        {
            AtomicFile.Write(path, workspace.Tabulate().WriteCsv);
        }
        else
        {
            FigureFile.Write(workspace.Describe(), path, look);
        }
    }

    /// <summary>Runs work whose continuations never overlap, as a window's thread would run them.</summary>
    public static Task<T> InSequence<T>(Func<Task<T>> work) => Task.Factory
        .StartNew(
            work, CancellationToken.None, TaskCreationOptions.None, new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler)
        .Unwrap();

    /// <summary>The run at the pace of the window, each frame waited for, and its end held for a second.</summary>
    private static async IAsyncEnumerable<Figure> PlayAsync(
        Workspace workspace, int rate, Action<double>? progress, [EnumeratorCancellation] CancellationToken cancellation)
    {
        await workspace.SettleAsync(cancellation);
        var playback = workspace.Playback!;
        double length = Math.Min(playback.Length, playback.Window);
        double count = Math.Max(1, Math.Round(rate * playback.Seconds * length / playback.Window));
        for (int frame = 0; frame < count + rate; frame++)
        {
            cancellation.ThrowIfCancellationRequested();
            playback.Seek(length * Math.Min(1, frame / count));
            await workspace.SettleAsync(cancellation);
            progress?.Invoke(frame / (count + rate));
            yield return workspace.Describe();
        }
    }
}
