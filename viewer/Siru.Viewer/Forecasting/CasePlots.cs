using Siru.Viewer.Data;
using Siru.Viewer.Figures;
using static Siru.Viewer.Forecasting.ForecastStyle;

namespace Siru.Viewer.Forecasting;

/// <summary>The panels of cumulative and daily cases: the counts against the fit, its family, the forecast and its band.</summary>
internal sealed class CasePlots(ForecastWorkspace workspace, CaseCurves cases)
{
    private const int TrailLength = 8;

    /// <summary>Beyond this many days in view, marks for the counts would run together.</summary>
    private const int Crowded = 200;

    private readonly ForecastScene _scene = workspace.Scene;
    private readonly Interval _days = workspace.Days;
    private readonly List<double> _cutoffs = workspace.Scene.Specs().ConvertAll(cases.CutoffOf);

    private bool HasSeveralRuns => _cutoffs.Count > 1;

    public Plot Of(ForecastPanel panel)
    {
        var view = panel == ForecastPanel.Daily
            ? new Counting("Daily cases", Inks["DR"], cases.Daily, fit => fit.Daily, course => course.Daily, outlook => outlook.Daily)
            : new Counting(
                "Cumulative cases", Inks["CR"], cases.Cumulative, fit => fit.Cumulative, course => course.Cumulative, outlook => outlook.Cumulative);
        var known = view.Counts.Within(_days).Until(_cutoffs.Max());
        var later = _scene.Shows(ForecastLayer.Later) ? view.Counts.Within(_days).After(_cutoffs.Max()) : default;
        float radius = _days.Length > Crowded ? 1.8f : 2.9f;
        var curves = workspace.Runs.SelectMany((run, index) => RunMarks(view, run, index)).ToList();
        if (workspace.WhatIf is var (question, answer))
        {
            curves.Add(WhatIfLine(view.OfCourse(answer), question.Label));
        }

        List<Mark> marks = panel == ForecastPanel.Daily
            ?
            [
                new Bars(known.X, known.Y) { Ink = Ink.Muted.Faded(0.62), Label = "reported" },
                new Bars(later.X, later.Y) { Ink = Ink.Muted.Faded(0.16) },
                .. curves,
                Later(later, radius),
            ]
            : [.. curves, new Points(known.X, known.Y) { Radius = radius, Label = "reported" }, Later(later, radius)];
        marks.AddRange(CutoffMarkers(isNamed: panel == _scene.ShownPanels.Min()));
        var y = Upright(view.Name, Top(view, Math.Max(known.Top(), later.Top())), _scene.Log);
        return new(new(), y with { Ink = HasSeveralRuns ? Ink.Text : view.Ink }, marks)
        {
            Weight = panel == ForecastPanel.Daily ? 1 : 1.25,
            Clicked = (day, _) => workspace.DragCutoff(0, day),
        };
    }

    private static Points Later(Curve later, float radius) =>
        new(later.X, later.Y) { Radius = radius, Symbol = Symbol.Ring, Label = later.IsEmpty ? "" : "not fitted" };

    private IEnumerable<Mark> RunMarks(Counting view, ForecastRun run, int index)
    {
        var (fitInk, forecastInk) = HasSeveralRuns ? (Ink.OfRun(index), Ink.OfRun(index)) : (view.Ink, Forecast);
        bool predicts = _scene.Shows(ForecastLayer.Forecast);
        if (run.Outlook is { } outlook)
        {
            double strength = run.Search.Count > 0 ? Stale : 1;
            var (prediction, fit) = (view.OfOutlook(outlook), view.OfCourse(outlook.Fit));
            if (predicts && _scene.Shows(ForecastLayer.Band))
            {
                yield return new Band(prediction.Low.X, prediction.Low.Y, prediction.High.Y)
                {
                    Ink = forecastInk.Faded(strength * (HasSeveralRuns ? 0.16 : 0.22)),
                    Label = Named("90% band"),
                };
            }

            foreach (var near in !HasSeveralRuns && _scene.Shows(ForecastLayer.Family) ? outlook.Family : [])
            {
                yield return view.OfFit(near).ToLine(fitInk.Faded(0.14 * strength), 2);
            }

            // Beside the forecast the fit goes on as a thin line; among several forecasts it would only crowd them.
            if (predicts && !HasSeveralRuns)
            {
                yield return fit.From(outlook.Cutoff).ToLine(fitInk.Faded(strength), Thin) with { Dash = Dash.Dashed };
            }

            yield return (predicts ? fit.Until(outlook.Cutoff) : fit)
                .ToLine(fitInk.Faded(strength), HasSeveralRuns && predicts ? Thin : Bold, Named("fit", predicts ? "" : workspace.Labels[index]));
            if (predicts)
            {
                yield return prediction.Middle.ToLine(forecastInk.Faded(strength), Bold + 0.6f, Named("forecast", workspace.Labels[index]));
            }
        }

        foreach (var (age, step) in run.Search.Reverse().Take(TrailLength).Index().Reverse())
        {
            yield return view.OfFit(step.Fit).ToLine(fitInk.Faded(age == 0 ? 1 : 0.5 / age), age == 0 ? Bold : 2);
        }
    }

    private string Named(string alone, string amongSeveral = "") => HasSeveralRuns ? amongSeveral : alone;

    private IEnumerable<Marker> CutoffMarkers(bool isNamed) => _cutoffs.Index().DistinctBy(cutoff => cutoff.Item).Select(cutoff =>
    {
        bool isShared = _cutoffs.TrueForAll(cutoff.Item.Equals);
        string day = Dates.Brief(cutoff.Item, cutoff.Item);
        return new Marker(cutoff.Item, !isNamed ? "" : isShared ? $"cut-off {day}" : day)
        {
            Ink = isShared ? Ink.Text : Ink.OfRun(cutoff.Index),
            Dash = Dash.Solid,
            Moved = to => workspace.DragCutoff(cutoff.Index, to),
        };
    });

    /// <summary>
    /// How high the axis must reach. A forecast that later counts have proved far too high runs off the top, or it would
    /// flatten them.
    /// </summary>
    private double Top(Counting view, double counted)
    {
        double top = Math.Max(counted, workspace.WhatIf is var (_, answer) ? view.OfCourse(answer).Within(_days).Top() : 0);
        foreach (var outlook in workspace.Runs.Select(run => run.Outlook).OfType<Outlook>())
        {
            var prediction = view.OfOutlook(outlook);
            double middle = prediction.Middle.Within(_days).Top(), high = prediction.High.Within(_days).Top();
            double reach = !_scene.Shows(ForecastLayer.Forecast) ? view.OfCourse(outlook.Fit).Within(_days).Top()
                : _scene.Shows(ForecastLayer.Band) ? Math.Min(high, 1.35 * middle)
                : middle;
            bool isJudged = _scene.Shows(ForecastLayer.Later) && !_scene.Log && 2 * cases.LastDay > outlook.Cutoff + outlook.Horizon;
            top = Math.Max(top, isJudged && counted > 0 ? Math.Min(reach, 1.8 * counted) : reach);
        }

        return top;
    }

    /// <summary>One way to count cases, and where each source keeps its curve of that.</summary>
    private sealed record Counting(
        string Name, Ink Ink, Curve Counts, Func<CaseFit, Curve> OfFit, Func<Course, Curve> OfCourse, Func<Outlook, Prediction> OfOutlook);
}
