using System.Collections.Immutable;
using System.Net;
using Siru.Client;
using Siru.Documents.Controls;
using Siru.Documents.Exploring;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.Documents.Sessions;
using Siru.Figures.Description;
using Siru.Server;
using Siru.Testing;

namespace Siru.Viewer.Tests.Sessions;

public sealed class SessionTests(Bench bench) : IDisposable
{
    private readonly TemporaryFolder _folder = new();
    private readonly ScriptedDialogs _dialogs = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public Task ModelFile_ChangedOnDisk_IsReadAgainUnlessThatWouldLoseEdits() => Bench.InSequence(async () =>
    {
        string path = _folder.Write("level.siru", Level("1"));
        using var session = Open(SceneFile.Open(path));
        session.Poll();

        File.WriteAllText(path, Level("2.5"));
        session.Poll();
        Assert.Equal(2.5, await LevelAsync(session));

        session.Workspace.Editor!.Type(Level("3"));
        File.WriteAllText(path, Level("4.25"));
        session.Poll();
        Assert.Equal(3, await LevelAsync(session));
        Assert.Contains("changed on disk", session.Notice!.Text);

        session.Filing.Reload();
        Assert.Equal(4.25, await LevelAsync(session));
        Assert.False(session.Document.CanRedo);

        session.Document.Undo();
        session.Poll();
        Assert.Equal(3, await LevelAsync(session));
    });

    [Fact]
    public Task Lecture_SteppedThrough_KeepsEachScenesChangesAndFollowsItsFiles() => Bench.InSequence(async () =>
    {
        _folder.Write("a.siru", Level("1"));
        _folder.Write("b.siru", Level("2"));
        using var session =
            Open(SceneFile.Open(_folder.Write("talk.json", """{ "version": 1, "scenes": ["a.siru", "b.siru"] }""")));
        await session.Workspace.Settled();
        session.Workspace.Setting<Dial>("x(0)").Set(1.5);

        _folder.Write("b.siru", Level("7"));
        session.Document.GoTo(1);
        session.Document.GoTo(2);
        session.Poll();
        Assert.Equal(7, await LevelAsync(session));

        session.Document.GoTo(0);
        Assert.Equal(1.5, await LevelAsync(session));
    });

    [Fact]
    public Task TypedText_WhenAnotherModelIsPicked_StaysInTheLectureWithItsLastGoodPicture() => Bench.InSequence(async () =>
    {
        using var session = Open(Lecture.Of(Bench.Typed(Level("1"))));
        session.Workspace.Editor!.Type("x' = half a thought");

        session.Filing.Show(new(Bench.Catalogue("sir")));
        session.Filing.Show(new(Bench.Catalogue("lorenz")));

        Assert.Equal(["typed model", "lorenz"], session.Document.Lecture.Slides.Select(slide => slide.Scene.Name()));
        session.Document.GoTo(0);
        Assert.Equal(1, await LevelAsync(session));
        Assert.Equal("x' = half a thought", session.Workspace.Editor!.Text);
        Assert.NotEmpty(session.Workspace.Editor.Errors);
    });

    [Fact]
    public Task LookingAround_PlayingAndKeysThatChangeNothing_LeaveNothingToSave() => Bench.InSequence(async () =>
    {
        using var session = Open(Gallery.Lecture);
        foreach (string name in (string[])["gallery:forecast-italy", "gallery:monte-carlo", "gallery:mackey-glass"])
        {
            session.ShowGallery(Gallery.References.ToList().IndexOf(name));
            await session.Workspace.Settled();
        }

        session.Workspace.Press('c');
        session.Workspace.Playback!.Seek(3);
        session.Filing.Show(new(Bench.Catalogue("lorenz")));
        await session.Workspace.Settled();
        session.Workspace.Describe().Panels.First().Navigate!(new());

        Assert.Equal((1, false, false), (session.Document.Count, session.Document.IsUnsaved, session.Document.CanUndo));
    });

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public Task Pin_WhenTheModelIsSaved_IsNotFromBeforeAnEdit(bool hasFile) => Bench.InSequence(async () =>
    {
        using var session =
            Open(hasFile ? SceneFile.Open(_folder.Write("a.siru", Level("1"))) : Lecture.Of(Bench.Catalogue("sir")));
        await session.Workspace.Settled();
        session.Workspace.Press('p');
        _dialogs.Answers.Enqueue(_folder.PathOf("b"));

        await (hasFile ? session.Filing.SaveAsync() : session.Filing.SaveModelAsAsync());

        Assert.Equal("pinned", await PinAsync());
        string text = session.Workspace.Editor!.Text;
        session.Workspace.Editor.Type(text + "\nparam unused = 1");
        Assert.Equal("before the edit", await PinAsync());
        session.Workspace.Editor.Type(text);
        Assert.Equal("pinned", await PinAsync());

        async Task<string> PinAsync()
        {
            await session.Workspace.Settled();
            return ((ModelWorkspace)session.Workspace).Runs.Labels[1];
        }
    });

