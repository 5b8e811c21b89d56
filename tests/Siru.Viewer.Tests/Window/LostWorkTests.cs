using Avalonia.Controls;
using Avalonia.VisualTree;
using AvaloniaEdit;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;

namespace Siru.Viewer.Tests.Window;

/// <summary>The ways in which work could be thrown away, each driven through the real window.</summary>
[Collection(nameof(Desk))]
public sealed class LostWorkTests(Bench bench, Desk desk) : TalkTests(bench, desk)
{
    [Fact]
    public Task Quit_WithUnsavedWork_MarksItAndAsks() => WithTalk(async () =>
    {
        await Desk.KeyAsync("p");
        await Bench.UntilAsync(() => Desk.Window.Title == "• talk.json – Siru" && Desk.Shows("Save"));

        await Desk.KeyUntilAsync("ctrl+q", "Save the changes to talk.json?");
        await Desk.KeyAsync("c", "Escape");
        await Bench.UntilAsync(() => !Desk.Shows("Save the changes"));
        Assert.True(Desk.Window.IsVisible);

        await Desk.KeyUntilAsync("ctrl+q", "Save the changes");
        await Desk.KeyAsync("Return");
        await Bench.UntilAsync(() => !Desk.Window.IsVisible);
        Assert.Single(((ModelScene)SceneFile.Open(Talk).Slides[0].Scene).Comparisons);
    });

    [Fact]
    public Task LectureFile_EditedOnDisk_KeepsTheScenesAddedInTheWindow() => WithTalk(async () =>
    {
        await Desk.KeyUntilAsync("ctrl+d", "2 / 3");

        WriteTalk("A", "B, reworded");

        await Bench.UntilAsync(() => Desk.Shows("Its changes and yours are both here"));
        Assert.Equal("A|A|B, reworded", Titles);
        await Desk.KeyUntilAsync("ctrl+s", "Saved talk.json");
        Assert.Equal(Titles, TitlesOf(SceneFile.Open(Talk)));
    });

    [Fact]
    public Task Open_OfAnotherLecture_AsksAboutTheOpenOne() => WithTalk(async () =>
    {
        string other = Folder.Write("other.json", """{ "version": 1, "title": "Z", "model": { "name": "sir" }, "time": 0 }""");
        await Desk.KeyUntilAsync("ctrl+d", "2 / 3");

        foreach (var (answer, titles) in new[] { ("Cancel", "A|A|B"), ("Don't save", "Z") })
        {
            Desk.Dialogs.Answers.Enqueue(other);
            await Desk.KeyUntilAsync("ctrl+o", "Save the changes to talk.json?");
            await Desk.ClickAsync<Button>(answer);
            await Bench.UntilAsync(() => !Desk.Shows("Save the changes") && Titles == titles);
        }

        await Desk.ClickAsync<Button>("File");
        await Desk.ClickAsync<MenuItem>("Open recent");
        await Desk.ClickAsync<MenuItem>("talk.json");
        await Bench.UntilAsync(() => Titles == "A|B");
    });

    [Fact]
    public Task Open_OfCaseCounts_AddsASceneAndErasesNone() => WithTalk(async () =>
    {
        Desk.Dialogs.Answers.Enqueue(Folder.Write("cases.csv", "date,cases\n2020-03-01,1\n2020-03-02,3\n2020-03-03,8\n"));

        await Desk.KeyUntilAsync("ctrl+o", "Added as scene 2");
        await Desk.SettleAsync();
        await Desk.KeyUntilAsync("ctrl+s", "Saved talk.json");

        var saved = SceneFile.Open(Talk);
        Assert.Equal(("A||B", 3), (TitlesOf(saved), saved.Slides[1].Scene.DataOf()!.Count));
    });

    [Fact]
    public Task Save_OfAModelFile_SaysSavedOnlyOnceTheSlidersAndOrbitsAre() =>
        Desk.UseAsync(Client, SceneFile.Open(Folder.Write("spring.siru", Spring)), async () =>
        {
            await Desk.KeyUntilAsync("ctrl+s", "Saved spring.siru");
            await AddOrbitAsync();
            await Desk.DragAsync(Desk.On<Slider>("k"), Desk.On<Slider>("k", 1.2));

            await Desk.KeyUntilAsync("ctrl+s", "holds only the model's text");
            Assert.True(Document.IsUnsaved);

            Desk.Dialogs.Answers.Enqueue(Desk.Dialogs.Suggestions.Single());
            await Desk.KeyUntilAsync("ctrl+s", "Saved spring.scene.json");
            var saved = (ModelScene)SceneFile.Open(Folder.PathOf("spring.scene.json")).Slides[0].Scene;
            Assert.Equal((2, 1), (saved.Values["k"], saved.Orbits.Count));
        });

