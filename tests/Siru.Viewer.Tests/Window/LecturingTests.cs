using Avalonia;
using Avalonia.Controls;
using Siru.Documents.Scenes;
using SkiaSharp;
using Look = Siru.Figures.Description.Look;

namespace Siru.Viewer.Tests.Window;

[Collection(nameof(Desk))]
public sealed class LecturingTests(Bench bench, Desk desk) : TalkTests(bench, desk)
{
    [Fact]
    public Task Strip_ClickedDraggedAndTypedOver_BuildsALectureWithoutJson() => WithTalk(async () =>
    {
        await Desk.ClickAsync(Desk.On<Border>("Scene 2"), button: 3);
        await Desk.ClickAsync<MenuItem>("Duplicate the scene");
        await Bench.UntilAsync(() => Desk.Shows("3 / 3"));
        await Desk.SettleAsync();

        await Desk.ClickAsync(Desk.Window.Figure.PointToScreen(new(60, 28)));
        await Bench.UntilAsync(() => Desk.Find<TextBox>("Title")?.IsFocused == true);
        await Desk.TypeAsync("Resonance\tSo it begins.");
        await Desk.KeyAsync("Return");
        await Bench.UntilAsync(() => Desk.Find<TextBox>("Title") is null && Desk.Shows("Resonance"));
        Assert.Equal("So it begins.", Desk.Session.Describe().Caption);

        await Desk.DragAsync(Desk.On<Border>("Scene 3"), Desk.On<Border>("Scene 1"));
        await Bench.UntilAsync(() => Titles == "Resonance|A|B");
        await Desk.ClickAsync<Border>("Scene 3");
        await Desk.KeyAsync("ctrl+Prior");
        await Bench.UntilAsync(() => Titles == "Resonance|B|A" && Document.Index == 1);
    });

    [Fact]
    public Task B_WhilePresenting_BlanksTheScreenAndAddsNoRun() => WithTalk(async () =>
    {
        await Desk.KeyAsync("F5", "b");
        await Bench.UntilAsync(() => Desk.Window.IsBlank);
        await Desk.KeyAsync("b");
        await Bench.UntilAsync(() => !Desk.Window.IsBlank);
        Assert.False(Document.CanUndo);

        await Desk.KeyAsync("shift+b");
        await Bench.UntilAsync(() => Scene.Twin is not null);
    });

    [Fact]
    public Task Export_FromADarkWindow_OffersTheLightThemeAndOnePdf() => WithTalk(async () =>
    {
        Desk.Dialogs.Answers.Enqueue(Folder.PathOf("a"));
        await Desk.KeyUntilAsync("ctrl+p", "Export in which theme?");
        await Desk.KeyUntilAsync("Return", "Wrote a.png");
        using var picture = SKBitmap.Decode(Folder.PathOf("a.png"));
        Assert.Equal(SKColors.White, picture.GetPixel(0, 0));

        Desk.Dialogs.Answers.Enqueue(Folder.PathOf("talk.pdf"));
        await Desk.ClickAsync<Button>("File");
        await Desk.ClickAsync<MenuItem>("Export as");
        await Desk.ClickAsync<MenuItem>("All scenes as one PDF…");
        await Desk.ClickAsync<Button>("Dark");
        await Bench.UntilAsync(() => Desk.Shows("Wrote talk.pdf"));
        Assert.Contains("/Count 2", File.ReadAllText(Folder.PathOf("talk.pdf")));
    });

    [Fact]
    public Task Video_ExportedFromTheWindow_IsWrittenOrStoppedByEsc() => WithTalk(async () =>
    {
        foreach (double seconds in (double[])[600, 0.1])
        {
            Document.Edit(scene => (ModelScene)scene with { Seconds = seconds });
            Desk.Dialogs.Answers.Enqueue(Folder.PathOf("a.gif"));
            var export = Desk.Session.Exports.ExportSceneAsync("gif", Look.Print);
            if (seconds > 1)
            {
                await Bench.UntilAsync(() => Desk.Shows("Writing a.gif"));
                await Desk.KeyUntilAsync("Escape", "a.gif was not written");
            }

            await export;
            Assert.Equal(seconds < 1, File.Exists(Folder.PathOf("a.gif")));
        }
    });

    [Fact]
    public Task Bar_InASmallWindowBesideTheEditor_OverprintsNothing() => WithTalk(async () =>
    {
        (Desk.Window.Width, Desk.Window.Height) = (800, 600);
        await Desk.KeyUntilAsync("ctrl+e", "Done");
        await Bench.UntilAsync(() => Desk.Window.Bounds.Width == 800);
        await Desk.SettleAsync();

        var scrubber = Desk.Find<Slider>("Time")!;
        var bar = (Panel)scrubber.Parent!;
        var parts = bar.Children.Where(part => part.IsVisible).Select(part => part.Bounds).OrderBy(box => box.Left).ToList();
        Assert.All(parts.Zip(parts.Skip(1)), pair => Assert.True(pair.First.Right <= pair.Second.Left));
        Assert.True(parts[^1].Right <= bar.Bounds.Width && scrubber.Bounds.Width > 60);
    });
}
