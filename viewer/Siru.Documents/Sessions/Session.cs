using System.Diagnostics;
using Siru.Client;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.V1;

namespace Siru.Documents.Sessions;

/// <summary>
/// All that a window shows, without the window: a lecture, the workspace of its present scene, a look and a notice.
/// </summary>
internal sealed class Session : IDisposable
{
    private static readonly TimeSpan RemarkTime = TimeSpan.FromSeconds(5);

    private readonly SiruClient _client;
    private readonly SynchronizationContext? _context = SynchronizationContext.Current;
    private readonly Feed<ListModelsRequest> _catalogue;
    private WatchedFile? _file;
    private (Notice Notice, long Since)? _remark;
    private volatile bool _isReachable = true;

    public Session(SiruClient client, Lecture lecture, Look look)
    {
        (_client, Lecture, Look) = (client, lecture, look);
        _file = lecture.Path is { } path ? new(path) : null;
        client.ReachabilityChanged += OnReachability;
        Workspace = lecture.Slides[0].Scene.Open(client);
        Workspace.Changed += Notify;
        _catalogue =
            new(async (_, cancellation) => Catalogue = (await client.ListModelsAsync(cancellation)).Models, Notify, _ => { });
        _catalogue.Want(new());
    }

    public event Action? Changed;

    public Workspace Workspace { get; private set; }

    public Lecture Lecture { get; private set; }

    public int Index { get; private set; }

    public IReadOnlyList<CatalogueEntry> Catalogue { get; private set; } = [];

    public Look Look
    {
        get;
        set
        {
            field = value;
            Notify();
        }
    }

