using Siru.Documents.Controls;
using Siru.Documents.Exploring;
using Siru.Documents.Panels.StateSpace;
using Siru.Figures.Description;

namespace Siru.Viewer.Tests.Exploring;

public sealed class OneEquationTests(Bench bench)
{
    private const string Harvest = "h = 0.16\nx' = x(1 - x) - h\nx(0) = 0.5";

    [Fact]
    public Task Harvest_OpensOnItsSlopesBesideItsRate_WithBothEquilibria() => With(Harvest, workspace =>
    {
        var slopes = workspace.PlotAt(0).Marks.OfType<Arrows>().Single();
        var rate = workspace.PlotAt(1).Marks.OfType<Line>().First();

        Assert.Equal(slopes.Y.Select(Rate), slopes.V.Zip(slopes.U, (v, u) => v / u), IsNear);
        Assert.Equal(rate.X.ToArray().Select(Rate), rate.Y.ToArray(), IsNear);
        Assert.Equal(["x = 0.2, unstable", "x = 0.8, stable"], Notes(workspace.PlotAt(0)));
        Assert.Equal(["unstable", "stable"], Notes(workspace.PlotAt(1)));
        return Task.CompletedTask;

        static double Rate(double x) => x * (1 - x) - 0.16;
    });

    [Fact]
    public Task PlainNumber_DraggedToTheFold_LeavesOneHalfStablePointOnAxesThatKeptStill() => With(Harvest, async workspace =>
    {
        var before = Ranges();

        workspace.Setting<Dial>("h").Set(0.25);
        await workspace.Settled();

        Assert.Equal(["half-stable"], Notes(workspace.PlotAt(1)));
        Assert.Equal(Symbol.RightHalfDisc, workspace.PlotAt(1).Marks.OfType<Points>().Single().Symbol);
        Assert.Equal(before, Ranges());
        Assert.Equal(["x′ = x(1 − x) − h", "h = 0.25"], workspace.Describe().Equations);
        Assert.True(workspace.Setting<Dial>("h").Range.Low < 0);

        Interval?[] Ranges() => [workspace.PlotAt(0).Y.Range, workspace.PlotAt(1).X.Range, workspace.PlotAt(1).Y.Range];
    });

    [Fact]
    public Task Click_InAFieldThatDependsOnTime_AddsTheSolutionThroughThatPointToBothEdges() =>
        With("y' = t - y\ny(0) = 2\ntime 0 to 1\nphase t in [-2, 4], y", async workspace =>
        {
            var slopes = workspace.PlotAt(0).Marks.OfType<Arrows>().Single();
            Assert.Equal(slopes.X.Zip(slopes.Y, (t, y) => t - y), slopes.V, IsNear);
            Assert.Equal(-3 + 3 * Math.Exp(2), workspace.Runs.Past!.Trajectory["y"].Span[^1], 1e-4);

            workspace.PlotAt(0).Clicked!(1, 3);
            await workspace.Settled();

            var halves = workspace.Runs.Orbits.Select(half => half.Trajectory).ToList();
            Assert.True(halves[0].LastTime >= 4 && halves[1].LastTime <= -2);
            Assert.Equal(
                halves.Select(half => half.LastTime - 1 + 3 * Math.Exp(1 - half.LastTime)),
                halves.Select(half => half["y"].Span[^1]), IsNear);

            workspace.Editor.Type(workspace.Editor.Text + "\n# edited");
            await workspace.Settled();
            Assert.Equal(1, workspace.Scene.Orbits.Single()["t"]);
        });

    [Theory]
    [InlineData("-x^3", "stable")]
    [InlineData("x^3", "unstable")]
    [InlineData("x^2", "half-stable")]
    [InlineData("-abs(x)", "half-stable")]
    public Task PhaseLine_WithNoSlope_GoesBySigns(string rate, string name) => With($"x' = {rate}\nx(0) = 1", workspace =>
    {
        Assert.Equal([name], Notes(workspace.PlotAt(1)));
        return Task.CompletedTask;
    });

    [Fact]
    public Task Rate_AcrossAPole_IsNotDrawnThroughZero() => With("x' = 1/(x - 0.3)\nx(0) = 1", workspace =>
    {
        double[] rates = workspace.PlotAt(1).Marks.OfType<Line>().First().Y.ToArray();

        Assert.Contains(rates, rate => rate < 0);
        Assert.DoesNotContain(rates.Zip(rates[1..]), pair => pair.First * pair.Second < 0);
        return Task.CompletedTask;
    });

    private static IEnumerable<string> Notes(Plot plot) => plot.Marks.OfType<Note>().Select(note => note.Text);

    private static bool IsNear(double a, double b) => Math.Abs(a - b) <= 1e-5 * (1 + Math.Abs(a));

    private Task With(string text, Func<ModelWorkspace, Task> test) => bench.WithAsync(Bench.Typed(text), test);
}
