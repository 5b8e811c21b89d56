using Siru.Client;
using Siru.Documents.Scenes;
using Siru.Documents.Sessions;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.Figures.Export;

namespace Siru.Cli.Output;

/// <summary>Figures that commands write to files.</summary>
internal static class FigureOutput
{
    /// <summary>Refuses a file that could not be written, before any work is spent on it.</summary>
    public static string Check(string flag, string path, IReadOnlyList<string> formats)
    {
        if (!formats.Contains(FigureFile.FormatOf(path)))
        {
            throw new BadInputException($"{flag}: {path} must end in .{string.Join(" or .", formats)}.");
        }

        return Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path)))
            ? path
            : throw new BadInputException($"{flag}: the folder of {path} does not exist.");
    }

    /// <summary>Computes a scene, writes it and gives the exit code.</summary>
    public static async Task<int> WriteAsync(
        SiruClient client, Scene scene, string path, Look look, CancellationToken cancellation) =>
        Conclude(await (VideoFile.IsVideo(path)
            ? ProgressBar.ShowAsync(
                $"Writing {path}", report => Plotter.PlotAsync(client, scene, path, look, share => report(share), cancellation))
            : Plotter.PlotAsync(client, scene, path, look, null, cancellation)));

    /// <summary>Passes on a report, and gives the exit code.</summary>
    public static int Conclude(Report report)
    {
        foreach (var warning in report.Warnings.Concat(report.Cautions))
        {
            Messages.Warning(warning);
        }

        if (report.Failure is { } failure)
        {
            Messages.Error(failure);
        }

        return report.Failure is null ? ExitCode.Done : ExitCode.ComputationFailed;
    }
}
