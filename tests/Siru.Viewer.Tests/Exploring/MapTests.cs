using Siru.Documents.Controls;
using Siru.Documents.Exploring;
using Siru.Documents.Scenes;
using Siru.Figures.Description;
using Siru.Figures.Painting;
using Interval = Siru.Figures.Description.Interval;

namespace Siru.Viewer.Tests.Exploring;

public sealed class MapTests(Bench bench)
{
    private const string Logistic = "param r = 2.5 in [2, 3.4]\nx(t + 1) = r x (1 - x)\nx(0) = 0.2 in [0, 1]\ntime 0 to 20";

    [Fact]
    public Task OneState_Opened_HasACobwebWithItsFixedPointsAndAClickStartsIt() => With(Bench.Typed(Logistic), async workspace =>
    {
        workspace.PlotAt(0).Clicked!(0.1, 0.9);
        await workspace.FinishAsync(Bench.Cancellation);

        var plot = workspace.PlotAt(0);
        var web = plot.Marks.OfType<Line>().Single(line => line.HasHead);
        var graph = plot.Marks.OfType<Line>().MaxBy(line => line.X.Length)!;
        Assert.Equal([(0.1, 0), (0.1, 0.225), (0.225, 0.225)], web.X.ToArray().Zip(web.Y.ToArray(), Rounded).Take(3));
        Assert.All(graph.X.ToArray().Zip(graph.Y.ToArray()),
            at => Assert.Equal(2.5 * at.First * (1 - at.First), at.Second, 1e-12));
        Assert.Equal(["unstable, slope 2.5", "stable, slope −0.5"], plot.Marks.OfType<Note>().Select(note => note.Text));

        static (double, double) Rounded(double x, double y) => (Math.Round(x, 9), Math.Round(y, 9));
    });

    [Fact]
    public Task Run_BetweenTwoSteps_ShowsOnlyWholeIterates() => With(Bench.Typed(Logistic), workspace =>
    {
        workspace.Playback.Seek(2.6);

        var points = workspace.PlotAt(1).Marks.OfType<Points>().Single();
        Assert.Equal(2, workspace.Playback.Time);
        Assert.Equal([0, 1, 2], points.X.ToArray());
        Assert.Equal(0.6, points.Y.Span[2], 1e-12);
        return Task.CompletedTask;
    });

    [Fact]
    public Task TwoStates_WithAnOrbitAndATwin_AreAScatterAndAreOfferedNothingOfFlows() =>
        With(Bench.Typed("param a = 0.5\nx(t + 1) = a x\ny(t + 1) = a y\nx(0) = 1\ny(0) = 2") with { Twin = 1e-3 },
            async workspace =>
        {
            workspace.PlotAt(0).Clicked!(0.5, 0.25);
            await workspace.FinishAsync(Bench.Cancellation);

            var offered = workspace.Controls().SelectMany(section => section.Settings).Select(setting => setting.Name)
                .Concat(workspace.PlotAt(0).Menu!().SelectMany(choice => choice.Children.Prepend(choice))
                    .Select(choice => choice.Text))
                .Concat(workspace.Setting<Dial>("a").Menu!().Select(choice => choice.Text)).ToList();
            Assert.Empty(workspace.Report.Warnings);
            Assert.DoesNotContain(workspace.PlotAt(0).Marks, mark => mark is PaintedMark or Line { X.Length: > 1 });
            Assert.Contains(workspace.PlotAt(0).Marks,
                mark => mark is Points { Y.Length: 101 } orbit && orbit.Y.Span[1] == 0.125);
            Assert.Empty(offered.Intersect(
                ["Field", "Nullclines", "Separatrices", "Limit cycles", "Method", "Tolerance", "Bifurcation diagram",
                    "Slope field"]));
            Assert.Contains("Fixed points", offered);
        });

    [Fact]
    public Task Flow_EditedIntoAMap_DropsItsMethodAndItsPanels() =>
        With(Bench.Typed("x' = -x\nx(0) = 1") with { Solver = new(V1.SolverMethod.Euler, 0.1), To = 2.5 }, async workspace =>
        {
            workspace.PlotAt(0).Clicked!(0.5, 0.5);
            workspace.Editor.Type("x(t + 1) = x/2\nx(0) = 1");
            await workspace.FinishAsync(Bench.Cancellation);

            Assert.Equal("x(t + 1)", workspace.PlotAt(0).Y.Name);
        });

