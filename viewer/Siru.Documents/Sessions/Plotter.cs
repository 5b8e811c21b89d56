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

    /// <summary>Computes a scene and writes it. A run that fails is written as far as it got, and the result says why.</summary>
    /// <exception cref="SiruException">There is nothing to draw: the scene was refused, or the server stayed away.</exception>
    public static Task<Report> PlotAsync(
        SiruClient client, Scene scene, string path, Look look, CancellationToken cancellation) =>
        InSequence(async () =>
        {
            using var workspace = scene.Open(client);
            await workspace.FinishAsync(cancellation);
            Write(workspace, path, look);
            return workspace.Report;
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
}
