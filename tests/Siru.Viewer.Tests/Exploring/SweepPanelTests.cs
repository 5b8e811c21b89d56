using Siru.Documents.Controls;
using Siru.Documents.Exploring;
using Siru.Figures.Description;

namespace Siru.Viewer.Tests.Exploring;

public sealed class SweepPanelTests(Bench bench)
{
    /// <summary>x = v t − g t²/2.</summary>
    private const string Throw = "param v = 2 in [1, 3]\nparam g = 2 in [1, 4]\nx' = v - g t\nx(0) = 0\ntime 0 to 4";

    [Theory]
    [InlineData("Final value", -16, 4, 0)]
    [InlineData("Peak", 0, 0, 0.25)]
    [InlineData("Time of the peak", 0, 0.5, 0)]
    public Task Sweep_AlongOneParameter_ComesCoarseThenFineAndMatchesTheClosedForm(string result, double a, double b, double c) =>
        bench.WithAsync<ModelWorkspace>(Bench.Typed(Throw), async workspace =>
        {
            HashSet<int> counts = [];
            workspace.Setting<Dial>("v").Menu!().Choose(result, "x");
            workspace.Changed += () => counts.UnionWith(workspace.PlotAt(0).Marks.OfType<Line>().Select(line => line.X.Length));
            await workspace.Settled();

            var curve = workspace.PlotAt(0).Marks.OfType<Line>().Single();
            Assert.Equal([49, 193, 769], counts);
            Assert.All(curve.X.ToArray().Zip(curve.Y.ToArray()),
                point => Assert.Equal(a + (b + c * point.First) * point.First, point.Second, 1e-5));
        });

    [Fact]
    public Task Sweep_OverTwoParameters_PaintsTheFirstAcrossAndADragMovesBoth() =>
        bench.WithAsync<ModelWorkspace>(Bench.Typed(Throw), async workspace =>
        {
            workspace.Setting<Dial>("v").Menu!().Choose("Heat map with", "g");
            await workspace.Settled();
            var raster = workspace.PlotAt(0).Marks.OfType<Raster>().Single();
            workspace.PlotAt(0).Dragged!(2.5, 3);
            await workspace.Settled();

            // 4 v − 8 g is least at the top left, and greatest at the bottom right.
            Assert.Equal(raster.Colours.Of(4 * (1 + 1 / 144.0) - 8 * (4 - 1.5 / 144)), raster.Picture.Pixels[0]);
            Assert.Equal(raster.Colours.Of(4 * (3 - 1 / 144.0) - 8 * (1 + 1.5 / 144)), raster.Picture.Pixels[^1]);
            Assert.Same(raster, workspace.PlotAt(0).Marks.OfType<Raster>().Single());
            Assert.Equal(-14, workspace.Runs.Main.Trajectory["x"].Span[^1], 1e-9);
        });

    [Fact]
    public Task Sweep_WhereRunsBlowUp_LeavesThemBlankAndSaysSo() =>
        bench.WithAsync<ModelWorkspace>(
            Bench.Typed("param k = 0.5 in [0, 1.1]\nx' = k x^2\nx(0) = 1\ntime 0 to 1"), async workspace =>
        {
            workspace.Setting<Dial>("k").Menu!().Choose("Peak", "x");
            await workspace.Settled();

            Assert.True(double.IsNaN(workspace.PlotAt(0).Marks.OfType<Line>().Single().Y.Span[^1]));
            Assert.Contains("of 769 runs failed", workspace.Describe().Footnote!.Text, StringComparison.Ordinal);
        });
}
