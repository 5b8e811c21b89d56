using Siru.Client;
using Siru.Documents.Scenes;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.Figures.Export;

namespace Siru.Documents.Sessions;

/// <summary>Exports from the window. What takes long is computed apart from what is shown, so the window stays in use.</summary>
internal sealed class Exports(SiruClient client, Document document, Filing filing, Notices notices) : IDisposable
{
    private CancellationTokenSource? _work;

    public bool IsBusy => _work is not null;

    /// <summary>Writes the present picture, its numbers, or its run as a video.</summary>
    public Task ExportSceneAsync(string format, Look look) => notices.AttemptAsync(async () =>
    {
        if (VideoFile.Formats.Contains(format) && VideoFile.Ffmpeg is null)
        {
            throw new IOException(VideoFile.Lack);
        }

        if (await AskAsync(format, look, isWhole: false) is not var (path, chosen))
        {
            return false;
        }

        if (VideoFile.IsVideo(path))
        {
            var (scene, sized) = (document.Workspace.Scene, chosen with { Size = VideoFile.UsualSize(path) });
            await WriteApartAsync(path, async (progress, cancellation) =>
                (await Plotter.PlotAsync(client, scene, path, sized, progress, cancellation)).Failure);
        }
        else
        {
            Plotter.Write(document.Workspace, path, chosen);
            notices.Say($"Wrote {Path.GetFileName(path)}.");
        }

        return true;
    });

    /// <summary>Writes one PDF with a page for each scene. A scene that cannot be drawn says why on its page.</summary>
    public Task ExportLectureAsync(Look look) => notices.AttemptAsync(async () =>
    {
        if (await AskAsync("pdf", look, isWhole: true) is not var (path, chosen))
        {
            return false;
        }

        var slides = document.Lecture.Slides;
        await WriteApartAsync(path, async (progress, cancellation) =>
        {
            var pages = new List<(Figure Figure, string? Fault)>();
            foreach (var slide in slides)
            {
                progress((double)pages.Count / slides.Count);
                pages.Add(await DrawAsync(slide.Scene, cancellation));
            }

            await Task.Run(() => FigureFile.WritePages(pages.Select(page => page.Figure), path, chosen), cancellation);
            return pages.FindIndex(page => page.Fault is not null) is >= 0 and var first
                ? $"Scene {first + 1}: {pages[first].Fault}"
                : null;
        });
        return true;
    });

    public void Stop() => _work?.Cancel();

    public void Dispose() => Stop();

    private async Task<(Figure, string?)> DrawAsync(Scene scene, CancellationToken cancellation)
    {
        try
        {
            var (figure, report) = await Plotter.DrawAsync(client, scene, cancellation);
            return (figure, report.Failure);
        }
        catch (InvalidRequestException refusal)
        {
            return (Figure.Saying(Report.Explain(refusal)) with { Title = scene.Title ?? "" }, Report.Explain(refusal));
        }
    }

    private async Task<(string Path, Look Look)?> AskAsync(string format, Look look, bool isWhole)
    {
        if (IsBusy)
        {
            throw new IOException("An export is still being written. Esc stops it.");
        }

        string theme = format == "csv" || look.Theme == Theme.Light ? "Light" : await notices.AskAsync(
            "Export in which theme?", "Light suits paper and most slides.", "Light", "Dark", "Cancel");
        string title = $"Export the {(isWhole ? "lecture" : "scene")} as {format.ToUpperInvariant()}";
        return theme != "Cancel" && await filing.AskToSaveAsync(title, filing.Suggest($".{format}", isWhole)) is { } path
            ? (path, look with { Size = Look.Print.Size, Theme = theme == "Light" ? Theme.Light : Theme.Dark })
            : null;
    }

    /// <summary>Runs a writing that reports its progress, and gives what went wrong in a picture if anything did.</summary>
    private async Task WriteApartAsync(string path, Func<Action<double>, CancellationToken, Task<string?>> write)
    {
        string name = Path.GetFileName(path);
        using var work = _work = new();
        IProgress<double> progress = new Progress<double>(share =>
        {
            string text = $"Writing {name}: {Math.Floor(100 * share)}%. Esc stops.";
            if (_work == work && text != notices.Remark?.Text)
            {
                notices.Say(text);
            }
        });
        try
        {
            progress.Report(0);
            string? fault = await write(progress.Report, work.Token);
            notices.Say($"Wrote {name}. {fault}".TrimEnd(), isError: fault is not null);
        }
        catch (OperationCanceledException) when (work.IsCancellationRequested)
        {
            notices.Say($"{name} was not written.");
        }
        catch (SiruException refusal)
        {
            notices.Say($"{name} was not written. {Report.Explain(refusal)}", isError: true);
        }
        finally
        {
            _work = null;
        }
    }
}
