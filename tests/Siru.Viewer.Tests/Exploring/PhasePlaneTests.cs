using Siru.Documents.Controls;
using Siru.Documents.Exploring;
using Siru.Documents.Panels.StateSpace;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.Figures.Description;

namespace Siru.Viewer.Tests.Exploring;

public sealed class PhasePlaneTests(Bench bench)
{
    private static readonly ModelScene Saddle = Bench.Typed("x' = x\ny' = -y\nx(0) = 0.1\ny(0) = 1\ntime 0 to 1");

    [Fact]
    public Task Click_StartsAnOrbitInBothDirections_WhoseStartCanBeDraggedAndRemoved() => With(Saddle, async workspace =>
    {
        workspace.PlotAt(0).Clicked!(5, 5);
        Start().Moved(2, 3);
        await workspace.Settled();

        Assert.Equal([2 * Math.E, 2 / Math.E], workspace.Runs.Orbits.Select(half => half.Trajectory["x"].Span[^1]), IsNear);
        Assert.Contains(workspace.PlotAt(1).Marks.OfType<Line>(), line => IsNear(2 * Math.E, line.Y.Span[^1]));
        Start().Removed!();
        Assert.Empty(workspace.Runs.Orbits);

        Handle Start() => workspace.PlotAt(0).Marks.OfType<Handle>().Single(handle => handle.Removed is not null);
    });

    [Fact]
    public Task Click_WhereAParameterFollowsFromTheStates_KeepsTheFieldsValueOfIt() =>
        With(Bench.Catalogue("sir"), async workspace =>
        {
            workspace.PlotAt(0).Clicked!(800, 10);
            await workspace.Settled();

            // I peaks where S = N gamma/beta, with the N of the main run.
            var orbit = workspace.Runs.Orbits[0].Trajectory;
            Assert.Equal(500, orbit["S"].ToArray().Zip(orbit["I"].ToArray()).MaxBy(point => point.Second).First, 0.5);
        });

    [Fact]
    public Task Click_InAPlaneThatTheModelAskedFor_AddsTheOrbitsTimeCurves() =>
        With(Bench.Catalogue("lotka-volterra"), async workspace =>
        {
            workspace.PlotAt(0).Clicked!(150, 30);
            await workspace.Settled();

            Assert.Equal([150, 30, 20, 40], workspace.PlotAt(1).Marks.OfType<Line>().Select(line => line.Y.Span[0]));
        });

    [Fact]
    public Task Pan_TakesTheFieldAndTheNullclinesAlong() => With(Bench.Catalogue("lotka-volterra"), async workspace =>
    {
        workspace.PlotAt(0).Navigate!(new(new(1000, 2000), new(10, 40)));
        await workspace.Settled();

        var field = workspace.PlotAt(0).Marks.OfType<Arrows>().Single();
        var nullcline = workspace.PlotAt(0).Labelled("x′ = 0");
        Assert.True(field.X.Min() < 1000 && field.X.Max() > 2000);
        Assert.Equal(field.X.Zip(field.Y, (x, y) => 0.5 * x - 0.02 * x * y), field.U, IsNear);
        Assert.All(nullcline.Y.ToArray(), y => Assert.Equal(25, y, 1e-3));
        Assert.True(nullcline.X.ToArray().Max() >= 2000);
    });

    [Fact]
    public Task Equilibria_OfPredatorAndPrey_AreMarkedAndNamed() => With(Bench.Catalogue("lotka-volterra"), workspace =>
    {
        var notes = workspace.PlotAt(0).Marks.OfType<Note>().Select(note => (Math.Round(note.X), Math.Round(note.Y), note.Text));

        Assert.Equal([(0, 0, "saddle"), (100, 25, "linear centre")], notes.Order());
        return Task.CompletedTask;
    });

    [Fact]
    public Task Equilibria_OfAnEpidemic_AreALineThatChangesStabilityAtTheThreshold() =>
        With(Gallery.Open("gallery:sir").Slides[0].Scene, workspace =>
        {
            Assert.Equal(500, workspace.PlotAt(0).Labelled("stable").X.ToArray().Max(), 10.0);
            Assert.Equal(500, workspace.PlotAt(0).Labelled("unstable").X.ToArray().Min(), 10.0);
            Assert.Contains("R₀ = 2", workspace.Describe().Caption);
            return Task.CompletedTask;
        });

    [Fact]
    public Task Menu_PutsAQuantityOnAnAxis_AndTurnsThePlaneIntoAPortrait() =>
        With(Bench.Catalogue("lotka-volterra"), async workspace =>
        {
            workspace.PlotAt(0).Menu!().Choose("Up", "V");
            await workspace.Settled();

            double[] conserved = workspace.PlotAt(0).Marks.OfType<Line>().Single().Y.ToArray();
            Assert.Equal(conserved[0], conserved[^1], 1e-4);
            Assert.Null(workspace.PlotAt(0).Clicked);

            workspace.PlotAt(0).Menu!().Choose("Show as", "3D");
            Assert.StartsWith("y", workspace.Describe().Panels.OfType<Portrait>().Single().Z.Name);
        });

    [Fact]
    public Task Twin_OnASaddle_PartsAtItsRateOnALogAxis() => With(Saddle, async workspace =>
    {
        workspace.Press('b');
        await workspace.Settled();

        Assert.True(workspace.PlotAt(2).Y.IsLog);
        Assert.Equal(1e-6 * Math.E, workspace.PlotAt(2).Labelled("distance").Y.Span[^1], 1e-10);
    });

    [Fact]
    public Task Cloud_PlayedOrSought_HasEveryParticleWhereTheFlowTakesIt() =>
        With(Saddle with { Cloud = new(1000, 0.5) }, async workspace =>
        {
            double[] starts = workspace.Runs.Cloud.Positions("x").ToArray();
            Assert.Equal((1000, 0.05, 0.15), (starts.Length, Math.Round(starts.Min(), 3), Math.Round(starts.Max(), 3)));
            while (workspace.Playback.IsPlaying)
            {
                workspace.Playback.Advance(0.2);
                await Task.Yield();
            }

            foreach (double time in (double[])[1, 0.2345, 0.9])
            {
                workspace.Playback.Seek(time);
                await workspace.Settled();
                Assert.Equal(starts.Select(x => x * Math.Exp(time)), workspace.Runs.Cloud.Positions("x").ToArray(), IsNear);
            }
        });

    private static bool IsNear(double a, double b) => Math.Abs(a - b) <= 1e-5 * (1 + Math.Abs(a));

    private Task With(Scene scene, Func<ModelWorkspace, Task> test) => bench.WithAsync(scene, test);
}
