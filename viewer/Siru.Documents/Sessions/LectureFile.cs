using System.Collections.Immutable;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.Documents.Workspaces;

namespace Siru.Documents.Sessions;

/// <summary>The lecture's file as the window last saw it. What another program changes there is taken in.</summary>
internal sealed class LectureFile(Document document, Notices notices)
{
    private ImmutableList<Slide> _seen = document.Lecture.Slides;
    private WatchedFile? _file = document.Path is { } path ? new(path) : null;

    /// <summary>Whether it holds something that the window has not taken in, and that a save would write over.</summary>
    public bool IsAhead { get; set; }

    /// <summary>Starts from a lecture that has just been read or written.</summary>
    public void Watch(Lecture lecture) =>
        (_seen, _file, IsAhead) = (lecture.Slides, lecture.Path is { } path ? new(path) : null, false);

    public ImmutableList<Slide> Recognise(ImmutableList<Slide> slides) => LectureMerge.Recognise(_seen, slides);

    public void Follow()
    {
        if (_file?.HasChanged() == true)
        {
            // It stays ahead if it cannot be read, as when it is half edited.
            IsAhead = true;
            Take(keepsMine: document.IsUnsaved);
        }
    }

    /// <summary>Takes the file's scenes, in a step that can be undone.</summary>
    public void Take(bool keepsMine)
    {
        var (mine, shown) = (document.Lecture.Slides, document.Slide);
        var theirs = Recognise(SceneFile.Open(document.Path!).Slides);
        var slides = keepsMine
            ? LectureMerge.Merge(_seen, mine, theirs)
            : theirs.ConvertAll(slide => slide.Id == shown.Id && SceneJson.AreSame(slide.Scene, shown.Scene) ? shown : slide);
        (_seen, IsAhead) = (theirs, false);
        notices.Dismiss();
        if (slides.Count != mine.Count || slides.Zip(mine).Any(pair => !SceneJson.AreSame(pair.First.Scene, pair.Second.Scene)))
        {
            int index = new Lecture(slides).IndexOf(shown);
            document.Commit(slides, index >= 0 ? index : Math.Min(document.Index, slides.Count - 1));
            if (keepsMine)
            {
                bool hasTwice = slides.ExceptBy(mine.Concat(theirs).Select(slide => slide.Id), slide => slide.Id).Any();
                notices.Say(
                    $"{Path.GetFileName(document.Path)} has changed on disk. Its changes and yours are both here"
                    + (hasTwice ? ", and a scene that both changed is here twice: yours, then the file's." : "."),
                    isError: hasTwice);
            }
        }

        if (!keepsMine)
        {
            document.MarkSaved(document.Path);
        }
    }
}
