using Siru.Client;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.Documents.Sessions;
using Siru.Testing;

namespace Siru.Viewer.Tests.Window;

/// <summary>Tests in the real window of a lecture with two scenes, A and B, in a file.</summary>
public abstract class TalkTests(Bench bench, Desk desk) : IDisposable
{
    private protected const string Spring = "param k = 1 in [0, 2]\nx' = y\ny' = -x - k y\nx(0) = 1\ny(0) = 0\n";

    private protected TemporaryFolder Folder { get; } = new();

    private protected Desk Desk => desk;

    private protected SiruClient Client => bench.Client;

    private protected Document Document => desk.Session.Document;

    private protected ModelScene Scene => (ModelScene)desk.Session.Workspace.Scene;

    private protected string Talk => Folder.PathOf("talk.json");

    private protected string Titles => TitlesOf(Document.Lecture);

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static string TitlesOf(Lecture lecture) =>
        string.Join('|', lecture.Slides.Select(slide => slide.Scene.Title));

    private protected Lecture WriteTalk(params string[] titles)
    {
        SceneFile.Save(new([.. titles.Select(title => new Slide(Bench.Typed(Spring) with { Title = title, Time = 5 }))]), Talk);
        return SceneFile.Open(Talk);
    }

    private protected Task WithTalk(Func<Task> test, bool expectsFault = false) =>
        desk.UseAsync(bench.Client, WriteTalk("A", "B"), test, expectsFault);
}
