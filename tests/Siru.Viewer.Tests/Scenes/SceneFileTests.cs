using System.Text.Json.Nodes;
using Siru.Documents.Controls;
using Siru.Documents.Exploring;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.Documents.Sessions;
using Siru.Figures.Description;
using Siru.Figures.Export;
using Siru.Testing;

namespace Siru.Viewer.Tests.Scenes;

public sealed class SceneFileTests(Bench bench) : IDisposable
{
    private static readonly string Fixture =
        Path.Combine(Repository.Root, "tests", "Siru.Viewer.Tests", "Scenes", "version-1.scene.json");

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public Task Version1_WhenOpened_ShowsWhatItSaysAndSavesTheSameText() =>
        bench.WithAsync<ModelWorkspace>(SceneFile.Open(Fixture).Slides[0].Scene, async workspace =>
        {
            await workspace.FinishAsync(Bench.Cancellation);
            SceneFile.Save(Lecture.Of(workspace.Scene), _folder.PathOf("again.json"));

            var figure = workspace.Describe();
            Assert.Equal(new Camera(-40, 30, 1.5), figure.Panels.OfType<Portrait>().Single().Camera);
            Assert.Equal((20, 0.02), (workspace.Playback.Time, workspace.Runs.Main.Trajectory["I"].Span[0]));
            Assert.Equal(File.ReadAllText(Fixture), File.ReadAllText(_folder.PathOf("again.json")));
        });

    [Fact]
    public async Task Version1_OfAFirstCourse_ShowsEveryPanelAndLosesNoKey()
    {
        string fixture = Path.Combine(Path.GetDirectoryName(Fixture)!, "version-1-course.scene.json");
        var lecture = SceneFile.Open(fixture);
        SceneFile.Save(lecture, _folder.PathOf("again.json"));

        string again = File.ReadAllText(_folder.PathOf("again.json"));
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(File.ReadAllText(fixture)), JsonNode.Parse(again)), again);
        foreach (var (slide, panels) in lecture.Slides.Zip([2, 4, 1]))
        {
            Assert.Equal(panels, (await Plotter.DrawAsync(bench.Client, slide.Scene, Bench.Cancellation)).Figure.Panels.Count());
        }
    }

    [Fact]
    public void Save_OfAnEndlessRun_ReadsBack()
    {
        SceneFile.Save(Lecture.Of(Bench.Catalogue("lorenz") with { To = double.PositiveInfinity }), _folder.PathOf("a.json"));

        Assert.Equal(double.PositiveInfinity, ((ModelScene)SceneFile.Open(_folder.PathOf("a.json")).Slides[0].Scene).To);
    }

    [Theory]
    [InlineData("""{ "version": 2, "hologram": true }""", "written by a newer Siru: it has version 2")]
    [InlineData("""{ "name": "some other JSON" }""", "is not a scene")]
    [InlineData("[1, 2]", "is not a scene")]
    [InlineData("{\n\"version\": 1,\n\"model\" }", "line 3")]
    [InlineData("""{ "version": 1 }""", "'model' is missing")]
    [InlineData("""{ "version": 1, "kind": "opera" }""", "no such kind")]
    [InlineData("""{ "version": 1, "model": {} }""", "either \"name\" or \"text\"")]
    [InlineData("""{ "version": 1, "model": { "name": "sir" }, "valeus": {} }""", "valeus: there is no such key")]
    [InlineData("""{ "version": 1, "model": { "name": "sir" }, "values": null }""", "values: this is not a value")]
    [InlineData("""{ "version": 1, "model": { "name": "sir" }, "to": "soon" }""", "line 1: to: this is not a value")]
    [InlineData("""{ "version": 1, "model": { "name": "sir" }, "panels": [null] }""", "a list holds null")]
    [InlineData("""{ "version": 1, "model": { "name": "sir" }, "panels": [{ "kind": "phase" }] }""", "panel 1: it needs 2")]
    [InlineData("""{ "version": 1, "scenes": ["bad.json"] }""", "includes itself")]
    [InlineData("""{ "version": 1, "scenes": ["gallery:lorentz"] }""", "The gallery has siru")]
    public void Open_OfABadFile_NamesTheCause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<SceneException>(() => SceneFile.Open(_folder.Write("bad.json", text))).Message);

    [Theory]
    [InlineData(""" "values": { "beta": "0,3" } """, "scene 2: line 5: values.beta: this is not a value")]
    [InlineData(""" "values": { "beta": 0,3 } """, "line 5: scenes[1].values.beta: ")]
    [InlineData(""" "values": { "beta": .3 } """, "A number is written as 0.3")]
    [InlineData(""" "values": { "beta": 1e999 } """, "line 5: values.beta: this number is too large")]
    [InlineData(""" "cloud": { "count": 1.5 } """, "line 5: cloud.count: this is not a value")]
    [InlineData(""" "cloud": { "count": 0 } """, "line 5: cloud: ")]
    [InlineData(""" "seconds": -1 """, "line 5: seconds: ")]
    [InlineData(""" "time": "NaN" """, "line 5: time: ")]
    [InlineData(""" "panels": [{ "kind": "flows", "x": { "range": [0, "a"] } }] """, "line 5: panels[0].x.range: a range is")]
    [InlineData(""" "panels": [{ "kind": "flows", "x": { "range": [2, 1] } }] """, "line 5: panels[0]: panel 1: a range")]
    [InlineData(""" "panels": [{ "kind": "pie" }] """, "line 5: panels[0].kind: a panel's kind is one of time, profile")]
    public void Open_WithABadNumber_NamesItsLineAndKey(string member, string cause) => Open_OfABadFile_NamesTheCause(
        $$"""
        { "version": 1, "scenes": [
          { "model": { "name": "sir" }, "seconds": 3 }, // ü
          {
            "model": { "name": "sir" },
            {{member}}
          }] }
        """,
        cause);

    [Fact]
    public void Save_OfALecture_KeepsTheReferencesOfUnchangedScenes()
    {
        _folder.Write("decay.siru", "x' = -x\nx(0) = 1");
        string path = _folder.Write("lecture.json", """
            { "version": 1,
                "scenes": ["decay.siru", "gallery:lorenz", "gallery:sir", /* inline */ { "model": { "name": "sir" } }] }
            """);
        var lecture = SceneFile.Open(path);

        SceneFile.Save(lecture.With(1, lecture.Slides[1].Scene).With(2, lecture.Slides[2].Scene with { Title = "Mine" }), path);

        var saved = SceneFile.Open(path).Slides;
        Assert.Equal([_folder.PathOf("decay.siru"), "gallery:lorenz", null, null], saved.Select(slide => slide.Reference));
        Assert.Equal("Mine", saved[2].Scene.Title);
        Assert.Contains("\"decay.siru\"", File.ReadAllText(path));
    }

    [Fact]
    public void Write_ThatFailsHalfWay_LeavesTheOldFileAndNothingElse()
    {
        string path = _folder.Write("scene.json", "old");

        var failure = Assert.Throws<IOException>(() => AtomicFile.Write(path, stream =>
        {
            stream.Write("new"u8);
            throw new IOException("No space left on device");
        }));

        Assert.Equal($"Cannot write {path}: No space left on device", failure.Message);
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(_folder.Root))));
    }
}
