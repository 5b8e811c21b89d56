using Avalonia;
using Avalonia.Controls;
using Avalonia.VisualTree;
using AvaloniaEdit;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.Documents.Sessions;
using Siru.Testing;
using SkiaSharp;

namespace Siru.Viewer.Tests.Window;

/// <summary>The ways in which work could be thrown away, each driven through the real window.</summary>
[Collection(nameof(Desk))]
public sealed class LostWorkTests(Bench bench, Desk desk) : IDisposable
{
    private const string Spring = "param k = 1 in [0, 2]\nx' = y\ny' = -x - k y\nx(0) = 1\ny(0) = 0\n";

    private readonly TemporaryFolder _folder = new();

    private Document Document => desk.Session.Document;

    private ModelScene Scene => (ModelScene)desk.Session.Workspace.Scene;

    private string Talk => _folder.PathOf("talk.json");

    private string Titles => TitlesOf(Document.Lecture);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public Task Quit_WithUnsavedWork_MarksItAndAsks() => WithTalk(async () =>
    {
        await desk.KeyAsync("p");
        await Bench.UntilAsync(() => desk.Window.Title == "• talk.json – Siru" && desk.Shows("Save"));

        await desk.KeyUntilAsync("ctrl+q", "Save the changes to talk.json?");
        await desk.KeyAsync("c", "Escape");
        await Bench.UntilAsync(() => !desk.Shows("Save the changes"));
        Assert.True(desk.Window.IsVisible);

        await desk.KeyUntilAsync("ctrl+q", "Save the changes");
        await desk.KeyAsync("Return");
        await Bench.UntilAsync(() => !desk.Window.IsVisible);
        Assert.Single(((ModelScene)SceneFile.Open(Talk).Slides[0].Scene).Comparisons);
    });

    [Fact]
    public Task LectureFile_EditedOnDisk_KeepsTheScenesAddedInTheWindow() => WithTalk(async () =>
    {
        await desk.KeyUntilAsync("ctrl+d", "2 / 3");

        WriteTalk("A", "B, reworded");

        await Bench.UntilAsync(() => desk.Shows("Its changes and yours are both here"));
        Assert.Equal("A|A|B, reworded", Titles);
        await desk.KeyUntilAsync("ctrl+s", "Saved talk.json");
        Assert.Equal(Titles, TitlesOf(SceneFile.Open(Talk)));
    });

    [Fact]
    public Task Open_OfAnotherLecture_AsksAboutTheOpenOne() => WithTalk(async () =>
    {
        string other = _folder.Write("other.json", """{ "version": 1, "title": "Z", "model": { "name": "sir" }, "time": 0 }""");
        await desk.KeyUntilAsync("ctrl+d", "2 / 3");

        foreach (var (answer, titles) in new[] { ("Cancel", "A|A|B"), ("Don't save", "Z") })
        {
            desk.Dialogs.Answers.Enqueue(other);
            await desk.KeyUntilAsync("ctrl+o", "Save the changes to talk.json?");
            await desk.ClickAsync<Button>(answer);
            await Bench.UntilAsync(() => !desk.Shows("Save the changes") && Titles == titles);
        }

        await desk.ClickAsync<Button>("File");
        await desk.ClickAsync<MenuItem>("Open recent");
        await desk.ClickAsync<MenuItem>("talk.json");
        await Bench.UntilAsync(() => Titles == "A|B");
    });

    [Fact]
    public Task Open_OfCaseCounts_AddsASceneAndErasesNone() => WithTalk(async () =>
    {
        desk.Dialogs.Answers.Enqueue(_folder.Write("cases.csv", "date,cases\n2020-03-01,1\n2020-03-02,3\n2020-03-03,8\n"));

        await desk.KeyUntilAsync("ctrl+o", "Added as scene 2");
        await desk.SettleAsync();
        await desk.KeyUntilAsync("ctrl+s", "Saved talk.json");

        var saved = SceneFile.Open(Talk);
        Assert.Equal(("A||B", 3), (TitlesOf(saved), saved.Slides[1].Scene.DataOf()!.Count));
    });

