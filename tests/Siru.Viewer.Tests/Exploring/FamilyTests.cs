using System.Numerics;
using Siru.Documents.Controls;
using Siru.Documents.Exploring;
using Siru.Documents.Panels.FlowCharts;
using Siru.Documents.Panels.HeatMaps;
using Siru.Documents.Panels.Profiles;
using Siru.Documents.Panels.TimeCurves;
using Siru.Documents.SceneFiles;
using Siru.Figures.Description;
using Siru.Figures.Export;
using Siru.Figures.Painting;
using Siru.Testing;
using Siru.Viewer.Tests.Painting;
using SkiaSharp;

namespace Siru.Viewer.Tests.Exploring;

/// <summary>Indexed models whose solutions are known, so that what is drawn can be checked by hand.</summary>
public sealed class FamilyTests(Bench bench)
{
    private const string Groups = """
        index a, b = young, adult, old
        param C[a, b] = [[1, 0, 0], [0, 2, 0], [0, 0, 3]]
        S[a] -> I[a]: sum(b, C[a, b])
        S[a](0) = 100
        I[a](0) = 0
        time 0 to 10
        """;

    [Fact]
    public Task Groups_WithNoPanelsAskedFor_OpenOnNamedCurvesTheirTotalAndBars() => WithAsync(Groups, workspace =>
    {
        var (curves, bars) = (workspace.PlotAt(1), workspace.PlotAt(2));

        Assert.Equal(["young", "adult", "old", "total"], curves.Marks.OfType<Line>().Select(line => line.Label));
        Assert.Distinct(curves.Marks.OfType<Line>().Select(line => line.Ink));
        Assert.Equal(60, curves.Labelled("total").Y.Span[^1], 1e-6);
        Assert.Equal(["young", "adult", "old"], bars.X.Groups);
        Assert.Equal([90, 80, 70], bars.Marks.OfType<Bars>().First().Y.ToArray().Select(value => Math.Round(value, 6)));

        workspace.Playback.Seek(5);

        Assert.Equal(85, workspace.PlotAt(2).Marks.OfType<Bars>().First().Y.Span[2], 1e-6);
        Assert.Equal(bars.Y.Range, workspace.PlotAt(2).Y.Range);
        var table = workspace.Tabulate();
        Assert.Equal(60, (double)table.Rows.Last().ElementAt(table.Columns.ToList().IndexOf("total I"))!, 1e-6);
        return Task.CompletedTask;
    });

    [Fact]
    public Task Matrix_IsOneGrid_WhoseCellsAreTypedAndReset() => WithAsync(Groups, async workspace =>
    {
        var grid = workspace.Setting<Cells>("C");
        Assert.Empty(workspace.Controls().SelectMany(section => section.Settings).OfType<Dial>());
        Assert.Equal(["young", "adult", "old"], grid.Rows);
        Assert.False(grid.EntryOf(1).Enter("many"));

        Assert.True(grid.EntryOf(1).Enter("1/2"));
        workspace.Setting<Cells>("I(0)").Set(0, 7);
        await workspace.Settled();

        Assert.Equal(0.5, workspace.Scene.Values["C[young,adult]"]);
        Assert.Equal(22, workspace.Runs.Main.Trajectory["I[young]"].Span[^1], 1e-6);
        workspace.Setting<Cells>("C").Reset!();
        Assert.Equal(["I[young]"], workspace.Scene.Values.Keys);
    });