    [Fact]
    public Task OrbitDiagram_Zoomed_IsComputedAnewButNotForItsOwnSlider() => With(Bench.Typed(Logistic), async workspace =>
    {
        workspace.Setting<Dial>("r").Menu!().Choose("Orbit diagram");
        await workspace.Settled();
        var whole = Stippled(workspace);
        workspace.PlotAt(0).Dragged!(3.2, 0);
        await workspace.Settled();
        Assert.Same(whole, Stippled(workspace));

        workspace.PlotAt(0).Navigate!(new(new Interval(3.2, 3.21), new Interval(0.7, 0.9)));
        await workspace.Settled();

        // The upper point of the cycle of period two.
        var zoomed = Stippled(workspace);
        Assert.Equal(whole.X.Length, zoomed.X.Length);
        Assert.DoesNotContain(zoomed.X.ToArray().Zip(zoomed.Y.ToArray(), (r, x) => (r, x)), at =>
            at.r is < 3.2 or > 3.2101 || Math.Abs(at.x - (at.r + 1 + Math.Sqrt((at.r - 3) * (at.r + 1))) / (2 * at.r)) > 1e-9);
    });

    [Fact]
    public Task OrbitDiagram_WithAFewColumnsGrowingWithoutBound_KeepsTheOthersInView() =>
        With(Bench.Typed("param a = 0.5 in [0, 1.05]\nx(t + 1) = a x + 1\nx(0) = 0"), async workspace =>
        {
            workspace.Setting<Dial>("a").Menu!().Choose("Orbit diagram");
            await workspace.Settled();

            Assert.InRange(workspace.PlotAt(0).Y.Range!.Value.High, 10, 1000);
        });

    [Theory]
    [InlineData("cos(w t)", "2 pi/w")]
    [InlineData("sin(t)", "2 pi")]
    [InlineData("sin(3*w*t + 1)", "2 pi/(3 w)")]
    [InlineData("cos(2 pi t/w)", "w")]
    [InlineData("cos(2*pi*(t - 30)/365)", "365")]
    [InlineData("cos(2 pi w t) + sin(2 pi w t)", "1/w")]
    [InlineData("sin(t/w)", "2 pi/(1/w)")]
    [InlineData("cos(w t) + cos(t)", null)]
    [InlineData("cos(t^2)", null)]
    [InlineData("cos(x t)", null)]
    public async Task Forcing_InASineOfTime_GivesItsPeriod(string force, string? period)
    {
        var model = await Documents.Models.ModelInfo.FetchAsync(
            bench.Client, new() { Text = $"param w = 2\nx' = {force} - w x\nx(0) = 0" }, "", Bench.Cancellation);

        Assert.Equal(period, Documents.Panels.Orbits.Forcing.PeriodOf(model!));
    }

    [Fact]
    public Task Section_OfAForcedFlow_IsTakenOnceAPeriodUntilASurfaceIsTyped() =>
        With(Bench.Typed("param w = 1\nx' = cos(w t) - x\ny' = x - y\nx(0) = 0\ny(0) = 0"), async workspace =>
        {
            // x settles on (cos t + sin t)/2, and y on (sin t)/2.
            workspace.PlotAt(0).Menu!().Choose("Show as", "Poincaré");
            workspace.Setting<Entry>("Points").Enter("50");
            await workspace.Settled();
            var strobed = workspace.PlotAt(0).Marks.OfType<Points>().Single();
            workspace.Setting<Entry>("Surface").Enter("x = 0");
            await workspace.Settled();

            Assert.Equal(0.5, Assert.Single(strobed.X.ToArray()), 1e-5);
            Assert.Equal(-Math.Sqrt(0.125), workspace.PlotAt(0).Marks.OfType<Points>().Single().Y.Span[0], 1e-5);
        });

    private static Points Stippled(ModelWorkspace workspace) => workspace.PlotAt(0).Marks.OfType<Stipple>().Single().Layers[0];

    private Task With(ModelScene scene, Func<ModelWorkspace, Task> test) => bench.WithAsync(scene, test);
}