    [Fact]
    public Task Save_OfAModelFile_SaysSavedOnlyOnceTheSlidersAndOrbitsAre() =>
        desk.UseAsync(bench.Client, SceneFile.Open(_folder.Write("spring.siru", Spring)), async () =>
        {
            await desk.KeyUntilAsync("ctrl+s", "Saved spring.siru");
            await AddOrbitAsync();
            await desk.DragAsync(desk.On<Slider>("k"), desk.On<Slider>("k", 1.2));

            await desk.KeyUntilAsync("ctrl+s", "holds only the model's text");
            Assert.True(Document.IsUnsaved);

            desk.Dialogs.Answers.Enqueue(desk.Dialogs.Suggestions.Single());
            await desk.KeyUntilAsync("ctrl+s", "Saved spring.scene.json");
            var saved = (ModelScene)SceneFile.Open(_folder.PathOf("spring.scene.json")).Slides[0].Scene;
            Assert.Equal((2, 1), (saved.Values["k"], saved.Orbits.Count));
        });

    [Fact]
    public Task Undo_AfterADragAClearingAndRemovals_TakesBackEachInOneStep() => WithTalk(async () =>
    {
        await AddOrbitAsync();
        await desk.DragAsync(desk.On<Slider>("k"), desk.On<Slider>("k", 1.2));
        await desk.KeyAsync("c");
        await Bench.UntilAsync(() => Scene.Orbits.IsEmpty);
        await desk.ClickAsync(desk.Middle(1), button: 3);
        await desk.ClickAsync<MenuItem>("Remove this panel");
        await Bench.UntilAsync(() => Scene.Panels.Count == 1);
        await desk.KeyUntilAsync("Delete", "Scene 1 is deleted");

        Func<bool>[] steps =
        [
            () => Titles == "A|B" && Scene.Panels.Count == 1,
            () => Scene.Panels.Count != 1 && Scene.Orbits.IsEmpty,
            () => Scene.Orbits.Count == 1 && Scene.Values["k"] == 2,
            () => Scene.Orbits.Count == 1 && !Scene.Values.ContainsKey("k") && desk.Find<TextBox>("k")?.Text == "1",
            () => Scene.Orbits.IsEmpty && desk.Window.Title == "talk.json – Siru",
        ];
        foreach (var (index, isBack) in steps.Index())
        {
            await desk.KeyAsync("ctrl+z");
            await Bench.UntilAsync(isBack, $"step {index + 1} is undone");
        }

        await desk.KeyAsync("ctrl+shift+z", "ctrl+y");
        await Bench.UntilAsync(steps[2]);
    });

    [Fact]
    public Task Undo_InTheEditor_BringsBackTheTextAndWhatTheEditDropped() => WithTalk(async () =>
    {
        await AddOrbitAsync();
        await desk.KeyAsync("ctrl+e", "ctrl+a");
        await desk.TypeAsync("z(0) = 0");
        await desk.KeyAsync("Return");
        await desk.TypeAsync("z' = 1");
        await Bench.UntilAsync(() => Scene is { Model.Text: "z(0) = 0\nz' = 1", Orbits.IsEmpty: true });

        // Typing that rests is undone in parts.
        while (Scene.Model.Text is var text && text != Spring)
        {
            await desk.KeyAsync("ctrl+z");
            await Bench.UntilAsync(() => Scene.Model.Text != text);
        }

        Assert.Single(Scene.Orbits);
        await Bench.UntilAsync(() => desk.Window.GetVisualDescendants().OfType<TextEditor>().Single().Text == Spring);
    });

    [Fact]
    public Task Fault_InAHandlerOrAnAnswer_KeepsTheWorkAndTheWindow() => WithTalk(async () =>
    {
        await desk.KeyUntilAsync("ctrl+d", "2 / 3");
        desk.Window.Figure.PointerWheelChanged += (_, _) => throw new InvalidOperationException("In a handler.");

        await desk.ClickAsync(desk.Middle(0), button: 4);
        await Bench.UntilAsync(() => desk.Shows("inside Siru: In a handler.") && desk.Shows("Your unsaved work is kept"));
        string kept = Directory.GetFiles(Path.Combine(desk.UserFolder, "unsaved"), "*.json").Single();
        Assert.Equal("A|A|B", TitlesOf(SceneFile.Open(kept)));

        desk.Session.Workspace.AddFeed<string>((text, _) => throw new FormatException(text)).Want("In an answer.");
        await Bench.UntilAsync(() => desk.Shows("inside Siru: In an answer."));
        await desk.SettleAsync();
        await desk.KeyUntilAsync("ctrl+s", "Saved talk.json");
        Assert.Contains("FormatException", File.ReadAllText(Path.Combine(desk.UserFolder, "faults.log")));
    }, expectsFault: true);