    [Fact]
    public Task Title_EditedInTheModel_WinsOverTheScenes() => Bench.InSequence(async () =>
    {
        using var session = Open(Lecture.Of(Bench.Typed($"title \"Old\"\n{Level("1")}") with { Title = "Mine" }));

        session.Workspace.Editor!.Type($"title \"Old\"\n{Level("2")}");
        await session.Workspace.Settled();
        Assert.Equal("Mine", session.Describe().Title);

        session.Workspace.Editor.Type($"title \"New\"\n{Level("2")}");
        await session.Workspace.Settled();
        Assert.Equal("New", session.Describe().Title);
    });

    // A letter is a scene, and a digit after it an edit of that scene.
    [Theory]
    [InlineData("A B C", "A B C D", "A1 B C", "A1 B C D")]
    [InlineData("A B C", "A1 B C", "A C E", "A1 C E")]
    [InlineData("A B C", "A B1 C", "A C", "A B1 C")]
    [InlineData("A B C", "A C", "A B2 C", "A B2 C")]
    [InlineData("A B C", "A B1 C", "A B2 C", "A B1 B2 C")]
    [InlineData("A B C", "A B1 C", "A B1 C", "A B1 C")]
    [InlineData("A B C", "C A B", "A B2 C", "C A B2")]
    [InlineData("A B C", "A1 B C", "C B A", "C B A1")]
    [InlineData("A B", "A", "B", "A")]
    public void Merge_OfTheWindowsChangesWithTheFiles_LosesNeither(string basis, string mine, string theirs, string merged)
    {
        var ids = "ABCDE".ToDictionary(letter => letter, _ => Guid.NewGuid());

        var slides = LectureMerge.Merge(Known(basis), Known(mine), LectureMerge.Recognise(Known(basis), Read(theirs)));

        Assert.Equal(merged, string.Join(' ', slides.Select(slide => slide.Scene.Title)));

        static ImmutableList<Slide> Read(string titles) =>
            [.. titles.Split(' ').Select(title => new Slide(Bench.Catalogue("sir") with { Title = title }))];
        ImmutableList<Slide> Known(string titles) =>
            Read(titles).ConvertAll(slide => slide with { Id = ids[slide.Scene.Title![0]] });
    }

    [Theory]
    [InlineData("a.siru", "x' = 7")]
    [InlineData("talk.json", """{ "version": 1, "scenes": ["a.siru", """)]
    public Task Save_OverWhatAnotherProgramWrote_AsksFirst(string name, string text) => Bench.InSequence(async () =>
    {
        _folder.Write("a.siru", Level("1"));
        string path = _folder.Write("talk.json", """{ "version": 1, "scenes": ["a.siru", "gallery:sir"] }""");
        using var session = Open(SceneFile.Open(path));
        session.Workspace.Editor!.Type(Level("2"));
        _folder.Write(name, text);

        Assert.False(await AnswerAsync(session, session.Filing.SaveAsync(), "Cancel"));
        Assert.Equal((text, true), (File.ReadAllText(_folder.PathOf(name)), session.Document.IsUnsaved));

        Assert.True(await AnswerAsync(session, session.Filing.SaveAsync(), "Replace"));
        Assert.Equal(Level("2"), File.ReadAllText(_folder.PathOf("a.siru")));
        Assert.Equal([_folder.PathOf("a.siru"), "gallery:sir"], SceneFile.Open(path).Slides.Select(slide => slide.Reference));
    });

