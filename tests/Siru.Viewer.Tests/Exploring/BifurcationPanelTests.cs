using Siru.Documents.Controls;
using Siru.Documents.Exploring;
using Siru.Documents.Panels.Bifurcations;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.Figures.Description;
using Siru.V1;
using Interval = Siru.Figures.Description.Interval;

namespace Siru.Viewer.Tests.Exploring;

public sealed class BifurcationPanelTests(Bench bench)
{
    /// <summary>A cycle of radius √(a − b) and period π is born at a = b.</summary>
    internal const string Hopf = """
        param a = 0.25 in [-1, 1]
        param b = 0 in [-0.5, 0.5]
        x' = (a - b) x - 2 y - x (x^2 + y^2)
        y' = 2 x + (a - b) y - y (x^2 + y^2)
        x(0) = 0.1
        y(0) = 0
        time 0 to 40
        """;

    private const string Cusp = "param h = 0 in [-1, 1]\nparam r = 1 in [-1, 2]\nx' = h + r x - x^3\nx(0) = -2\ntime 0 to 40";

    [Fact]
    public Task Diagram_FromASlidersMenu_NamesTheHopfPointAndDrawsTheCyclesRange() => With(Hopf, "a", workspace =>
    {
        var plot = workspace.PlotAt(0);
        var lines = plot.Marks.OfType<Line>().Where(line => line.X.Length > 1).ToList();
        var rests = lines.FindAll(line => line.Ink == Ink.Text);

        Assert.StartsWith("supercritical Hopf", Assert.Single(plot.Marks.OfType<Note>()).Text, StringComparison.Ordinal);
        Assert.Equal([(Dash.Dashed, 1), (Dash.Solid, -1)], rests.Select(line => (line.Dash, Math.Sign(line.X.ToArray().Sum()))));
        Assert.Equal([-1, 1], lines.Except(rests).Select(line => Math.Sign(line.Y.ToArray().Sum())).Order());
        Assert.All(lines.Except(rests).SelectMany(line => line.X.ToArray().Zip(line.Y.ToArray())),
            point => Assert.Equal(point.First, point.Second * point.Second, 1e-4));
        return Task.CompletedTask;
    });

    [Fact]
    public Task Diagram_Dragged_MovesTheParameterAndThePlanesCycleWithoutAskingAgain() => With(Hopf, "a", async workspace =>
    {
        var branch = workspace.PlotAt(0).Marks.OfType<Band>().Single();
        workspace.PlotAt(0).Dragged!(0.64001, 0);
        await workspace.Settled();

        Assert.Equal(0.64, workspace.Scene.Values["a"]);
        Assert.Same(branch, workspace.PlotAt(0).Marks.OfType<Band>().Single());
        Assert.Equal(
            0.8, workspace.PlotAt(1).Marks.OfType<Note>().Single(note => note.Text == "stable cycle, period 3.14").Y, 0.01);
    });

    [Fact]
    public Task Diagram_UnderAnotherSlider_IsReshapedWithinTheSameAxesAndNeverBlank() => With(Hopf, "a", async workspace =>
    {
        var before = workspace.PlotAt(0);
        workspace.Changed += () => Assert.NotEmpty(workspace.PlotAt(0).Marks.OfType<Band>());
        workspace.Setting<Dial>("b").Set(-0.5);
        await workspace.Settled();

        var after = workspace.PlotAt(0);
        Assert.Equal((before.X.Range, before.Y.Range), (after.X.Range, after.Y.Range));
        Assert.Equal(-0.5, after.Marks.OfType<Note>().Single().X, 1e-6);
        Assert.Equal(-0.5, after.Marks.OfType<Band>().Single().X.ToArray().Min(), 1e-3);
    });

    [Fact]
    public Task Diagram_ClickedOnACycle_StartsTheRunOnIt() => With(Hopf, "a", async workspace =>
    {
        workspace.PlotAt(0).Clicked!(0.49, -0.7);
        await workspace.Settled();

        var values = workspace.Scene.Values;
        Assert.Equal(0.49, values["a"], 0.05);
        Assert.Equal(Math.Sqrt(values["a"]), double.Hypot(values["x"], values["y"]), 1e-5);
    });

    [Fact]
    public Task Diagram_OfThePeriod_IsSavedAndExported() => With(Hopf, "a", async workspace =>
    {
        workspace.PlotAt(0).Menu!().Choose("Up: x", "Period");
        await workspace.Settled();

        var saved = (ModelScene)SceneJson.ToScene(SceneJson.From(workspace.Scene));
        var table = workspace.Tabulate();
        var rows = table.Rows.Select(row => table.Columns.Zip(row).ToDictionary()).ToList();
        Assert.True(saved.Panels[0] is BifurcationSpec { Period: true, Vary: [{ Name: "a" }] });
        Assert.All(
            workspace.PlotAt(0).Marks.OfType<Line>().SelectMany(line => line.Y.ToArray()), y => Assert.Equal(Math.PI, y, 1e-5));
        Assert.Equal(["bifurcation 1", "runs"], rows.Select(row => row["panel"]).Distinct());
        Assert.Equal(0, (double)rows.Single(row => row["bifurcation"] is "supercritical Hopf")["a"]!, 1e-6);
    });

