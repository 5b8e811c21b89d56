using Siru.Documents.Data;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.V1;

namespace Siru.Documents.Sessions;

/// <summary>Opens and saves the lecture, and follows its files on disk. Nothing is dropped or written over unasked.</summary>
internal sealed class Filing
{
    private readonly Document _document;
    private readonly Notices _notices;
    private readonly Preferences _preferences;
    private readonly IFileDialogs _dialogs;
    private readonly LectureFile _file;

    public Filing(Document document, Notices notices, Preferences preferences, IFileDialogs dialogs)
    {
        (_document, _notices, _preferences, _dialogs) = (document, notices, preferences, dialogs);
        Models = new(document, notices);
        _file = new(document, notices);
        preferences.Remember(document.Path ?? Models.Path);
    }

    public ModelFiles Models { get; }

    /// <summary>What the lecture is called.</summary>
    public string Name => Path.GetFileName(_document.Path) ?? (_document.Count > 1 ? "the lecture" : _document.Workspace.Name);

    /// <summary>A name for a new file, beside the lecture's or the model's.</summary>
    public string Suggest(string extension, bool isWhole = false)
    {
        string name = isWhole && (_document.Path is not null || _document.Count > 1)
            ? Path.GetFileName(_document.Path) ?? "lecture"
            : _document.Workspace.Name;
        return Path.Combine(
            Path.GetDirectoryName(_document.Path ?? Models.Path) ?? "", name.Split('.')[0].Replace(' ', '-') + extension);
    }

    /// <summary>Asks where to write. A name without the right ending gets it, and the dialog has not checked that one.</summary>
    public async Task<string?> AskToSaveAsync(string title, string suggestion, Func<string, bool>? isFit = null)
    {
        string name = Path.GetFileName(suggestion), ending = name[name.IndexOf('.')..];
        if (await _dialogs.AskToSaveAsync(title, suggestion) is not { } path)
        {
            return null;
        }

        bool isEnded = isFit?.Invoke(path) ?? path.EndsWith(ending, StringComparison.OrdinalIgnoreCase);
        path = Path.GetFullPath(isEnded ? path : path + ending);
        return isEnded || !File.Exists(path) || await _notices.MayReplaceAsync(path, "There is a file of that name.")
            ? path
            : null;
    }

    public async Task OpenAsync()
    {
        string[] endings = ["siru", "ode", "json", .. SceneData.Formats];
        if (await _dialogs.AskToOpenAsync("Open a model, a lecture or case counts", endings) is { } path)
        {
            await OpenAsync(path);
        }
    }

    /// <summary>A lecture's file takes the place of the open one. A model or case counts become a scene of it.</summary>
    public Task OpenAsync(string name) => _notices.AttemptAsync(async () =>
    {
        var opened = SceneFile.Open(name);
        if (!SceneFile.IsScene(name))
        {
            Show(opened.Slides[0]);
        }
        else if (await MayDropAsync())
        {
            // It may be the very file that has just been saved.
            Adopt(SceneFile.Open(name));
        }
        else
        {
            return false;
        }

        _preferences.Remember(File.Exists(name) ? Path.GetFullPath(name) : null);
        return true;
    });

    /// <summary>Opens a file as case counts, whatever its name ends in.</summary>
    public async Task OpenCasesAsync()
    {
        if (await _dialogs.AskToOpenAsync("Open case counts") is { } path)
        {
            Show(new(new ForecastScene { Data = SceneData.At(path) }));
        }
    }

    public void Show(Slide slide)
    {
        _notices.Dismiss();
        if (_document.Show(slide))
        {
            _notices.Say($"Added as scene {_document.Index + 1}. Ctrl+Z takes it out again.");
        }
    }

    /// <summary>Offers to save what is unsaved. False if the user would rather go on with it.</summary>
    public async Task<bool> MayDropAsync()
    {
        string? answer = !_document.IsUnsaved ? null
            : await _notices.AskAsync($"Save the changes to {Name}?", "Otherwise they are lost.", "Save", "Don't save", "Cancel");
        return answer == "Save" ? await SaveAsync() : answer != "Cancel";
    }