    [Fact]
    public Task UnsavedWork_OfAWindowThatHasGone_IsOfferedAndGoesBackToItsFiles() => Bench.InSequence(async () =>
    {
        _folder.Write("a.siru", Level("1"));
        string path = _folder.Write("talk.json", """{ "version": 1, "scenes": ["gallery:sir", "a.siru"] }""");
        using var next = Open(Lecture.Of(Bench.Catalogue("lorenz")));
        using (var first = Open(SceneFile.Open(path)))
        {
            first.Document.GoTo(1);
            first.Workspace.Editor!.Type(Level("2"));
            Assert.Contains("is kept in", first.Rescue());
            Assert.Empty(next.Recovery!.Abandoned);
        }

        var offer = next.OfferUnsavedAsync();
        Assert.StartsWith("talk.json, 2 scenes", next.Notices.Question!.Detail);
        next.Notices.Question.Answer("Restore");
        await offer;

        Assert.Equal((2, path, true), (await LevelAsync(next), next.Document.Path, next.Document.IsUnsaved));
        Assert.True(await next.Filing.SaveAsync());
        next.Poll();
        Assert.Equal(Level("2"), File.ReadAllText(_folder.PathOf("a.siru")));
        Assert.Equal(["gallery:sir", _folder.PathOf("a.siru")], SceneFile.Open(path).Slides.Select(slide => slide.Reference));
        Assert.Empty(Directory.GetFiles(_folder.PathOf("user/unsaved"), "*.json"));
    });

    [Fact]
    public Task ThemeAndFiles_OfOneWindow_AreKnownToTheNext() => Bench.InSequence(async () =>
    {
        string a = _folder.Write("a.siru", Level("1")), b = _folder.Write("b.siru", Level("2"));
        using var session = Open(SceneFile.Open(a));
        session.SwitchTheme();
        await session.Filing.OpenAsync(b);

        var next = new Preferences(_folder.PathOf("user"));
        Assert.Equal(Theme.Light, next.Theme);
        Assert.Equal([b, a], next.Recent);

        _folder.Write("user/preferences.json", "damaged");
        Assert.Null(next.Theme);
    });

    [Fact]
    public Task Save_BeforeATableIsRead_DoesNotSaySaved() => Bench.InSequence(async () =>
    {
        using var session = Open(SceneFile.Open(_folder.Write("odd.csv", "no,table")));
        await session.Workspace.Settled();
        _dialogs.Answers.Enqueue(_folder.PathOf("odd"));

        await session.Filing.SaveAsync();

        Assert.Equal(
            new("odd.scene.json is written without the numbers of odd.csv, which have not been read.", true), session.Notice);
    });

    [Fact]
    public Task Open_OfABadFile_SaysSoAndKeepsThePicture() => Bench.InSequence(async () =>
    {
        using var session = Open(Lecture.Of(Bench.Typed(Level("1"))));

        await session.Filing.OpenAsync(_folder.Write("future.json", """{ "version": 9 }"""));

        Assert.Contains("newer Siru", session.Notice!.Text);
        Assert.Equal(1, await LevelAsync(session));
    });

    [Fact]
    public Task Server_ThatGoesAwayAndReturns_LeavesThePictureAndDrawingResumes() => Bench.InSequence(async () =>
    {
        var first = await SiruServer.StartAsync(new ServerOptions());
        using var client = new SiruClient(first.Address, new() { RetryFor = TimeSpan.MaxValue });
        using var session = new Session(client, Lecture.Of(Bench.Typed(Level("1"))), Look.Screen, _dialogs);
        Assert.Equal(1, await LevelAsync(session));

        await first.DisposeAsync();
        session.Workspace.Setting<Dial>("x(0)").Set(2);
        await Bench.UntilAsync(() => session.Notice is { IsError: false });
        Assert.Contains(client.Address.Authority, session.Notice!.Text);
        Assert.Equal(1, session.Workspace.PlotAt(0).Labelled("x").Y.Span[0]);

        await using var second =
            await SiruServer.StartAsync(new ServerOptions { Listen = new(IPAddress.Loopback, client.Address.Port) });
        Assert.Equal(2, await LevelAsync(session));
        Assert.Null(session.Notice);
    });

    private static Task<bool> AnswerAsync(Session session, Task<bool> asking, string answer)
    {
        session.Notices.Question!.Answer(answer);
        return asking;
    }

    private static string Level(string value) => $"x' = 0\nx(0) = {value}\n";

    private static async Task<double> LevelAsync(Session session)
    {
        await session.Workspace.Settled();
        return session.Workspace.PlotAt(0).Labelled("x").Y.Span[^1];
    }

    private Session Open(Lecture lecture) => new(bench.Client, lecture, Look.Screen, _dialogs, _folder.PathOf("user"));
}