    [Fact]
    public Task Diagram_WithMemory_ShowsHysteresis() => With(Cusp, "h", async workspace =>
    {
        workspace.PlotAt(0).Menu!().Choose("Drag on");
        foreach (var (h, end) in new[] { (0.0, -1.0), (0.528, 1.2), (0, 1) })
        {
            workspace.PlotAt(0).Dragged!(h, 0);
            await workspace.Settled();
            Assert.Equal(end, workspace.Runs.Main.Trajectory["x"].Span[^1], 0.01);
        }
    });

    [Fact]
    public Task Diagram_InTwoParameters_HasTheCuspAndADragMovesBoth() => With(Cusp, "h", async workspace =>
    {
        workspace.PlotAt(0).Menu!().Choose("Second parameter", "r");
        await workspace.Settled();
        workspace.PlotAt(0).Dragged!(0.5, 1.5);

        var (plot, folds) = (workspace.PlotAt(0), workspace.PlotAt(0).Labelled("folds"));
        Assert.Equal("cusp", plot.Marks.OfType<Note>().Single().Text);
        Assert.All(folds.X.ToArray().Zip(folds.Y.ToArray()),
            point => Assert.Equal(4 * Math.Pow(point.Second, 3), 27 * point.First * point.First, 1e-5));
        Assert.Equal([0.5, 1.5], workspace.Scene.Values.Values);
    });

    [Fact]
    public Task Diagram_OfABranchWithAPole_KeepsTheRestInView() =>
        With("param r = 1 in [0, 2]\nx' = 1 - r x\nx(0) = 0", "r", workspace =>
        {
            Assert.InRange(workspace.PlotAt(0).Y.Range!.Value.High, 2, 20);
            return Task.CompletedTask;
        });

    [Fact]
    public Task Diagram_WithAnUnfinishedBranch_SaysWhereAndWhy() => With(Cusp, "h", workspace =>
    {
        var branch = new DiagramBranch
        {
            Kind = BranchKind.Equilibria,
            Points = { ((double[])[0, 0.5]).Select(h => new BranchPoint { Values = { h }, State = { h } }) },
            LastEnd = new() { IsUnfinished = true, Reason = "meets a corner" },
        };
        var header =
            new DiagramHeader { States = { "x" }, Varied = { new VariedParameter { Name = "h", Range = new() { High = 1 } } } };
        var (diagram, model) = (new BranchDiagram(header, [branch], []), workspace.Plan!.Model);

        Assert.True(new BranchPlot(diagram, model, "x").Marks.OfType<Note>().Single() is { X: 0.5, Text: "unfinished" });
        Assert.Equal(["A branch of equilibria is unfinished at h = 0.5: it meets a corner."], diagram.Warnings(model));
        return Task.CompletedTask;
    });

    [Fact]
    public Task Diagram_OfAParameterThatIsEditedAway_Goes() => With(Cusp, "h", async workspace =>
    {
        workspace.Editor.Type(Cusp.Replace("h", "g", StringComparison.Ordinal));
        await workspace.Settled();

        Assert.DoesNotContain(workspace.Plan!.Panels, panel => panel is BifurcationSpec);
    });

    [Fact]
    public Task Plane_AroundAStableFocus_DrawsTheUnstableCycleDashed() => bench.WithAsync<ModelWorkspace>(
        Bench.Typed("x' = -x - y + x (x^2 + y^2)\ny' = x - y + y (x^2 + y^2)\nx(0) = 0.9\ny(0) = 0") with
        {
            Panels = [new Documents.Panels.PhasePlanes.PhasePlaneSpec
            {
                Variables = ["x", "y"], X = new(new Interval(-2, 2)), Y = new(new Interval(-2, 2)), Layers = [Layer.Cycles],
            }],
        },
        workspace =>
        {
            var cycle = workspace.PlotAt(0).Marks.OfType<Line>().Single(line => line.Dash == Dash.Dashed);
            Assert.All(cycle.X.ToArray().Zip(cycle.Y.ToArray(), double.Hypot), radius => Assert.Equal(1, radius, 1e-4));
            Assert.Equal("unstable cycle, period 6.28", workspace.PlotAt(0).Marks.OfType<Note>().Single().Text);
            return Task.CompletedTask;
        });

    private Task With(string text, string parameter, Func<ModelWorkspace, Task> test) =>
        bench.WithAsync<ModelWorkspace>(Bench.Typed(text), async workspace =>
        {
            workspace.Setting<Dial>(parameter).Menu!().Choose("Bifurcation diagram");
            await workspace.Settled();
            await test(workspace);
        });
}
