using System.Net;
using Siru.Client;
using Siru.Documents.Controls;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.Documents.Sessions;
using Siru.Figures.Description;
using Siru.Server;
using Siru.Testing;

namespace Siru.Viewer.Tests.Exploring;

public sealed class SessionTests(Bench bench) : IDisposable
{
    private readonly TemporaryFolder _folder = new();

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

        session.Reload();
        Assert.Equal(4.25, await LevelAsync(session));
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
        session.GoTo(1);
        session.GoTo(2);
        session.Poll();
        Assert.Equal(7, await LevelAsync(session));

        session.GoTo(0);
        Assert.Equal(1.5, await LevelAsync(session));
    });

    [Fact]
    public Task TypedText_WhenItsSceneIsLeft_IsKeptAside() => Bench.InSequence(() =>
    {
        using var session = Open(Lecture.Of(Bench.Typed(Level("1"))));
        session.Workspace.Editor!.Type("x' = half a thought");

        session.Show(new(Bench.Catalogue("sir")));

        string kept = Assert.Single(Directory.GetFiles(session.RescueFolder));
        Assert.Equal("x' = half a thought", ((ModelScene)SceneFile.Open(kept).Slides[0].Scene).Model.Text);
        Assert.Contains(kept, session.Notice!.Text);
        return Task.CompletedTask;
    });

    [Fact]
    public Task Open_OfABadFile_SaysSoAndKeepsThePicture() => Bench.InSequence(async () =>
    {
        using var session = Open(Lecture.Of(Bench.Typed(Level("1"))));

        session.Open(_folder.Write("future.json", """{ "version": 9 }"""));

        Assert.Contains("newer Siru", session.Notice!.Text);
        Assert.Equal(1, await LevelAsync(session));
    });

    [Fact]
    public Task Server_ThatGoesAwayAndReturns_LeavesThePictureAndDrawingResumes() => Bench.InSequence(async () =>
    {
        var first = await SiruServer.StartAsync(new ServerOptions());
        using var client = new SiruClient(first.Address, new() { RetryFor = TimeSpan.MaxValue });
        using var session = new Session(client, Lecture.Of(Bench.Typed(Level("1"))), Look.Screen);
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

    private static string Level(string value) => $"x' = 0\nx(0) = {value}\n";

    private static async Task<double> LevelAsync(Session session)
    {
        await session.Workspace.Settled();
        return session.Workspace.PlotAt(0).Labelled("x").Y.Span[^1];
    }

    private Session Open(Lecture lecture) => new(bench.Client, lecture, Look.Screen) { RescueFolder = _folder.PathOf("unsaved") };
}
