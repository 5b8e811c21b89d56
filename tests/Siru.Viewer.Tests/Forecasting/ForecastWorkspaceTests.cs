using Siru.Documents.Controls;
using Siru.Documents.Data;
using Siru.Documents.Forecasting;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;
using static Siru.Viewer.Tests.Forecasting.Outbreak;

namespace Siru.Viewer.Tests.Forecasting;

public sealed class ForecastWorkspaceTests(Bench bench)
{
    private static Scene Latencies => Gallery.Open("gallery:latency-fitted").Slides[0].Scene;

    [Fact]
    public Task Figure_OfASample_SplitsTheCountsAtTheCutoffAndDrawsTheServersForecast() => With(Italy, async workspace =>
    {
        var request = Italy.Main.ToRequest(workspace.Cases!.Counts, 60.48e6);
        var result = (await bench.Client.ForecastAsync(request, Bench.Cancellation).LastAsync(Bench.Cancellation)).Result;
        var (cumulative, daily) = (workspace.PlotAt(0), workspace.PlotAt(1));

        Assert.Equal(Day(4, 5), cumulative.Mark<Points>("reported").X.Span[^1]);
        Assert.Equal(Day(4, 6), cumulative.Mark<Points>("seen later").X.Span[0]);
        Assert.Equal(203_591, cumulative.Mark<Points>("seen later").Y.Span[^1]);
        Assert.Equal(result.Forecast.Select(day => day.Cumulative), cumulative.Mark<Line>("forecast").Y[1..].ToArray());
        Assert.Equal(result.Forecast.Select(day => day.DailyHigh), daily.Mark<Band>("90% band").High.ToArray());
        Assert.Equal(Day(4, 6), daily.Mark<Line>("forecast").X.Span[0]);
        Assert.Equal(result.Family.Count, cumulative.Marks.OfType<Line>().Count(line => line.Ink.Opacity < 0.2));
        Assert.Equal(result.Best.R0, workspace.PlotAt(4).Mark<Line>("fit").Y.Span[0], 1e-6);
        Assert.Equal(Dates.Number(result.Best.T1), workspace.PlotAt(3).Mark<Line>("fit").X.Span[0]);
        Assert.All(workspace.Describe().Panels.Cast<Plot>(), plot => Assert.NotNull(plot.X.Origin));
    });

    [Fact]
    public Task Cutoff_DraggedBeforeThePeak_RefitsAndWarnsWhileTheDatesHoldStill() => With(Italy, async workspace =>
    {
        var days = workspace.Days;
        Assert.False(workspace.Describe().Footnote!.IsWarning);

        foreach (double day in (double[])[Day(3, 30), Day(3, 22), Day(3, 15) + 0.3])
        {
            workspace.PlotAt(0).Marks.OfType<Marker>().Single().Moved!(day);
        }

        await workspace.Settled();
        Assert.Equal("2020-03-15", workspace.Runs[0].Outlook!.Result.LastDate);
        Assert.Equal(Day(3, 15), workspace.Playback.Time);
        Assert.Equal(days, workspace.Days);
        Assert.True(workspace.Describe().Footnote!.IsWarning);
        Assert.Contains("Very uncertain", workspace.Describe().Footnote!.Text, StringComparison.Ordinal);
        Assert.Contains(workspace.Report.Cautions, caution => caution.Contains("very uncertain", StringComparison.Ordinal));
    });

    [Fact]
    public Task Cursor_Playing_MovesTheCutoffToTheLastCount() => With(Italy, async workspace =>
    {
        workspace.Playback.Toggle();
        workspace.Playback.Advance(1);
        Assert.InRange(workspace.Scene.Main.Until!.Value, new(2020, 4, 6), new(2020, 4, 12));
        Assert.True(workspace.Playback.IsPlaying);

        workspace.Playback.Advance(1000);
        await workspace.Settled();
        Assert.Equal("2020-04-29", workspace.Runs[0].Outlook!.Result.LastDate);
    });

    [Fact]
    public Task Search_WhileItRunsAndWhenReplayed_ShowsEachBetterFit() => With(Italy, async workspace =>
    {
        var seen = new List<double>();
        workspace.Changed += () => seen.AddRange(workspace.Runs[0].Search.TakeLast(1).Select(step => step.Fit.Mad));
        workspace.UpdateMain(spec => new() { F = spec.F });
        await workspace.Settled();
        Assert.True(seen.Distinct().Count() > 1);

        // The last fit may give up a little MAD for more usual durations.
        Assert.Equal(seen.Distinct().SkipLast(1).OrderDescending(), seen.Distinct().SkipLast(1));
        Assert.Equal(workspace.Runs[0].Outlook!.Result.Best.Mad, seen[^1]);

        double first = seen[0];
        seen.Clear();
        workspace.Press('f');
        await Bench.UntilAsync(() => seen.Count > 0);
        Assert.Equal(first, seen[0]);
    });

