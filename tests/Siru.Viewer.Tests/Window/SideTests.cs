using Avalonia;
using Avalonia.Controls;
using Siru.Documents.Exploring;
using Siru.Documents.Forecasting;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.Testing;
using Siru.Viewer.Shell;
using Siru.Viewer.Tests.Forecasting;

namespace Siru.Viewer.Tests.Window;

[Collection(nameof(Desk))]
public sealed class SideTests(Bench bench, Desk desk)
{
    [Fact]
    public Task UnknownName_GivenTheSliderThatIsOffered_SlidesPastZeroBesideTheEditor() =>
        desk.UseAsync(bench.Client, Lecture.Of(Bench.Typed("x' = r x - x^3\nx(0) = 1")), async () =>
        {
            var workspace = (ModelWorkspace)desk.Session.Workspace;
            await desk.ClickAsync<Button>("Add a slider for r");
            await Bench.UntilAsync(() => desk.Find<Slider>("r") is { Bounds.Width: > 0 });
            await desk.SettleAsync();

            await desk.DragAsync(desk.On<Slider>("r", 0.745), desk.On<Slider>("r", -0.02));

            await Bench.UntilAsync(() => workspace.Scene.Values.GetValueOrDefault("r") == -2);
            Assert.True(desk.Window.Side.IsEditing);
        });

    [Fact]
    public Task LargeMatrix_IsTypedIntoCellByCell_ScrollingAsItGoes_AndUndone() => desk.UseAsync(
        bench.Client,
        Lecture.Of(Bench.Typed("index i, j = 1..12\nparam C[i, j] = 1\nx[i]' = -sum(j, C[i, j]) x[i]\nx[i](0) = 1\ntime 0 to 1")),
        async () =>
        {
            var (workspace, grid) = ((ModelWorkspace)desk.Session.Workspace, desk.Find<CellGrid>("C")!);
            await desk.ClickAsync(grid.PointToScreen(grid.BoxOf(7 * 12 + 1).Center));
            await Bench.UntilAsync(() => desk.Find<TextBox>("C") is { IsFocused: true });

            await desk.KeyAsync("5", "Down", "Tab", "7", "Return");

            await Bench.UntilAsync(() => workspace.Scene.Values.Count == 2);
            Assert.Equal([new("C[8,2]", 5), new("C[9,3]", 7)], workspace.Scene.Values.ToList());
            Assert.Equal(1, grid.Corner.Y);
            await desk.KeyAsync("ctrl+z");
            await Bench.UntilAsync(() => workspace.Scene.Values.Count == 1);
        });

    [Fact]
    public async Task Region_AmongMany_IsFoundByTyping()
    {
        using var folder = new TemporaryFolder();
        string[] regions = [.. Enumerable.Range(0, 26).Select(i => $"{(char)('A' + i)}shire"), "North Borland", "Borland"];
        await desk.UseAsync(bench.Client, SceneFile.Open(folder.Write("cases.csv", Outbreak.Table(regions))), async () =>
        {
            await desk.ClickAsync<Button>("Region");
            await Bench.UntilAsync(() => desk.Find<TextBox>("Search") is { IsFocused: true });

            await desk.TypeAsync("land bor");
            await Bench.UntilAsync(() => desk.Shows("North Borland") && !desk.Shows("Ashire"));
            await desk.KeyAsync("Down", "Return");

            await Bench.UntilAsync(
                () => ((ForecastWorkspace)desk.Session.Workspace).Scene.Data?.Reading?.Options.Region == "North Borland");
        });
    }
}