    /// <summary>
    /// Saves all that is on screen: the model's text in its file, and in a scene file whatever that cannot hold.
    /// </summary>
    public Task<bool> SaveAsync() => _notices.AttemptAsync(async () =>
    {
        Poll();
        if (!await Models.SaveAsync())
        {
            return false;
        }

        if (_document.Path is { } path)
        {
            return (!_file.IsAhead || await _notices.MayReplaceAsync(path, "It has changed on disk.")) && Write(path);
        }

        return Models.Path is null
            ? await SaveAsAsync()
            : ReportModel() || await SaveAsAsync("Save the sliders, orbits and panels as a scene");
    });

    public Task<bool> SaveAsAsync(string title = "Save the lecture") => _notices.AttemptAsync(async () =>
        await AskToSaveAsync(title, Suggest(SceneFile.Extension, isWhole: true), SceneFile.IsScene) is { } path && Write(path));

    public Task SaveModelAsAsync() => _notices.AttemptAsync(async () =>
    {
        if (_document.Workspace.Editor is not { Text.Length: > 0 } editor
            || await AskToSaveAsync("Save the model", Suggest(editor.Source.Format == TextFormat.Xppaut ? ".ode" : ".siru"))
                is not { } path
            || editor != _document.Workspace.Editor)
        {
            return false;
        }

        Models.SaveAs(path);
        _preferences.Remember(path);
        ReportModel();
        return true;
    });

    /// <summary>Takes the file's version of the model, or else of the lecture, in a step that can be undone.</summary>
    public void Reload() => _notices.Attempt(() =>
    {
        if (Models.Path is not null)
        {
            Models.Reload();
        }
        else if (_document.Path is not null)
        {
            _file.Take(keepsMine: false);
        }
    });

    /// <summary>Takes in what has changed on disk.</summary>
    public void Poll()
    {
        _notices.Attempt(_file.Follow);
        _notices.Attempt(Models.Follow);
        _notices.Attempt(Models.FollowNamed);
    }

    /// <summary>Opens work that was never saved, as one step beyond the file that it came from.</summary>
    public void Restore(UnsavedWork work)
    {
        Lecture? filed = null;
        try
        {
            filed = work.Lecture.Path is { } path ? SceneFile.Open(path) : null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // Without its file, the work is a lecture that has yet to be given one.
        }

        Adopt(filed ?? _document.Lecture with { Path = null });
        _document.Commit(_file.Recognise(work.Lecture.Slides), work.Index);
        _file.IsAhead = filed is not null && File.GetLastWriteTime(filed.Path!) > work.Time;
    }

    private void Adopt(Lecture lecture)
    {
        _document.Replace(lecture);
        _notices.Dismiss();
        _file.Watch(lecture);
    }

    /// <summary>Says that the model's file is written, and gives whether that holds everything.</summary>
    private bool ReportModel()
    {
        string name = Path.GetFileName(Models.Path)!;
        bool isAll = _document is { Path: null, Count: 1 } && Models.Holds(_document.Slide);
        if (isAll)
        {
            _document.MarkSaved(null);
        }

        _notices.Say(isAll ? $"Saved {name}." : $"{name} holds only the model's text. Ctrl+S saves the rest as a scene.");
        return isAll;
    }

    private bool Write(string path)
    {
        var lecture = new Lecture(_document.Lecture.Slides.ConvertAll(Models.ToWrite), path);
        SceneFile.Save(lecture, path);
        _file.Watch(lecture);
        _document.MarkSaved(path);
        _preferences.Remember(path);

        // A scene's file holds the numbers of a table, and never the way to the table.
        var unread = lecture.Slides.Select(slide => slide.Scene.DataOf())
            .FirstOrDefault(data => data is { Reading: not null, Count: 0 });
        string lack = $"{Name} is written without the numbers of {unread?.Name}, which have not been read.";
        _notices.Say(unread is null ? $"Saved {Name}." : lack, isError: unread is not null);
        return true;
    }
}