    [Fact]
    public Task F_Dragged_ChangesTheUnreportedCasesAndIsStatedWithThem() => With(Italy, async workspace =>
    {
        workspace.Setting<Dial>("f").Set(0.2);
        await workspace.Settled();

        double reported = workspace.Runs[0].Outlook!.Result.FinalSize.Reported;
        var shown = workspace.Describe().Highlight("Unreported");
        Assert.Equal((Numerals.Short(4 * reported), "if f = 0.2"), (shown.Value, shown.Detail));
    });

    [Fact]
    public Task WhatIf_AWeekEarlier_ScalesTheEpidemicByAWeeksGrowth() => With(Italy, async workspace =>
    {
        workspace.Press('w');
        await workspace.Settled();

        // While nearly everyone is susceptible the model is linear, so the same epidemic comes sooner and smaller.
        var (fit, best) = (workspace.Runs[0].Outlook!.Fit, workspace.Runs[0].Outlook!.Result.Best);
        var earlier = workspace.WhatIf!.Value.Answer;
        Assert.Equal(Math.Exp(-7 * best.Chi2), earlier.Daily.Top() / fit.Daily.Top(), 0.01);
        Assert.Equal(fit.Tau.At(Day(3, 27))!.Value / best.Tau1, earlier.Tau.At(Day(3, 20))!.Value / best.Tau1, 1e-9);
        Assert.Equal(best.Offset, workspace.PlotAt(0).Mark<Line>("a week earlier").Y.Span[0]);
        Assert.Equal(Numerals.Short(earlier.Cumulative.Last), workspace.Describe().Highlight("A week earlier").Value);
    });

    [Fact]
    public Task WhatIf_BeforeTheFitBegins_GoesNoFurtherAndSaysSo() => With(Italy with { Shift = -200 }, workspace =>
    {
        Assert.Equal(-workspace.Runs[0].Outlook!.Result.Best.Interventions[0].Day, workspace.WhatIf!.Value.Question.Shift);
        Assert.Equal("the fit starts no sooner", workspace.Describe().Highlights[^1].Detail);
        Assert.Contains(WhatIf.Limit, workspace.Report.Cautions);
        return Task.CompletedTask;
    });

    [Fact]
    public Task Pin_ThenAnotherCutoffAndF_KeepsTheFirstForecast() => With(Italy, async workspace =>
    {
        var first = workspace.Runs[0].Outlook!.Result;
        workspace.Press('p');
        workspace.Setting<Dial>("Cut-off").Enter("2020-03-25");
        workspace.Setting<Dial>("f").Set(0.8);
        await workspace.Settled();

        Assert.Equal(["to 25 Mar, f = 0.8", "to 5 Apr, f = 0.4"], workspace.Labels);
        Assert.Equal(first, workspace.Runs[1].Outlook!.Result);
    });

    [Fact]
    public Task Setting_ThatTheServerRefuses_KeepsTheCountsAndDropsTheOldForecast() => With(Italy, async workspace =>
    {
        Assert.False(workspace.Setting<Entry>("1/ν").Enter("9:2"));
        Assert.True(workspace.Setting<Entry>("Population").Enter("1k"));
        await workspace.Settled();

        Assert.Contains("must be greater than", Report.Explain(workspace.Report.Refusal!), StringComparison.Ordinal);
        Assert.False(workspace.PlotAt(0).Mark<Points>("reported").X.IsEmpty);
        Assert.Empty(workspace.PlotAt(0).Marks.OfType<Line>());
    });

    [Theory]
    [InlineData("seiru")]
    [InlineData("seiru-delay")]
    public Task Latency_Longer_NeedsAGreaterMuAndR0(string model) => With(Latencies, async workspace =>
    {
        workspace.UpdateMain(spec => spec.For(model));
        await workspace.Settled();
        var fits = workspace.Runs.Select(run => run.Outlook!.Result.Best).ToList();

        Assert.Equal([0.25, 0.5, 1, 3], fits.Select(fit => fit.LatencyDays));
        Assert.All(fits.Zip(fits.Skip(1)), pair =>
            Assert.True(pair.First.Interventions[0].Mu < pair.Second.Interventions[0].Mu && pair.First.R0 < pair.Second.R0));
    });

    private Task With(Scene scene, Func<ForecastWorkspace, Task> test) => bench.WithAsync(scene, test);
}
