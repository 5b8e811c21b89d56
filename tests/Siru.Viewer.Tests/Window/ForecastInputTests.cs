using Avalonia.Controls;
using Siru.Documents.Controls;
using Siru.Documents.Data;
using Siru.Documents.Exploring;
using Siru.Documents.Forecasting;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.Testing;
using Siru.V1;
using static Siru.Viewer.Tests.Forecasting.Outbreak;

namespace Siru.Viewer.Tests.Window;

[Collection(nameof(Desk))]
public sealed class ForecastInputTests(Bench bench, Desk desk) : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    private ForecastWorkspace Workspace => (ForecastWorkspace)desk.Session.Workspace;

    /// <summary>The forecast in view, once no other is on its way.</summary>
    private ForecastResult? Result => Workspace.IsBusy ? null : Workspace.Runs[0].Outlook?.Result;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Forecast_DraggedSteppedAndSaved_FollowsEachInputAndReopens()
    {
        string path = _folder.PathOf("mine.scene.json");
        SceneFile.Save(Lecture.Of(Italy), path);
        ForecastResult? saved = null;
        await desk.UseAsync(bench.Client, SceneFile.Open(path), async () =>
        {
            await desk.DragAsync(desk.At(0, Day(4, 5), 50_000), desk.At(0, Day(3, 25), 50_000));
            await Bench.UntilAsync(() => Result?.LastDate == "2020-03-25" && desk.Shows("very uncertain"));

            await desk.KeyAsync("Right");
            await Bench.UntilAsync(() => Result?.LastDate == "2020-03-26" && desk.Find<TextBox>("Cut-off")!.Text == "2020-03-26");
            await desk.SettleAsync();

            await desk.DragAsync(desk.On<Slider>("f", 0.37), desk.On<Slider>("f", -0.05));
            await Bench.UntilAsync(() => Result?.FinalSize.F == 0.05);

            await ClickAsync<Button>("A week earlier");
            await Bench.UntilAsync(() => Workspace.WhatIf is not null);

            await desk.KeyAsync("ctrl+s");
            await Bench.UntilAsync(() => desk.Shows("Saved mine.scene.json"));
            saved = Workspace.Runs[0].Outlook!.Result;
        });

        await desk.UseAsync(bench.Client, SceneFile.Open(path), () =>
        {
            Assert.Equal(saved, Result);
            Assert.Equal(-7, Workspace.Scene.Shift);
            return Task.CompletedTask;
        });
    }

    [Fact]
    public Task CaseFile_GivenARegionAndAPopulation_IsForecast() =>
        desk.UseAsync(bench.Client, SceneFile.Open(_folder.Write("cases.csv", Table("Avon", "Borland"))), async () =>
        {
            await ClickAsync<Button>("Region");
            await ClickAsync<MenuItem>("Borland");
            await Bench.UntilAsync(() => desk.Shows("do not state the population"));

            await ClickAsync<TextBox>("Population");
            await desk.TypeAsync("2M");
            await desk.KeyAsync("Return");
            await Bench.UntilAsync(() => Result is not null);
            Assert.Equal((Count(44, 20_000), 2e6), (Result!.LastCumulative, Result.Best.Parameters["S1"]));
        });

    [Fact]
    public Task FitButton_Clicked_PutsTheFittedValueInItsSlider()
    {
        string table = _folder.Write("line.csv", "t,x\n0,0\n1,1.5\n2,3\n3,4.5\n");
        var scene = Bench.Typed("param k = 1 in [0, 2]\nx' = k\nx(0) = 0") with { Data = SceneData.At(table), Time = 0 };
        return desk.UseAsync(bench.Client, Lecture.Of(scene), async () =>
        {
            await ClickAsync<Button>("Fit");

            await Bench.UntilAsync(() => ((ModelWorkspace)desk.Session.Workspace).Overlay.Fitter.Last?.Done == true);
            await Bench.UntilAsync(() => Math.Abs(desk.Find<Slider>("k")!.Value - 0.75) < 1e-3);
        });
    }

    private async Task ClickAsync<T>(string name)
        where T : Control
    {
        await Bench.UntilAsync(() => desk.Find<T>(name) is { Bounds.Width: > 0, IsEnabled: true });
        await desk.SettleAsync();
        await desk.ClickAsync(desk.On<T>(name));
    }
}
