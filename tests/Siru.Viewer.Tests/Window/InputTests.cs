using Avalonia;
using Avalonia.Controls;
using Siru.Documents.Controls;
using Siru.Documents.Exploring;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.Figures.Description;
using Siru.Testing;

namespace Siru.Viewer.Tests.Window;

[Collection(nameof(Desk))]
public sealed class InputTests(Bench bench, Desk desk)
{
    private ModelWorkspace Workspace => (ModelWorkspace)desk.Session.Workspace;

    [Fact]
    public Task Slider_DraggedThenTypedInto_RedrawsWithEachValue() =>
        With(Bench.Typed("param k = 1 in [0, 2]\nx' = k\nx(0) = 0"), async () =>
        {
            await desk.DragAsync(desk.On<Slider>("k"), desk.On<Slider>("k", 1.2));
            await Bench.UntilAsync(() => Math.Abs(Workspace.Runs.Main.Trajectory["x"].Span[^1] - 20) < 1e-9);

            await desk.ClickAsync(desk.On<TextBox>("k"));
            await desk.KeyAsync("ctrl+a");
            await desk.TypeAsync("7/2");
            await desk.KeyAsync("Return");
            await Bench.UntilAsync(() => Math.Abs(Workspace.Runs.Main.Trajectory["x"].Span[^1] - 35) < 1e-9);
            await Bench.UntilAsync(() => desk.Find<TextBox>("k")!.Text == "3.5");
        });

    [Fact]
    public Task PhasePlane_ClickedDraggedAndZoomed_StartsAnOrbitAndFollows() =>
        With(Bench.Catalogue("lotka-volterra") with { Time = 50 }, async () =>
        {
            await desk.ClickAsync(desk.At(0, 200, 30));
            await Bench.UntilAsync(() => StartsNear(200, 30));
            await desk.SettleAsync();

            await desk.DragAsync(desk.At(0, 200, 30), desk.At(0, 300, 60));
            await Bench.UntilAsync(() => StartsNear(300, 60));

            await desk.ClickAsync(desk.At(0, 100, 80), button: 4);
            await Bench.UntilAsync(() => Workspace.PlotAt(0).X.Range!.Value.Length < 350);
            await desk.KeyAsync("0");
            await Bench.UntilAsync(() => Workspace.PlotAt(0).X.Range == new Interval(0, 400));

            bool StartsNear(double x, double y) => Workspace.Runs.Orbits is [{ Trajectory: { Count: > 1 } orbit }, _]
                && Math.Abs(orbit["x"].Span[0] - x) < 2 && Math.Abs(orbit["y"].Span[0] - y) < 1;
        });

    [Fact]
    public Task Slider_RightClicked_OpensADiagramInWhichADragMovesIt() =>
        With(Bench.Typed(Exploring.BifurcationPanelTests.Hopf) with { Time = 40 }, async () =>
        {
            await desk.ClickAsync(desk.On<Slider>("a", 0.1), button: 3);
            await desk.ClickAsync<MenuItem>("Bifurcation diagram");
            await Bench.UntilAsync(() => Workspace.PlotAt(0).IsMain);
            await desk.SettleAsync();
            Assert.Empty(Workspace.Scene.Values);

            await desk.DragAsync(desk.At(0, -0.8, 0.5), desk.At(0, -0.4, 0.5));
            await Bench.UntilAsync(() => Math.Abs(Workspace.Plan!.ValueOf("a") + 0.4) < 0.01);
            Assert.Equal(new Interval(-1, 1), Workspace.PlotAt(0).X.Range);

            await desk.KeyAsync("ctrl+z");
            await Bench.UntilAsync(() => Workspace.Scene.Values.IsEmpty && Workspace.PlotAt(0).IsMain);
        });

