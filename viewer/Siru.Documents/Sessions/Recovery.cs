using System.Diagnostics;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;

namespace Siru.Documents.Sessions;

/// <summary>
/// Keeps unsaved work in a file of the user's folder, so that not even a kill loses it. A lock beside the file, which the system
/// lets go however the process ends, tells other windows that the work is still open.
/// </summary>
internal sealed class Recovery(string folder, Document document, Filing filing, Notices notices) : IDisposable
{
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(2);

    private readonly string _path =
        Path.Combine(folder, $"{DateTime.Now:yyyy-MM-dd-HHmmss}-{Path.GetRandomFileName()[..4]}{SceneFile.Extension}");

    private FileStream? _lock;
    private Task<string?> _writing = Task.FromResult<string?>(null);
    private (Lecture Lecture, int Index)? _kept;
    private long _keptAt;
    private string? _reported;

    /// <summary>The files of work that no window has open, the newest first.</summary>
    public IEnumerable<string> Abandoned => !Directory.Exists(folder) ? [] : Directory
        .EnumerateFiles(folder, $"*{SceneFile.Extension}", new EnumerationOptions())
        .Where(path => path != _path && !IsOpen(path)).OrderByDescending(File.GetLastWriteTimeUtc);

    /// <summary>Writes what has changed, off the window's thread and at most every other second.</summary>
    public void Poll()
    {
        if (!_writing.IsCompleted)
        {
            return;
        }

        if (_writing.Result is { } failure && failure != _reported)
        {
            notices.Say(_reported = failure, isError: true);
        }

        if (!document.IsUnsaved)
        {
            Discard();
        }
        else if (_kept is null || (Stopwatch.GetElapsedTime(_keptAt) > Pause && _kept != (document.Lecture, document.Index)))
        {
            var work = Gather();
            _writing = Task.Run(() => Write(work));
        }
    }

    /// <summary>Writes at once what is unsaved, and says where or why not. Null if there is nothing.</summary>
    public string? Keep()
    {
        _writing.Wait();
        return document.IsUnsaved ? Write(Gather()) ?? $"Your unsaved work is kept in {_path}" : null;
    }

    public void Discard()
    {
        _writing.Wait();
        if (_kept is not null)
        {
            (_kept, _writing) = (null, Task.FromResult<string?>(null));
            notices.Attempt(() => Delete(_path));
        }
    }

    /// <summary>Asks whether to go on with work that an earlier window left.</summary>
    public Task OfferAsync(string path) => notices.AttemptAsync(async () =>
    {
        var work = UnsavedWork.Read(path);
        int count = work.Lecture.Slides.Count;
        string name = Path.GetFileName(work.Lecture.Path) ?? work.Lecture.Slides[0].Scene.Name();
        string answer = await notices.AskAsync(
            "Go on with the work that was not saved?",
            $"{name}{(count > 1 ? $", {count} scenes" : "")}, {work.Time:d MMM, HH:mm}.",
            "Restore", "Delete it", "Later");
        if (answer == "Restore" && await filing.MayDropAsync())
        {
            filing.Restore(work);
            _writing.Wait();
            if (Write(Gather()) is null)
            {
                Delete(path);
            }
        }
        else if (answer == "Delete it")
        {
            Delete(path);
        }

        return true;
    });

    /// <summary>The file stays, for the next start to offer.</summary>
    public void Dispose()
    {
        _writing.Wait();
        _lock?.Dispose();
    }

    private static void Delete(string path)
    {
        if (File.Exists(path))
        {
            File.Delete(path);
        }
    }

    private static FileStream Lock(string path, FileMode mode) =>
        new($"{path}.lock", mode, FileAccess.ReadWrite, FileShare.None, 1, FileOptions.DeleteOnClose);

    private static bool IsOpen(string path)
    {
        try
        {
            Lock(path, FileMode.Open).Dispose();
            return false;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return failure is not FileNotFoundException;
        }
    }

    private UnsavedWork Gather()
    {
        var lecture = document.Lecture;
        (_kept, _keptAt) = ((lecture, document.Index), Stopwatch.GetTimestamp());
        return new(lecture with { Slides = lecture.Slides.ConvertAll(Tied) }, document.Index);

        // A scene that came from a model's file may go back to it, once its text has been saved there.
        Slide Tied(Slide slide) => slide.Scene is ModelScene { Model.Path: { } path } scene
            ? new(
                scene with { Model = scene.Model with { FileText = filing.Models.Seen(slide) } },
                (slide.Origin ?? slide).Reference == path ? path : null)
            : filing.Models.ToWrite(slide);
    }

    /// <summary>Gives the reason if it fails.</summary>
    private string? Write(UnsavedWork work)
    {
        try
        {
            Directory.CreateDirectory(folder);
            _lock ??= Lock(_path, FileMode.OpenOrCreate);
            work.Write(_path);
            return null;
        }
        catch (Exception failure)
        {
            // Whatever it is, this is also the way out of a fault, and must not raise another.
            return $"Unsaved work cannot be kept safe, so save it yourself. {failure.Message}";
        }
    }
}