    [Fact]
    public Task Undo_AfterADragAClearingAndRemovals_TakesBackEachInOneStep() => WithTalk(async () =>
    {
        await AddOrbitAsync();
        await Desk.DragAsync(Desk.On<Slider>("k"), Desk.On<Slider>("k", 1.2));
        await Desk.KeyAsync("c");
        await Bench.UntilAsync(() => Scene.Orbits.IsEmpty);
        await Desk.ClickAsync(Desk.Middle(1), button: 3);
        await Desk.ClickAsync<MenuItem>("Remove this panel");
        await Bench.UntilAsync(() => Scene.Panels.Count == 1);
        await Desk.KeyUntilAsync("Delete", "Scene 1 is deleted");

        Func<bool>[] steps =
        [
            () => Titles == "A|B" && Scene.Panels.Count == 1,
            () => Scene.Panels.Count != 1 && Scene.Orbits.IsEmpty,
            () => Scene.Orbits.Count == 1 && Scene.Values["k"] == 2,
            () => Scene.Orbits.Count == 1 && !Scene.Values.ContainsKey("k") && Desk.Find<TextBox>("k")?.Text == "1",
            () => Scene.Orbits.IsEmpty && Desk.Window.Title == "talk.json – Siru",
        ];
        foreach (var (index, isBack) in steps.Index())
        {
            await Desk.KeyAsync("ctrl+z");
            await Bench.UntilAsync(isBack, $"step {index + 1} is undone");
        }

        await Desk.KeyAsync("ctrl+shift+z", "ctrl+y");
        await Bench.UntilAsync(steps[2]);
    });

    [Fact]
    public Task Undo_InTheEditor_BringsBackTheTextAndWhatTheEditDropped() => WithTalk(async () =>
    {
        await AddOrbitAsync();
        await Desk.KeyAsync("ctrl+e", "ctrl+a");
        await Desk.TypeAsync("z(0) = 0");
        await Desk.KeyAsync("Return");
        await Desk.TypeAsync("z' = 1");
        await Bench.UntilAsync(() => Scene is { Model.Text: "z(0) = 0\nz' = 1", Orbits.IsEmpty: true });

        // Typing that rests is undone in parts.
        while (Scene.Model.Text is var text && text != Spring)
        {
            await Desk.KeyAsync("ctrl+z");
            await Bench.UntilAsync(() => Scene.Model.Text != text);
        }

        Assert.Single(Scene.Orbits);
        await Bench.UntilAsync(() => Desk.Window.GetVisualDescendants().OfType<TextEditor>().Single().Text == Spring);
    });

    [Fact]
    public Task Fault_InAHandlerOrAnAnswer_KeepsTheWorkAndTheWindow() => WithTalk(async () =>
    {
        await Desk.KeyUntilAsync("ctrl+d", "2 / 3");
        await Desk.SettleAsync();
        Desk.Window.Figure.PointerWheelChanged += (_, _) => throw new InvalidOperationException("In a handler.");

        await Desk.ClickAsync(Desk.Middle(0), button: 4);
        await Bench.UntilAsync(() => Desk.Shows("inside Siru: In a handler.") && Desk.Shows("Your unsaved work is kept"));
        string kept = Directory.GetFiles(Path.Combine(Desk.UserFolder, "unsaved"), "*.json").Single();
        Assert.Equal("A|A|B", TitlesOf(SceneFile.Open(kept)));

        Desk.Session.Workspace.AddFeed<string>((text, _) => throw new FormatException(text)).Want("In an answer.");
        await Bench.UntilAsync(() => Desk.Shows("inside Siru: In an answer."));
        await Desk.SettleAsync();
        await Desk.KeyUntilAsync("ctrl+s", "Saved talk.json");
        Assert.Contains("FormatException", File.ReadAllText(Path.Combine(Desk.UserFolder, "faults.log")));
    }, expectsFault: true);

    private async Task AddOrbitAsync()
    {
        await Desk.ClickAsync(Desk.At(0, 0.6, -0.1));
        await Bench.UntilAsync(() => Scene.Orbits.Count == 1);
    }
}
