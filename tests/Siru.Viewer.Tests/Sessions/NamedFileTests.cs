using Siru.Documents.Exploring;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.Documents.Sessions;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using Siru.Testing;

namespace Siru.Viewer.Tests.Sessions;

/// <summary>Models whose numbers come from files beside them.</summary>
public sealed class NamedFileTests(Bench bench) : IDisposable
{
    private const string Model = "index i = a, b\nparam k[i] from \"k.csv\"\nx[i]' = k[i]\nx[i](0) = 0\ntime 0 to 1\n";

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public Task SavedScene_WhereTheFileIsGone_OpensWhole() => WithAsync("a,2\nb,3", async session =>
    {
        SceneFile.Save(session.Document.Lecture, _folder.PathOf("talk.scene.json"));
        File.Delete(_folder.PathOf("k.csv"));

        using var reopened = SceneFile.Open(_folder.PathOf("talk.scene.json")).Slides[0].Scene.Open(bench.Client);

        Assert.Equal(5, await TotalAsync(reopened), 1e-9);
    });

    [Fact]
    public Task File_ChangedOnDisk_IsFollowedAndUndone_AndABrokenOneLosesNothing() => WithAsync("2\n3", async session =>
    {
        session.Workspace.Press('p');
        await ChangeAsync(session, "20\n30");
        Assert.Equal(50, await TotalAsync(session.Workspace), 1e-9);
        Assert.Equal(5, ((ModelWorkspace)session.Workspace).Runs.Compared[1].Trajectory["x"].Span[^1], 1e-9);

        await ChangeAsync(session, "20\nthirty");
        Assert.Contains("thirty", session.Notice!.Text, StringComparison.Ordinal);
        Assert.Equal(50, await TotalAsync(session.Workspace), 1e-9);

        session.Document.Undo();
        Assert.Equal(5, await TotalAsync(session.Workspace), 1e-9);
    });

    [Fact]
    public Task MissingFile_IsSaidAtItsLine_UntilItIsThere() => WithAsync(null, async session =>
    {
        var error = Assert.Single(session.Workspace.Editor!.Errors);
        Assert.Equal(2, error.Line);
        Assert.StartsWith($"There is no file {_folder.PathOf("k.csv")}", error.Message, StringComparison.Ordinal);

        await ChangeAsync(session, "2\n3");

        Assert.Equal(5, await TotalAsync(session.Workspace), 1e-9);
        Assert.False(session.Document.IsUnsaved);
    });

    [Fact]
    public Task TypedName_OfAnotherFile_TakesItsNumbersInPlaceOfTheOld() => WithAsync("2\n3", async session =>
    {
        _folder.Write("other.csv", "4,5");

        session.Workspace.Editor!.Type(Model.Replace("k.csv", "other.csv", StringComparison.Ordinal));

        Assert.Equal(9, await TotalAsync(session.Workspace), 1e-9);
        Assert.Equal("other.csv", Assert.Single(session.Workspace.Editor.Source.Files!.All).Name);
    });

    [Fact]
    public Task SceneFile_ThatNamesAFileWithoutItsNumbers_HasNothingRead() => bench.WithAsync<Workspace>(
        Bench.Typed(Model.Replace("k.csv", _folder.Write("k.csv", "2\n3"), StringComparison.Ordinal)), workspace =>
        {
            Assert.Contains("does not hold the numbers", Report.Explain(workspace.Report.Refusal!), StringComparison.Ordinal);
            return Task.CompletedTask;
        });

    [Theory]
    [InlineData("""{ "values": [[1, 2], [3]] }""")]
    [InlineData("""{ "values": [1, 2] }""")]
    [InlineData("""{ "rows": null, "values": [[1]] }""")]
    [InlineData("{}")]
    public void HeldNumbers_ThatAreNoRectangle_AreRefusedAtTheirKey(string file)
    {
        string json = $$"""{ "version": 1, "model": { "text": "x' = 1", "files": { "k.csv": {{file}} } } }""";

        var fault = Assert.Throws<SceneException>(() => SceneFile.Parse(json, "talk"));

        Assert.Contains("model.files: each file has", fault.Message, StringComparison.Ordinal);
    }

    private static async Task<double> TotalAsync(Workspace workspace)
    {
        await workspace.FinishAsync(Bench.Cancellation);
        return ((ModelWorkspace)workspace).Runs.Main.Trajectory["x"].Span[^1];
    }

    private Task ChangeAsync(Session session, string numbers)
    {
        _folder.Write("k.csv", numbers);
        session.Poll();
        return session.Workspace.Settled();
    }

    private Task WithAsync(string? numbers, Func<Session, Task> test) => Bench.InSequence(async () =>
    {
        if (numbers is not null)
        {
            _folder.Write("k.csv", numbers);
        }

        using var session =
            new Session(bench.Client, SceneFile.Open(_folder.Write("m.siru", Model)), Look.Screen, new ScriptedDialogs());
        await session.Workspace.Settled();
        session.Poll();
        await test(session);
    });
}
