using Siru.Documents.Controls;
using Siru.Documents.Exploring;
using Siru.Documents.Models;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.Figures.Description;

namespace Siru.Viewer.Tests.Exploring;

public sealed class ModelWorkspaceTests(Bench bench)
{
    private const string Decay = "param k = 1 in [0, 2]\nx' = -k x\nx(0) = 1\ntime 0 to 2\n";

    [Theory]
    [InlineData("y' = y^2")]
    [InlineData("y' = -t/y")]
    public Task Solution_OfOneEquationThatEnds_IsSaidToInPlainWords(string equation) =>
        bench.WithAsync<ModelWorkspace>(Bench.Typed($"{equation}\ny(0) = 1"), workspace =>
        {
            Assert.StartsWith("The solution ends at t = 1,", workspace.Report.NaturalEnd, StringComparison.Ordinal);
            return Task.CompletedTask;
        });

    [Fact]
    public Task Run_ThatSkipsADoseAtTheStart_IsWarnedOf() => bench.WithAsync<ModelWorkspace>(
        Bench.Typed("A' = -A\nA(0) = 0\nwhen mod(t, 2) == 0: A = A + 1"),
        workspace =>
        {
            Assert.Contains("every", Assert.Single(workspace.Report.Warnings), StringComparison.Ordinal);
            return Task.CompletedTask;
        });

    [Fact]
    public Task Siru_ByDefault_IsAPortraitBesideItsCurvesInTheSameColours() => With(Bench.Catalogue("siru"), workspace =>
    {
        var portrait = Assert.IsType<Portrait>(workspace.Describe().Panels.First());
        var curves = workspace.PlotAt(1);

        Assert.Equal("SIU", $"{portrait.X.Name[0]}{portrait.Y.Name[0]}{portrait.Z.Name[0]}");
        Assert.Equal((portrait.Y.Ink, portrait.Z.Ink), (curves.Labelled("I").Ink, curves.Labelled("U").Ink));
        Assert.Equal(new DateOnly(2020, 2, 23), curves.X.Origin);
        return Task.CompletedTask;
    });

    [Fact]
    public Task Equations_OfAFlowModel_AreItsRates() =>
        With(Bench.Typed("param nu1 = 2\nA -> B: nu1*A^2\nB -> : B - 1\nA(0) = 1\nB(0) = 1"), workspace =>
        {
            Assert.Equal(["A′ = −ν₁·A²", "B′ = ν₁·A² − (B − 1)", "ν₁ = 2"], workspace.Describe().Equations);
            return Task.CompletedTask;
        });

    [Fact]
    public Task Slider_MovedFasterThanTheServerAnswers_EndsOnTheNewestValue() => With(Bench.Typed(Decay), async workspace =>
    {
        for (int step = 1; step <= 150; step++)
        {
            workspace.Setting<Dial>("k").Set(step / 100.0);
            await Task.Yield();
        }

        await workspace.Settled();

        Assert.Equal(Math.Exp(-3), Last(workspace, "x"), 1e-6);
    });

    [Theory]
    [InlineData("1/4", 0.25)]
    [InlineData("5e0", 5.0)]
    [InlineData("", 1.0)]
    [InlineData("0,25", null)]
    [InlineData("inf", null)]
    public Task Slider_GivenText_TakesANumberEvenOutsideItsRange(string text, double? expected) =>
        With(Bench.Typed(Decay).WithValue("k", 0.5), async workspace =>
        {
            Assert.Equal(expected is not null, workspace.Setting<Dial>("k").Enter(text));
            await workspace.Settled();

            Assert.Equal(Math.Exp(-2 * (expected ?? 0.5)), Last(workspace, "x"), 1e-5);
        });

    [Fact]
    public Task Slider_ForAValueSetUnderAnotherSpelling_ReplacesIt() =>
        With(Bench.Catalogue("sir").WithValue("β", 0.4), workspace =>
        {
            Assert.Equal(0.4, workspace.Setting<Dial>("β").Value);
            workspace.Setting<Dial>("β").Set(0.5);

            Assert.Equal([KeyValuePair.Create("beta", 0.5)], workspace.Scene.Values);
            return Task.CompletedTask;
        });

    [Fact]
    public Task Edit_WithAnError_KeepsTheLastPictureUntilItIsMended() => With(Bench.Typed(Decay), async workspace =>
    {
        workspace.Editor.Type(Decay.Replace("-k x", "-kk x"));
        await workspace.Settled();

        Assert.Equal((2, 7), workspace.Editor.Errors.Select(error => (error.Line, error.Column)).Single());
        Assert.Equal(Math.Exp(-2), workspace.PlotAt(0).Labelled("x").Y.Span[^1], 1e-6);
        Assert.Contains("kk", workspace.Scene.Model.Text);

        workspace.Editor.Type(Decay.Replace("-k x", "-2 k x"));
        await workspace.Settled();

        Assert.Null(workspace.Report.Refusal);
        Assert.Equal(Math.Exp(-4), Last(workspace, "x"), 1e-6);
    });

