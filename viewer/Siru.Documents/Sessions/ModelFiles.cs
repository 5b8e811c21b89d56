using Siru.Client;
using Siru.Documents.Data;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.Documents.Workspaces;
using Siru.Figures.Export;

namespace Siru.Documents.Sessions;

/// <summary>The .siru and .ode files behind a lecture's scenes. That of the present scene is followed and written.</summary>
internal sealed class ModelFiles(Document document, Notices notices)
{
    // What each scene has last seen in its file. Undoing does not change a file, so this is no part of the scene.
    private readonly Dictionary<(Guid Slide, string Path), string> _seen = [];
    private readonly Dictionary<(Guid Slide, string Path), WatchedFile> _named = [];
    private (Guid Slide, WatchedFile File)? _watched;

    /// <summary>The present scene's file, if it has one.</summary>
    public string? Path => document.Workspace.Editor?.Source.Path;

    /// <summary>What a scene's file held when it was last read or written.</summary>
    public string? Seen(Slide slide) => slide.Scene is ModelScene { Model: { Path: { } path } model }
        ? _seen.GetValueOrDefault((slide.Id, path), model.FileText ?? "")
        : null;

    /// <summary>Whether a scene's model file holds all of it.</summary>
    public bool Holds(Slide slide) => slide.Scene is ModelScene scene && Seen(slide) is { } text && scene.Model.Text == text
        && SceneJson.AreSame(scene, new ModelScene { Model = scene.Model });

    /// <summary>A scene as a lecture's file is to have it: by the name that it came under, while that still gives it.</summary>
    public Slide ToWrite(Slide slide)
    {
        var origin = slide.Origin ?? slide;
        bool isGiven = origin.Reference is { } reference && (slide.Scene is ModelScene scene && scene.Model.Path == reference
            ? Holds(slide)
            : SceneJson.AreSame(origin.Scene, slide.Scene));
        return slide with { Reference = isGiven ? origin.Reference : null };
    }

    /// <summary>Takes a change on disk, unless that would lose what was typed.</summary>
    public void Follow()
    {
        if (Path is not { } path)
        {
            return;
        }

        var slide = document.Slide;
        _watched = _watched is var (id, file) && id == slide.Id && file.Path == path
            ? _watched
            : (slide.Id, new(path, isKnown: false));
        if (!_watched.Value.File.HasChanged() || ModelFile.Read(path).Text is var text && text == Seen(slide))
        {
            return;
        }

        if (document.Workspace.Editor!.Text is var typed && (typed == Seen(slide) || typed == text))
        {
            Reload();
        }
        else
        {
            notices.Say(
                $"{System.IO.Path.GetFileName(path)} has changed on disk, and your edits here are kept. "
                + "Ctrl+R takes the file's version.",
                isError: true);
        }
    }

    /// <summary>Takes a change on disk in the files of numbers that the user's text names.</summary>
    public void FollowNamed()
    {
        if (document.Workspace.Editor is { Source.IsUsers: true } editor)
        {
            // A text that has no file of its own may have come with its numbers, and gives them up only for a later change.
            var changed = editor.Files.Names.Where(name => Watch(name, isKnown: Path is null).HasChanged()).ToList();
            if (changed.Count > 0)
            {
                Take(() => editor.Reread(changed));
            }
        }
    }

    /// <summary>Takes the file's text, in a step that can be undone.</summary>
    public void Reload()
    {
        string path = Path!, text = ModelFile.Read(path).Text;
        Take(() =>
        {
            _seen[(document.Slide.Id, path)] = text;
            document.Workspace.Editor!.Type(text);
        });
        notices.Dismiss();
        _named.Clear();
    }

    /// <summary>Writes the text to its file if it has been edited. False if the user would rather keep the file's.</summary>
    public async Task<bool> SaveAsync()
    {
        if (Path is not { } path)
        {
            return true;
        }

        var (slide, text) = (document.Slide, document.Workspace.Editor!.Text);
        string? onDisk = File.Exists(path) ? ModelFile.Read(path).Text : null;
        if (onDisk != text)
        {
            if (onDisk is not null && onDisk != Seen(slide) && !await notices.MayReplaceAsync(path, "It has changed on disk."))
            {
                return false;
            }

            AtomicFile.WriteText(path, text);
        }

        _seen[(slide.Id, path)] = text;
        return true;
    }

    public void SaveAs(string path)
    {
        var editor = document.Workspace.Editor!;
        AtomicFile.WriteText(path, editor.Text);
        _seen[(document.Slide.Id, path)] = editor.Text;
        document.Apart(() => editor.MoveTo(path));
    }

    private WatchedFile Watch(string name, bool isKnown)
    {
        var key = (document.Slide.Id, Path: ModelData.PathOf(name, Path ?? document.Path));
        return _named.GetValueOrDefault(key) ?? (_named[key] = new(key.Path, isKnown));
    }

    /// <summary>Makes what came from disk a step of its own, with nothing to save if the disk gives it again.</summary>
    private void Take(Action edit)
    {
        var before = document.Workspace.Editor!.Source;
        bool staysSaved = !document.IsUnsaved && Path is { } path
            && (document.Path is null || ToWrite(document.Slide).Reference == path);
        document.Apart(edit);
        if (document.Workspace.Editor.Source != before)
        {
            notices.Dismiss();
        }

        if (staysSaved)
        {
            document.MarkSaved(document.Path);
        }
    }
}