    [Fact]
    public Task Editor_TypedInto_ShowsAnErrorOverTheLastPictureAndThenFollows() =>
        With(Bench.Typed("x(0) = 0\nx' = 1"), async () =>
        {
            await desk.KeyAsync("ctrl+e", "ctrl+End");
            await desk.TypeAsync(" + sqr");
            await Bench.UntilAsync(
                () => Workspace.Editor.Text.EndsWith("sqr", StringComparison.Ordinal) && desk.Shows("line 2, column 10"));
            Assert.Equal(10, Workspace.PlotAt(0).Labelled("x").Y.Span[^1], 1e-9);

            await desk.TypeAsync("t(4)");
            await Bench.UntilAsync(
                () => !desk.Shows("line 2") && Math.Abs(Workspace.PlotAt(0).Labelled("x").Y.Span[^1] - 30) < 1e-9);
            Assert.Equal(Theme.Dark, desk.Session.Look.Theme);
        });

    [Fact]
    public async Task Scene_ChangedAndSaved_ReopensAsItWas()
    {
        using var folder = new TemporaryFolder();
        string path = folder.Write("mine.scene.json", """{ "version": 1, "model": { "name": "lorenz" }, "time": 1 }""");
        await desk.UseAsync(bench.Client, SceneFile.Open(path), async () =>
        {
            await desk.DragAsync(desk.On<Slider>("ρ", 0.24), desk.On<Slider>("ρ", 1.2));
            await Bench.UntilAsync(() => Workspace.Plan!.ValueOf("rho") == 120);
            await desk.SettleAsync();
            await desk.DragAsync(desk.Middle(0), desk.Middle(0) + new PixelPoint(-100, 0));
            await desk.ClickAsync(desk.At(1, 30, 0));
            await desk.KeyAsync("ctrl+s");
            await Bench.UntilAsync(() => desk.Shows("Saved mine.scene.json"));
        });

        await desk.UseAsync(bench.Client, SceneFile.Open(path), () =>
        {
            Assert.Equal("120", desk.Find<TextBox>("ρ")!.Text);
            Assert.Equal(new Camera().Azimuth + 40, Workspace.Describe().Panels.OfType<Portrait>().Single().Camera.Azimuth, 2.0);
            Assert.Equal(30, Workspace.Playback.Time, 0.5);
            return Task.CompletedTask;
        });
    }

    [Fact]
    public Task Menus_Clicked_ChangeTheModelThenItsPreset() => With(Bench.Catalogue("lorenz") with { Time = 0 }, async () =>
    {
        await desk.ClickAsync<Button>("Model");
        await desk.ClickAsync<MenuItem>("SIRU epidemic");
        await Bench.UntilAsync(() => desk.Find<TextBox>("N")?.Text == "16");

        await desk.ClickAsync<Button>("Preset");
        await desk.ClickAsync<MenuItem>("China");
        await Bench.UntilAsync(
            () => desk.Find<TextBox>("N")?.Text == "7" && Workspace.Describe().Title == "SIRU epidemic: China");
    });

    [Fact]
    public Task Keys_InALecture_StepPresentAndHelp() => desk.UseAsync(bench.Client, Gallery.Lecture, async () =>
    {
        await desk.KeyAsync("Next", "Next", "Prior", "F5", "t", "question");
        await Bench.UntilAsync(() => desk.Shows("2 / ") && desk.Shows("Pin this run") && !desk.Shows("Parameters"));
        await desk.SettleAsync();
        Assert.Equal(Theme.Light, desk.Session.Look.Theme);
        Assert.Contains(desk.Session.Describe().Equations, equation => equation.StartsWith('S'));

        await desk.KeyAsync("Escape", "Escape", "End");
        await Bench.UntilAsync(() => desk.Shows("Parameters") && Workspace.Playback.IsAtEnd);
    });

    [Fact]
    public Task Window_WithNothingMoving_PaintsNoMore() => With(Bench.Catalogue("sir") with { Time = 80 }, async () =>
    {
        long painted = desk.Window.Figure.Surface.FrameCount;
        for (int frame = 0; frame < 20; frame++)
        {
            var next = new TaskCompletionSource();
            desk.Window.RequestAnimationFrame(_ => next.SetResult());
            await next.Task;
        }

        Assert.InRange(desk.Window.Figure.Surface.FrameCount - painted, 0, 2);
    });

    private Task With(Scene scene, Func<Task> test) => desk.UseAsync(bench.Client, Lecture.Of(scene), test);
}