    /// <summary>Where typed text that was never saved is put when its scene is left, so that it is not lost.</summary>
    public string RescueFolder { get; init; } = Path.Combine(
        Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify),
        "siru", "unsaved");

    /// <summary>The one thing that the user most needs to be told, if any.</summary>
    public Notice? Notice
    {
        get
        {
            var report = Workspace.Report;
            return _remark?.Notice
                ?? (!_isReachable ? new($"Waiting for the server at {_client.Address.Authority}. Drawing will resume by itself.")
                : report.Refusal is { } refusal ? new(Report.Explain(refusal), IsError: true)
                : report.Failure is { } failure ? new(failure, IsError: true)
                : report.Warnings is [var warning, ..] ? new(warning)
                : null);
        }
    }

    public Figure Describe() => Workspace.Describe() is var figure && figure.Columns.Count == 0 && !_isReachable
        ? Figure.Saying($"Connecting to {_client.Address.Authority}…")
        : Look.Dress(figure);

    /// <summary>Goes to another scene of the lecture. The one that is left keeps its changes.</summary>
    public void GoTo(int index)
    {
        if (index != Index && index >= 0 && index < Lecture.Slides.Count)
        {
            Start(Lecture.With(Index, Workspace.Scene), index);
        }
    }

    /// <summary>Shows a scene. In the user's own lecture it takes the present scene's place.</summary>
    public void Show(Slide slide)
    {
        if (IsOwnLecture)
        {
            Start(Lecture with { Slides = Lecture.Slides.SetItem(Index, slide) }, Index);
        }
        else
        {
            Start(new([slide]), 0);
        }
    }

    public void ShowGallery(int index)
    {
        if (IsOwnLecture)
        {
            Show(Gallery.Lecture.Slides[index]);
        }
        else
        {
            Start(Gallery.Lecture, index);
        }
    }

    /// <summary>Adds a copy of the present scene after it, which is how a lecture is built in the window.</summary>
    public void AddScene()
    {
        var lecture = Lecture.With(Index, Workspace.Scene);
        Start(lecture with { Slides = lecture.Slides.Insert(Index + 1, new(Workspace.Scene)) }, Index + 1);
    }

    public void RemoveScene() => Start(Lecture with { Slides = Lecture.Slides.RemoveAt(Index) }, Math.Max(0, Index - 1));

    public void Open(string path) => Attempt(() =>
    {
        var opened = SceneFile.Open(path);
        if (SceneFile.IsScene(path))
        {
            Start(opened, 0);
        }
        else
        {
            Show(opened.Slides[0]);
        }
    });

    public void SaveScene(string path) => Attempt(() =>
    {
        var lecture = Lecture.With(Index, Workspace.Scene) with { Path = Path.GetFullPath(path) };
        SceneFile.Save(lecture, path);
        (Lecture, _file) = (lecture, new(lecture.Path));
        Workspace.Editor?.MarkSaved();
        Say($"Saved {Path.GetFileName(path)}.");
    });

    public void SaveModel(string path) => Attempt(() =>
    {
        Workspace.Editor?.Save(path);
        Say($"Saved {Path.GetFileName(path)}.");
    });

    public void Export(string path) => Attempt(() =>
    {
        Plotter.Write(Workspace, path, Look with { Size = Look.Print.Size });
        Say($"Wrote {Path.GetFileName(path)}.");
    });

    /// <summary>Reads the model's file, or else the lecture's, again.</summary>
    public void Reload() => Attempt(() =>
    {
        if (Workspace.Editor is { Source.Path: not null } editor)
        {
            editor.Reload();
            Dismiss();
        }
        else if (Lecture.Path is { } path)
        {
            ReloadLecture(path);
        }
    });

    /// <summary>To be called a few times a second: follows files that have changed on disk, and lets a remark pass.</summary>
    public void Poll()
    {
        if (_remark is { Notice.IsError: false, Since: var since } && Stopwatch.GetElapsedTime(since) > RemarkTime)
        {
            Dismiss();
        }

        Attempt(FollowFiles);
    }

    public void Say(string text, bool isError = false)
    {
        _remark = (new(text, isError), Stopwatch.GetTimestamp());
        Notify();
    }

    public void Dismiss()
    {
        _remark = null;
        Notify();
    }

    /// <summary>Saves the scene aside if it has typed text that is saved nowhere, and says where.</summary>
    public string? Rescue()
    {
        if (Workspace.Editor is not { HasUnsavedChanges: true })
        {
            return null;
        }

        string path = Path.Combine(RescueFolder, $"{DateTime.Now:yyyy-MM-dd-HHmmss-fff}{SceneFile.Extension}");
        try
        {
            Directory.CreateDirectory(RescueFolder);
            SceneFile.Save(Lecture.Of(Workspace.Scene), path);
            return $"Your unsaved edits are kept in {path}";
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return $"Your unsaved edits could not be kept: {failure.Message}";
        }
    }

    public void Dispose()
    {
        Changed = null;
        _client.ReachabilityChanged -= OnReachability;
        _catalogue.Dispose();
        Workspace.Dispose();
    }

    private bool IsOwnLecture =>
        Lecture.Slides.Count > 1 && (Lecture.Path is not null || Lecture.Slides.Count != Gallery.References.Count());

    private void FollowFiles()
    {
        var editor = Workspace.Editor;
        bool modelChanged = editor?.HasChangedOnDisk() == true, lectureChanged = _file?.HasChanged() == true;
        if ((modelChanged || lectureChanged) && editor?.HasUnsavedChanges == true)
        {
            Say("The file has changed on disk, and your edits here are kept. Ctrl+R takes the file's version.", isError: true);
        }
        else if (lectureChanged)
        {
            ReloadLecture(_file!.Path);
        }
        else if (modelChanged)
        {
            Reload();
        }
    }

    private void ReloadLecture(string path)
    {
        var lecture = SceneFile.Open(path);
        Start(lecture, Math.Min(Index, lecture.Slides.Count - 1));
    }

    private void Start(Lecture lecture, int index)
    {
        string? rescued = Rescue();
        Workspace.Dispose();
        _file = lecture.Path is null ? null : lecture.Path == _file?.Path ? _file : new(lecture.Path);
        (Lecture, Index, Workspace) = (lecture, index, lecture.Slides[index].Scene.Open(_client));
        Workspace.Changed += Notify;
        _remark = rescued is null ? null : (new(rescued), Stopwatch.GetTimestamp());
        Notify();
    }

    private void Attempt(Action action)
    {
        try
        {
            action();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            Say(failure.Message, isError: true);
        }
    }

    private void OnReachability(object? sender, bool isReachable)
    {
        _isReachable = isReachable;
        _context?.Post(_ => Notify(), null);
    }

    private void Notify() => Changed?.Invoke();
}

internal sealed record Notice(string Text, bool IsError = false);
