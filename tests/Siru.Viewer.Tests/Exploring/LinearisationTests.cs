using Siru.Documents.Controls;
using Siru.Documents.Exploring;
using Siru.Documents.Models;
using Siru.Documents.Panels.Jacobians;
using Siru.Documents.Panels.PhasePlanes;
using Siru.Documents.Scenes;
using Siru.Figures.Description;

namespace Siru.Viewer.Tests.Exploring;

public sealed class LinearisationTests(Bench bench)
{
    private const string Start = "\nx(0) = 0.5, y(0) = 0.5\ntime 0 to 1";

    [Fact]
    public Task Equilibrium_Clicked_ShowsItsJacobianItsEigenvectorsAndItsTrace() =>
        With(Bench.Typed("x' = x(3 - x - 2y), y' = y(2 - x - y)" + Start), async workspace =>
        {
            workspace.PlotAt(0).Clicked!(1.01, 1);
            await workspace.Settled();

            var vector = workspace.PlotAt(0).Marks.OfType<Line>()
                .First(line => line.Label == "v₁" && line.X.Span[0] is > 0.5 and < 2);
            Assert.Equal("saddle at (1, 1)", Board().Heading);
            Assert.Equal([["−1", "−2"], ["−1", "−1"]], Board().Matrix);
            Assert.Equal("λ₁ = 0.414,  v₁ = (1, −0.707)", Board().Lines[0].Text);
            Assert.Equal(-Math.Sqrt(0.5), (vector.Y.Span[1] - 1) / (vector.X.Span[1] - 1), 1e-9);
            Assert.Contains(workspace.PlotAt(2).Marks.OfType<Note>(),
                note => (Math.Round(note.X, 9), Math.Round(note.Y, 9), note.Text) == (-2, -1, "(1, 1)"));

            workspace.PlotAt(0).Clicked!(3, 0);
            await workspace.Settled();
            Assert.Equal("stable node at (3, 0)", Board().Heading);
            Assert.Empty(workspace.Scene.Orbits);

            MatrixBoard Board() => workspace.Describe().Panels.OfType<MatrixBoard>().Single();
        });

    [Theory]
    [InlineData("x' = -y, y' = x", "centre")]
    [InlineData("x' = -y + x(x^2 + y^2), y' = x + y(x^2 + y^2)", "linear centre")]
    [InlineData("x' = -x, y' = -y", "stable star")]
    [InlineData("x' = x + y, y' = y", "unstable degenerate node")]
    [InlineData("x' = x^2, y' = -y", "non-hyperbolic")]
    [InlineData("x' = 9y, y' = -9x - y + cos(t)", "stable focus (t frozen)")]
    public Task Label_ClaimsNoMoreThanIsKnown(string equations, string label) => With(Bench.Typed(equations + Start), workspace =>
    {
        Assert.Equal(label, workspace.PlotAt(0).Marks.OfType<Note>().Single().Text);
        Assert.Equal(label.Contains("frozen"), workspace.Describe().Footnote?.Text.Contains("frozen at t = 0") == true);
        return Task.CompletedTask;
    });

    [Fact]
    public Task Jacobian_OfASingularSystem_IsThatOfALineWithBothEigenvalues() =>
        With(Bench.Typed("x' = x + y, y' = 2x + 2y" + Start) with { Panels = [new JacobianSpec()] }, workspace =>
        {
            var board = workspace.Describe().Panels.OfType<MatrixBoard>().Single();
            Assert.StartsWith("line of equilibria", board.Heading);
            Assert.Equal(["λ₁ = 3,  v₁ = (1, 2)", "λ₂ = 0,  v₂ = (1, −1)"], board.Lines.Select(line => line.Text));
            return Task.CompletedTask;
        });

    [Fact]
    public Task List_OfAClosedPopulation_GivesTheKindsAtItsTotal() =>
        With(Bench.Typed("S' = I - 2 S I, I' = 2 S I - I\nS(0) = 0.9, I(0) = 0.1"), workspace =>
        {
            Assert.Contains(workspace.Panels[0].Facts(), (Fact fact) => fact.Text.Contains("stable node at (0.5, 0.5)"));
            return Task.CompletedTask;
        });

    [Fact]
    public Task Names_SpeltOtherwiseThanInTheModel_AreItsOwn() => With(
        Bench.Typed("param β = 1\nθ' = x1, x1' = -β θ\nθ(0) = 1, x1(0) = 0") with
        {
            Values = ModelScene.NoValues.Add("beta", 9).Add("theta(0)", 2).Overridden([new("β", 4)]),
            Orbits = [ModelScene.NoValues.Add("theta", 1).Add("x₁", 3)],
            Panels = [new PhasePlaneSpec { Variables = ["theta", "x₁"], Layers = [Layer.Nullclines, Layer.Equilibria] }],
        },
        workspace =>
        {
            var plot = workspace.PlotAt(0);
            Assert.Equal((4, 2), (workspace.Setting<Dial>("β").Value, workspace.Setting<Dial>("θ(0)").Value));
            Assert.Contains(plot.Marks.OfType<Handle>(), handle => (handle.X, handle.Y) == (1, 3));
            Assert.All(plot.Labelled("θ′ = 0").Y.ToArray(), y => Assert.Equal(0, y, 1e-6));
            Assert.Equal("centre", plot.Marks.OfType<Note>().Single().Text);
            return Task.CompletedTask;
        });

    private Task With(Scene scene, Func<ModelWorkspace, Task> test) => bench.WithAsync(scene, test);
}
