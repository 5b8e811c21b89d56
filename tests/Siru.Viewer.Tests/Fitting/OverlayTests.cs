using System.Globalization;
using Siru.Documents.Controls;
using Siru.Documents.Data;
using Siru.Documents.Exploring;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.Documents.Sessions;
using Siru.Figures.Description;
using Siru.Testing;
using Siru.Viewer.Tests.Forecasting;

namespace Siru.Viewer.Tests.Fitting;

public sealed class OverlayTests(Bench bench) : IDisposable
{
    private const string Decay = "param k = 1 in [0, 2]\nx' = -k x\nx(0) = 8\ntime 0 to 100";

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public Task Fit_OfAFileLaidOverAModel_MovesTheSliderToTheTrueValueAndCanBeUndone() => With(Decay, async workspace =>
    {
        var dots = workspace.PlotAt(0).Mark<Points>("x");
        Assert.Equal((0, 10, 8), (dots.X.Span[0], dots.X.Span[^1], dots.Y.Span[0]));
        Assert.InRange(workspace.Plan!.End, 10, 11);

        var before = workspace.Scene;
        await FitAsync(workspace);
        Assert.Equal(0.3, workspace.Setting<Dial>("k").Value, 1e-4);
        Assert.Equal(8 * Math.Exp(-0.3 * workspace.Plan.End), workspace.Runs.Main.Trajectory["x"].Span[^1], 1e-3);
        Assert.StartsWith("Fitted: k = 0.3; RMSE", workspace.Describe().Caption, StringComparison.Ordinal);

        workspace.Restore(before);
        await workspace.Settled();
        Assert.Equal((1, ""), (workspace.Setting<Dial>("k").Value, workspace.Describe().Caption));
    });

    [Fact]
    public Task Columns_NamedBySpecies_AreLaidOverPreyAndPredators()
    {
        var data = SceneData.At(_folder.Write("pelts.csv", "Year,Lynx,Hares\n1,4,30\n2,6,47\n3,10,70\n"));
        return bench.WithAsync<ModelWorkspace>(Bench.Catalogue("lotka-volterra") with { Data = data }, workspace =>
        {
            Assert.Equal([new("x", "Hares"), new("y", "Lynx")], workspace.Scene.Fit!.Observe);
            return Task.CompletedTask;
        });
    }

    [Fact]
    public Task Fit_SavedAndReopened_IsStatedUntilAValueDiffers() => With(Decay, async workspace =>
    {
        await FitAsync(workspace);
        SceneFile.Save(Lecture.Of(workspace.Scene), _folder.PathOf("a.json"));
        var saved = (ModelScene)SceneFile.Open(_folder.PathOf("a.json")).Slides[0].Scene;

        Assert.Equal(workspace.Describe().Caption, await CaptionAsync(saved));
        Assert.Equal("", await CaptionAsync(saved with { Values = saved.Values.SetItem("k", 0.31) }));
        Assert.Equal("", await CaptionAsync(saved with { Values = saved.Values.SetItem("x", 7) }));

        async Task<string> CaptionAsync(Scene scene) =>
            (await Plotter.DrawAsync(bench.Client, scene, Bench.Cancellation)).Figure.Caption;
    });

    [Fact]
    public Task Slider_MovedWhileAFitRuns_Wins() => With(Decay, async workspace =>
    {
        workspace.Press('f');
        await Task.Yield();
        workspace.Setting<Dial>("k").Set(1.7);
        await workspace.Settled();

        Assert.Equal(1.7, workspace.Scene.Values["k"]);
    });

    [Fact]
    public Task Data_AsAnExpressionOfColumns_AreComputedAndSurviveSaving() => With(Decay, async workspace =>
    {
        workspace.Setting<Entry>("x =").Enter("(total - x)/2");
        await workspace.Settled();
        Assert.Equal(46, workspace.PlotAt(0).Mark<Points>("(total - x)/2").Y.Span[0]);

        SceneFile.Save(Lecture.Of(workspace.Scene), _folder.PathOf("a.json"));
        using var reopened = (ModelWorkspace)SceneFile.Open(_folder.PathOf("a.json")).Slides[0].Scene.Open(bench.Client);
        await reopened.FinishAsync(Bench.Cancellation);
        Assert.Null(reopened.Scene.Data!.Reading);
        Assert.Equal(workspace.Overlay.Series[0].Data.Y.ToArray(), reopened.Overlay.Series[0].Data.Y.ToArray());
    });

    [Fact]
    public Task Data_NamingNoColumn_SayWhyAndLeaveTheModelDrawn() => With(Decay, async workspace =>
    {
        workspace.Setting<Entry>("x =").Enter("totl");
        await workspace.Settled();

        Assert.Contains("Did you mean \"total\"", workspace.Report.Refusal!.Message, StringComparison.Ordinal);
        Assert.Empty(workspace.PlotAt(0).Marks.OfType<Points>());
        Assert.NotEmpty(workspace.PlotAt(0).Marks.OfType<Line>());
    });