    [Fact]
    public Task Edit_OfAValue_WinsOverItsSliderWhileAnotherEditDoesNot() =>
        With(Bench.Typed(Decay).WithValue("k", 2), async workspace =>
        {
            workspace.Editor.Type(Decay + "# a comment");
            await workspace.Settled();
            Assert.Equal(Math.Exp(-4), Last(workspace, "x"), 1e-6);

            workspace.Editor.Type(Decay.Replace("k = 1", "k = 0.5"));
            await workspace.Settled();
            Assert.Equal(Math.Exp(-1), Last(workspace, "x"), 1e-6);
        });

    [Fact]
    public Task Edit_IntoAnotherModel_DropsWhatNoLongerApplies() =>
        With(Gallery.Open("gallery:pendulum").Slides[0].Scene, async workspace =>
        {
            workspace.PlotAt(0).Clicked!(1, 1);
            workspace.Editor.Type(Decay);
            while (workspace.IsBusy)
            {
                _ = (workspace.Describe(), workspace.Controls());
                await Task.Yield();
            }

            Assert.Null(workspace.Report.Refusal);
            Assert.Equal(Math.Exp(-2), workspace.PlotAt(0).Labelled("x").Y.Span[^1], 1e-6);
        });

    [Fact]
    public Task Pin_ThenASlider_LeavesThePinnedRunAndNamesBoth() => With(Bench.Typed(Decay), async workspace =>
    {
        workspace.Press('p');
        workspace.Setting<Dial>("k").Set(2);
        await workspace.Settled();

        Assert.Equal(Math.Exp(-2), workspace.PlotAt(0).Labelled("k = 1").Y.Span[^1], 1e-6);
        Assert.Equal(Math.Exp(-4), workspace.PlotAt(0).Labelled("k = 2").Y.Span[^1], 1e-6);
    });

    [Fact]
    public Task AnotherMethod_WithItsOwnStep_FollowsTheSliders() => With(Bench.Typed(Decay), async workspace =>
    {
        var pickers = workspace.Controls().Single(section => section.Title == "Compare").Settings.OfType<Picker>();
        pickers.First().Choices().Choose("Euler");
        workspace.Setting<Dial>("h").Set(0.5);
        workspace.Setting<Dial>("k").Set(0.5);
        await workspace.Settled();

        Assert.Equal(Math.Pow(0.75, 4), workspace.PlotAt(0).Labelled("Euler, h = 0.5").Y.Span[^1], 1e-12);
    });

    [Fact]
    public Task Comparison_FromAnotherDay_TakesTheDatesOffTheAxis() =>
        With(Bench.Catalogue("siru") with { Preset = "Italy", Comparisons = [new() { Preset = "China" }] }, workspace =>
        {
            Assert.Equal(("days", null), (workspace.PlotAt(1).X.Name, workspace.PlotAt(1).X.Origin));
            return Task.CompletedTask;
        });

    [Fact]
    public Task Run_ThatBlowsUp_IsDrawnAsFarAsItGotAndSaysWhy() =>
        With(Bench.Typed("x' = x^2\nx(0) = 1\ntime 0 to 2\nplot x"), async workspace =>
        {
            await workspace.FinishAsync(Bench.Cancellation);

            Assert.Contains("x", workspace.Report.Failure);
            Assert.Equal(1, workspace.Playback.Time, 1e-3);
            Assert.InRange(workspace.PlotAt(0).Y.Range!.Value.High, 20, 50);
            Assert.Equal(2, Samples.At(workspace.PlotAt(0).Labelled("x").Y.Span, 0.5 / workspace.Plan!.Interval), 1e-4);
        });

    [Fact]
    public Task Run_Backward_PlaysFromItsStart() => With(Bench.Typed(Decay) with { To = -2 }, workspace =>
    {
        workspace.Playback.Advance(workspace.Playback.Seconds / 2);

        var line = workspace.PlotAt(0).Labelled("x");
        Assert.Equal(Math.E, Samples.At(line.Y.Span, line.End), 1e-5);
        return Task.CompletedTask;
    });

    [Fact]
    public Task EndlessRun_OverHundredsOfWindows_KeepsBoundedRoomAndTheRightValues() =>
        With(Bench.Typed("x' = cos(t)\nx(0) = 0\ntime 0 to 10") with { To = double.PositiveInfinity }, async workspace =>
        {
            var playback = workspace.Playback;
            while (playback.Time < 300 * playback.Window)
            {
                playback.Advance(playback.Seconds);
                await Task.Yield();
            }

            var line = workspace.PlotAt(0).Labelled("x");
            Assert.Equal(Math.Sin(playback.Time), Samples.At(line.Y.Span, line.End), 1e-2);
            Assert.Equal(playback.Time - playback.Window, line.X.Span[0], 0.01);
            Assert.InRange(workspace.Runs.Main.Trajectory.Capacity * workspace.Plan!.Interval / playback.Window, 2, 12);
        });

    private static double Last(ModelWorkspace workspace, string name) => workspace.Runs.Main.Trajectory[name].Span[^1];

    private Task With(Scene scene, Func<ModelWorkspace, Task> test) => bench.WithAsync(scene, test);
}