    [Fact]
    public Task SceneFile_WithEveryKeyOfFamilies_AndGroupsByNumber_OpensWhole()
    {
        const string Json = """
            {
              "version": 1,
              "model": {
                "text": ["index i = a, b", "param k[i] from \"k.csv\"", "x[i]' = k[i]", "x[i](0) = 0", "time 0 to 1"],
                "files": { "k.csv": { "columns": ["k"], "rows": ["a", "b"], "values": [[2], [3]] } }
              },
              "values": { "k[ 2 ]": 6 },
              "panels": [
                { "kind": "heatmap", "variables": ["x"], "z": { "range": [1, 10], "log": true } },
                { "kind": "time", "variables": ["x", "x[2]"], "elements": false, "summary": "mean" },
                { "kind": "profile", "variables": ["x"] }
              ]
            }
            """;
        return bench.WithAsync<ModelWorkspace>(SceneFile.Parse(Json, "talk").Slides[0].Scene, workspace =>
        {
            Assert.Equal([2, 6], workspace.Setting<Cells>("k").Values);
            Assert.Equal(new(new(1, 10), IsLog: true), workspace.PlotAt(0).Marks.OfType<Raster>().Single().Colours);
            Assert.Equal([4, 6], workspace.PlotAt(1).Marks.OfType<Line>().Select(line => Math.Round(line.Y.Span[^1], 9)));
            return Task.CompletedTask;
        });
    }

    [Fact]
    public Task SecondOrderFamily_HasItsRatesAsAFamilyOfTheirOwn() =>
        WithAsync("index i = 1..2\nx[i]'' = i\nx[i](0) = 0\nx[i]'(0) = 1\ntime 0 to 2", workspace =>
        {
            var totals = workspace.PlotAt(0).Marks.OfType<Line>().Where(line => line.Label.Length > 0);

            Assert.Equal(
                [("x, total", 10), ("x′, total", 8)], totals.Select(line => (line.Label, Math.Round(line.Y.Span[^1], 6))));
            Assert.Equal([1, 1], workspace.Setting<Cells>("x′(0)").Values);
            return Task.CompletedTask;
        });

    [Fact]
    public Task PinnedRun_AfterAGroupIsAdded_KeepsItsOwnTotal() =>
        WithAsync("index i = 1..3\nx[i] -> : 0 x[i]\nx[i](0) = 1\nplot x", async workspace =>
        {
            workspace.Press('p');
            workspace.Editor.Type(workspace.Editor.Text.Replace("1..3", "1..2", StringComparison.Ordinal));
            await workspace.Settled();

            Assert.Equal([2, 3], workspace.PlotAt(0).Marks.OfType<Line>().Select(line => line.Y.Span[0]));
        });

    [Fact]
    public Task LongChain_IsThinnedAndSaysSo_AndItsMeanLeavesTheCurvesTheirRoom() => WithAsync(Chain(1500), workspace =>
    {
        var figure = workspace.Describe();
        var curves = workspace.PlotAt(2);

        Assert.Equal(
            [typeof(HeatMapSpec), typeof(ProfileSpec), typeof(TimeCurvesSpec)],
            workspace.Plan!.Panels.Select(each => each.GetType()));
        Assert.Contains("1,000 of 1,500 elements", figure.Footnote!.Text, StringComparison.Ordinal);
        Assert.InRange(workspace.Runs.Main.Trajectory.Count * workspace.Plan.Outputs.Count, 1, 1_100_000);
        Assert.Equal(750.5, curves.Labelled("mean").Y.Span[^1], 0.01);
        Assert.InRange(curves.Y.Range!.Value.High, 1500, 1700);
        var profile = workspace.PlotAt(1).Marks.OfType<Line>().Single();
        Assert.All(profile.X.ToArray().Zip(profile.Y.ToArray()), point => Assert.Equal(point.First, point.Second, 1e-6));
        var frame = (PlotFrame)RecordingCanvas.Of(figure, Look.Print).Frames[2];
        Assert.Equal(["t", "mean", "u[1500]"], Readout.Rows(frame, frame.Place(0.9, 1400)).Select(row => row.Name));
        return Task.CompletedTask;
    });