    [Fact]
    public Task Fit_FromALaterRowUntilAnEarlierOne_UsesThoseRowsAtTheRunsStart() =>
        With(Decay.Replace("0 to 100", "50 to 100", StringComparison.Ordinal), async workspace =>
        {
            workspace.Setting<Entry>("From").Enter("1902");
            workspace.Setting<Entry>("Until").Enter("1906");
            workspace.Setting<Picker>("Free").Choices().Choose("x(0)");
            await FitAsync(workspace);

            Assert.Equal([50, 51, 52, 53, 54], workspace.PlotAt(0).Mark<Points>("x").X.ToArray());
            Assert.Equal(5, workspace.Overlay.Fitter.Last!.Best.Curves[0].Observed.Count);
            Assert.Equal(8 * Math.Exp(-0.6), workspace.Scene.Values["x"], 1e-3);
        });

    [Fact]
    public Task Fit_OfATimeDependentModelThatStartsLater_KeepsItsClock() =>
        With("param k = 1 in [0, 2]\nx' = if(t >= 50, -k x, 0)\nx(0) = 8\ntime 50 to 100", async workspace =>
        {
            await FitAsync(workspace);

            Assert.Equal(0.3, workspace.Scene.Values["k"], 1e-4);
        });

    [Fact]
    public Task Fit_OfReplicateRows_UsesThemAllAndSurvivesSaving()
    {
        var table = _folder.Write("r.csv", "t,x\n0,8.1\n0,7.9\n2,4.6\n2,4.2\n4,2.3\n4,2.5\n6,1.4\n6,1.2\n");
        return bench.WithAsync<ModelWorkspace>(Bench.Typed(Decay) with { Data = SceneData.At(table) }, async workspace =>
        {
            await FitAsync(workspace);
            SceneFile.Save(Lecture.Of(workspace.Scene), _folder.PathOf("a.json"));

            Assert.Equal(0.3007989, workspace.Scene.Values["k"], 1e-5);
            Assert.Equal(8, workspace.PlotAt(0).Mark<Points>("x").X.Length);
            Assert.Equal(8, ((ModelScene)SceneFile.Open(_folder.PathOf("a.json")).Slides[0].Scene).Data!.Count);
        });
    }

    [Fact]
    public Task Sample_OverAModelWithDates_IsPlacedByTheCalendarAndExported() =>
        bench.WithAsync<ModelWorkspace>(Bench.Catalogue("siru") with { Data = new() { Sample = "italy" } }, workspace =>
        {
            var (pairing, data) = Assert.Single(workspace.Overlay.Series);
            var table = workspace.Tabulate();

            Assert.Equal(("CR", 203_591), (pairing.Variable, data.At(Outbreak.Day(4, 29) - Outbreak.Day(2, 23))));
            Assert.Equal("cumulative (data for CR)", table.Columns[^1]);
            Assert.Equal([new DateOnly(2020, 4, 29), 66.0, 203_591.0], table.Rows.Last().Where(cell => cell is not null));
            return Task.CompletedTask;
        });

    [Fact]
    public Task Data_OpenedWithAPairing_KeepItAndFreeAllButThePopulation()
    {
        var scene = Bench.Catalogue("sir") with
        {
            Data = new() { Sample = "south-korea" },
            Fit = new() { Observe = [new("R", "cumulative")], IsNew = true },
        };
        return bench.WithAsync<ModelWorkspace>(scene, workspace =>
        {
            Assert.Equal("R", Assert.Single(workspace.Overlay.Series).Pairing.Variable);
            Assert.Equal(["beta", "gamma"], workspace.Scene.Fit!.Free.Keys);
            Assert.InRange(workspace.Plan!.End, 56, 60);
            return Task.CompletedTask;
        });
    }

    [Fact]
    public Task MonteCarloScene_FittedAgain_FindsTheValuesThatItShipsWith() =>
        bench.WithAsync<ModelWorkspace>(Gallery.Open("gallery:monte-carlo").Slides[0].Scene, async workspace =>
        {
            var shipped = workspace.Scene.Values;
            await FitAsync(workspace);

            Assert.Equal(1000, workspace.Overlay.Fitter.Last!.Trials);
            Assert.All(shipped, value => Assert.Equal(value.Value, workspace.Scene.Values[value.Key], 1e-5));
        });

    private static async Task FitAsync(ModelWorkspace workspace)
    {
        await workspace.Settled();
        workspace.Press('f');
        await workspace.Settled();
    }

    /// <summary>Lays x = 8 exp(-0.3 t) over a model, for the years 1900 to 1910.</summary>
    private Task With(string model, Func<ModelWorkspace, Task> test) =>
        bench.WithAsync<ModelWorkspace>(Bench.Typed(model), async workspace =>
        {
            var rows = Enumerable.Range(0, 11)
                .Select(
                    year => string.Create(CultureInfo.InvariantCulture, $"{1900 + year},100,{8 * Math.Exp(-0.3 * year):F8}\n"));
            workspace.Setting<FileButton>("Lay a file over the model…")
                .Open(_folder.Write("a.csv", $"year,total,x\n{string.Concat(rows)}"));
            await workspace.Settled();
            await test(workspace);
        });
}