    [Fact]
    public Task Strip_ClickedDraggedAndTypedOver_BuildsALectureWithoutJson() => WithTalk(async () =>
    {
        await desk.ClickAsync(desk.On<Border>("Scene 2"), button: 3);
        await desk.ClickAsync<MenuItem>("Duplicate the scene");
        await Bench.UntilAsync(() => desk.Shows("3 / 3"));
        await desk.SettleAsync();

        await desk.ClickAsync(desk.Window.Figure.PointToScreen(new(60, 28)));
        await Bench.UntilAsync(() => desk.Find<TextBox>("Title")?.IsFocused == true);
        await desk.TypeAsync("Resonance\tSo it begins.");
        await desk.KeyAsync("Return");
        await Bench.UntilAsync(() => desk.Find<TextBox>("Title") is null && desk.Shows("Resonance"));
        Assert.Equal("So it begins.", desk.Session.Describe().Caption);

        await desk.DragAsync(desk.On<Border>("Scene 3"), desk.On<Border>("Scene 1"));
        await Bench.UntilAsync(() => Titles == "Resonance|A|B");
        await desk.ClickAsync<Border>("Scene 3");
        await desk.KeyAsync("ctrl+Prior");
        await Bench.UntilAsync(() => Titles == "Resonance|B|A" && Document.Index == 1);
    });

    [Fact]
    public Task B_WhilePresenting_BlanksTheScreenAndAddsNoRun() => WithTalk(async () =>
    {
        await desk.KeyAsync("F5", "b");
        await Bench.UntilAsync(() => desk.Window.IsBlank);
        await desk.KeyAsync("b");
        await Bench.UntilAsync(() => !desk.Window.IsBlank);
        Assert.False(Document.CanUndo);

        await desk.KeyAsync("shift+b");
        await Bench.UntilAsync(() => Scene.Twin is not null);
    });

    [Fact]
    public Task Export_FromADarkWindow_OffersTheLightThemeAndOnePdf() => WithTalk(async () =>
    {
        desk.Dialogs.Answers.Enqueue(_folder.PathOf("a"));
        await desk.KeyUntilAsync("ctrl+p", "Export in which theme?");
        await desk.KeyUntilAsync("Return", "Wrote a.png");
        using var picture = SKBitmap.Decode(_folder.PathOf("a.png"));
        Assert.Equal(SKColors.White, picture.GetPixel(0, 0));

        desk.Dialogs.Answers.Enqueue(_folder.PathOf("talk.pdf"));
        await desk.ClickAsync<Button>("File");
        await desk.ClickAsync<MenuItem>("Export as");
        await desk.ClickAsync<MenuItem>("All scenes as one PDF…");
        await desk.ClickAsync<Button>("Dark");
        await Bench.UntilAsync(() => desk.Shows("Wrote talk.pdf"));
        Assert.Contains("/Count 2", File.ReadAllText(_folder.PathOf("talk.pdf")));
    });

    [Fact]
    public Task Bar_InASmallWindowBesideTheEditor_OverprintsNothing() => WithTalk(async () =>
    {
        (desk.Window.Width, desk.Window.Height) = (800, 600);
        await desk.KeyUntilAsync("ctrl+e", "Done");
        await Bench.UntilAsync(() => desk.Window.Bounds.Width == 800);
        await desk.SettleAsync();

        var scrubber = desk.Find<Slider>("Time")!;
        var bar = (Panel)scrubber.Parent!;
        var parts = bar.Children.Where(part => part.IsVisible).Select(part => part.Bounds).OrderBy(box => box.Left).ToList();
        Assert.All(parts.Zip(parts.Skip(1)), pair => Assert.True(pair.First.Right <= pair.Second.Left));
        Assert.True(parts[^1].Right <= bar.Bounds.Width && scrubber.Bounds.Width > 60);
    });

    private static string TitlesOf(Lecture lecture) => string.Join('|', lecture.Slides.Select(slide => slide.Scene.Title));

    private async Task AddOrbitAsync()
    {
        await desk.ClickAsync(desk.At(0, 0.6, -0.1));
        await Bench.UntilAsync(() => Scene.Orbits.Count == 1);
    }

    private Lecture WriteTalk(params string[] titles)
    {
        SceneFile.Save(new([.. titles.Select(title => new Slide(Bench.Typed(Spring) with { Title = title, Time = 5 }))]), Talk);
        return SceneFile.Open(Talk);
    }

    private Task WithTalk(Func<Task> test, bool expectsFault = false) =>
        desk.UseAsync(bench.Client, WriteTalk("A", "B"), test, expectsFault);
}
