using System.Collections.Immutable;
using System.Diagnostics.CodeAnalysis;
using Siru.Client;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.Documents.Workspaces;

namespace Siru.Documents.Sessions;

/// <summary>
/// The open lecture, with the workspace of its present scene. Every change to it passes through here, and can be undone.
/// </summary>
internal sealed class Document : IDisposable
{
    private readonly SiruClient _client;
    private History _history;
    private object _saved;
    private bool _hasActs;
    private bool _isInStep;
    private (object Revision, int Index)? _glance;

    public Document(SiruClient client, Lecture lecture)
    {
        (_client, _history, Path) = (client, new(lecture), lecture.Path);
        _saved = _history.Revision;
        Open();
    }

    public event Action? Changed;

    public Workspace Workspace { get; private set; }

    public int Index { get; private set; }

    /// <summary>The lecture's file. Undoing does not change it.</summary>
    public string? Path { get; private set; }

    /// <summary>All the scenes as they now stand.</summary>
    public Lecture Lecture => (_history.Lecture = _history.Lecture.With(Index, Workspace.Scene)) with { Path = Path };

    public Slide Slide => Lecture.Slides[Index];

    public int Count => _history.Lecture.Slides.Count;

    public bool IsUnsaved => _history.Revision != _saved;

    public bool CanUndo => _history.CanUndo;

    public bool CanRedo => _history.CanRedo;

    /// <summary>
    /// Says that the user begins something, such as a drag. All the edits until the next beginning are one step.
    /// </summary>
    public void BeginAct() => (_hasActs, _isInStep) = (true, false);

    /// <summary>Makes edits a step of their own, whatever the user is in the middle of.</summary>
    public void Apart(Action edit)
    {
        _isInStep = false;
        edit();
        _isInStep = false;
    }

    public void Undo()
    {
        if (CanUndo)
        {
            Travel(_history.Undo);
        }
    }

    public void Redo()
    {
        if (CanRedo)
        {
            Travel(_history.Redo);
        }
    }

    /// <summary>Goes to another scene. The one that is left keeps its changes.</summary>
    public void GoTo(int index)
    {
        if (index != Index && index >= 0 && index < Count)
        {
            Travel(() => index);
        }
    }

    /// <summary>Changes what every kind of scene has, such as its title.</summary>
    public void Edit(Func<Scene, Scene> change)
    {
        var before = Workspace.Scene;
        var after = change(before);
        Record(before, after);
        Workspace.Restore(after);
    }

    /// <summary>
    /// Shows another scene. While the user only looks around it replaces what was open; otherwise it is added after the
    /// present scene, or in its place if that was itself added just now.
    /// </summary>
    /// <returns>Whether it was added.</returns>
    public bool Show(Slide slide)
    {
        slide = slide with { Id = Guid.NewGuid() };
        if (Path is null && !IsUnsaved)
        {
            Replace(new([slide]));
            return false;
        }

        bool isGlancing = _glance == (_history.Revision, Index);
        Commit(
            isGlancing ? Lecture.Slides.SetItem(Index, slide) : Lecture.Slides.Insert(Index + 1, slide),
            isGlancing ? Index : Index + 1);
        _glance = (_history.Revision, Index);
        return true;
    }

    /// <summary>
    /// Adds a copy after a scene. Only the first is tied to its model's file, or each would write over the other.
    /// </summary>
    public void Duplicate(int index)
    {
        var scene = Lecture.Slides[index].Scene;
        var copy = scene is ModelScene model ? model with { Model = model.Model with { Path = null, FileText = null } } : scene;
        Commit(Lecture.Slides.Insert(index + 1, new(copy)), index + 1);
    }

    public void Remove(int index)
    {
        if (Count > 1)
        {
            Commit(Lecture.Slides.RemoveAt(index), Math.Min(index < Index ? Index - 1 : Index, Count - 2));
        }
    }

    public void Move(int from, int to)
    {
        if (from != to && to >= 0 && to < Count)
        {
            var slides = Lecture.Slides;
            Commit(slides.RemoveAt(from).Insert(to, slides[from]), to);
        }
    }

    /// <summary>Takes other scenes in one step, and goes to one of them.</summary>
    public void Commit(ImmutableList<Slide> slides, int index)
    {
        var shown = Slide;
        _history.Add(new(slides), Index, index);
        Arrive(index, reopens: slides[index] != shown);
    }

    /// <summary>Takes another lecture, with no past. What was unsaved is lost.</summary>
    public void Replace(Lecture lecture, int index = 0)
    {
        (_history, Path) = (new(lecture), lecture.Path);
        _saved = _history.Revision;
        Arrive(index, reopens: true);
    }

    /// <summary>Notes that all that is on screen can be had again, from the lecture's file if it has one.</summary>
    public void MarkSaved(string? path)
    {
        (Path, _saved, _isInStep, _glance) = (path, _history.Revision, false, null);
        Changed?.Invoke();
    }

    public void Dispose()
    {
        Changed = null;
        Workspace.Dispose();
    }

    /// <summary>What a scene holds that its file does not.</summary>
    private static object Unwritten(Scene scene) => ((scene as ModelScene)?.Model.Path, scene.DataOf()?.Reading);

    private void Travel(Func<int> move)
    {
        var shown = Slide;
        int index = move();
        var next = _history.Lecture.Slides[index];
        bool stays = next.Id == shown.Id && next.Scene.GetType() == shown.Scene.GetType();
        if (stays)
        {
            Index = index;
            Workspace.Restore(next.Scene);
        }

        Arrive(index, reopens: !stays);
    }

    private void Arrive(int index, bool reopens)
    {
        (Index, _isInStep) = (index, false);
        if (reopens)
        {
            Workspace.Dispose();
            Open();
        }

        Changed?.Invoke();
    }

    [MemberNotNull(nameof(Workspace))]
    private void Open()
    {
        Workspace = _history.Lecture.Slides[Index].Scene.Open(_client);
        Workspace.Editor?.Files.Lecture = () => Path;
        Workspace.Changed += () => Changed?.Invoke();
        Workspace.Edited += before => Record(before, Workspace.Scene);
    }

    private void Record(Scene before, Scene after)
    {
        if (_isInStep)
        {
            _history.Extend(_history.Lecture.With(Index, after));
        }
        else if (!SceneJson.AreSame(before, after) || !Unwritten(before).Equals(Unwritten(after)))
        {
            _history.Lecture = _history.Lecture.With(Index, before);
            _history.Add(_history.Lecture.With(Index, after), Index, Index);
            _isInStep = _hasActs;
            Changed?.Invoke();
        }
    }
}