    [Fact]
    public Task HeatMap_InAFile_HasEachValuesColourWhereThePointerReadsIt() => WithAsync(Chain(10) + "\nheatmap u", workspace =>
    {
        using var folder = new TemporaryFolder();
        var frame = (PlotFrame)RecordingCanvas.Of(workspace.Describe(), Look.Print).Frames[0];
        var at = frame.Place(0.5, 8);
        Array.ForEach(
            ["a.png", "a.svg", "a.pdf"], name => FigureFile.Write(workspace.Describe(), folder.PathOf(name), Look.Print));

        Assert.Equal(("u[8]", "4", Ink.Text), Readout.Rows(frame, at)[^1]);
        using var bitmap = SKBitmap.Decode(folder.PathOf("a.png"));
        at *= Look.Print.Magnification(1920, 1080);
        var (seen, wanted) = (bitmap.GetPixel((int)at.X, (int)at.Y), ColourMap.Sequential.At(0.4));
        Assert.InRange(Vector3.Distance(new(seen.Red, seen.Green, seen.Blue), new(wanted.R, wanted.G, wanted.B)), 0, 3);
        Assert.Contains("data:image/png", File.ReadAllText(folder.PathOf("a.svg")), StringComparison.Ordinal);
        Assert.Contains("/Image", File.ReadAllText(folder.PathOf("a.pdf")), StringComparison.Ordinal);
        return Task.CompletedTask;
    });

    [Fact]
    public Task TwoIndices_OfSignedValues_AreAGridAtTheCursorWithZeroInTheMiddle() =>
        WithAsync("index i = 1..4\nindex j = 0..2\nu[i, j]' = i - 2 j\nu[i, j](0) = 0\ntime 0 to 2", workspace =>
        {
            workspace.Playback.Seek(1);
            var plot = workspace.PlotAt(0);
            var (picture, colours) = plot.Marks.OfType<Raster>().Select(raster => (raster.Picture, raster.Colours)).Single();

            Assert.Equal((4, 3), (picture.Width, picture.Height));
            Assert.Equal(-8, colours.Range.Low, 1e-6);
            Assert.Equal(ColourMap.Diverging.At(0.5 - 3 / 16.0), picture.Pixels[0]);
            Assert.Equal(ColourMap.Diverging.At(0.75), picture.Pixels[^1]);
            Assert.Equal(("u[1,2]", "−3", Ink.Text), plot.Read!(1.2, 2.3).Single());
            return Task.CompletedTask;
        });

    [Fact]
    public Task FlowChart_OfFamilies_HasEachCompartmentOnceWithItsTotal() => WithAsync(Groups, async workspace =>
    {
        var chart = await ChartAsync(workspace);

        Assert.Equal([("S", 240), ("I", 60)], chart.Compartments.Select(box => (box.Name, Math.Round(box.Value, 6))));
        Assert.Single(chart.Transfers);
    });

    [Fact]
    public Task FlowChart_OfAReaction_JoinsAllItsEndsAtItsRate() =>
        WithAsync("2 A + B -> C: A^2 B\nA(0) = 1\nB(0) = 1\nC(0) = 0", async workspace =>
        {
            var chart = await ChartAsync(workspace);

            Assert.Equal(["A² B"], chart.Reactions);
            Assert.Equal([new(0, 3, "2×"), new(1, 3, ""), new(3, 2, "")], chart.Transfers);
        });

    private static string Chain(int count) => $"index i = 1..{count}\nu[i]' = i\nu[i](0) = 0\ntime 0 to 1";

    private static async Task<FlowChart> ChartAsync(ModelWorkspace workspace)
    {
        workspace.Update(scene => scene with { Panels = [new FlowChartSpec()] });
        await workspace.Settled();
        return (FlowChart)workspace.Describe().Panels.Single();
    }

    private Task WithAsync(string text, Func<ModelWorkspace, Task> test) =>
        bench.WithAsync<ModelWorkspace>(Bench.Typed(text), async workspace =>
        {
            await workspace.FinishAsync(Bench.Cancellation);
            await test(workspace);
        });
}
