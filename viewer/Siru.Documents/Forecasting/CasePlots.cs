using Siru.Documents.Data;
using Siru.Documents.Scenes;
using Siru.Figures.Description;
using static Siru.Documents.Forecasting.ForecastStyle;

namespace Siru.Documents.Forecasting;

/// <summary>
/// The panels of cumulative and daily cases: the counts against the fit, its family, the forecast and its band.
/// </summary>
internal sealed class CasePlots(ForecastWorkspace workspace, CaseCurves cases)
{
    private const int TrailLength = 8;
    private const int Week = 7;

    /// <summary>Beyond this many days in view, marks for the counts would run together.</summary>
    private const int Crowded = 200;

    /// <summary>A band this many times higher than all else would flatten it. It runs off the top, which says how far.</summary>
    private const double TallestBand = 2.5;

    private readonly ForecastScene _scene = workspace.Scene;
    private readonly Interval _days = workspace.Days;
    private readonly List<double> _cutoffs = workspace.Scene.Specs().ConvertAll(cases.CutoffOf);

    private bool HasSeveralRuns => _cutoffs.Count > 1;

    public Plot Of(ForecastPanel panel)
    {
        bool isDaily = panel == ForecastPanel.Daily, isFirst = panel == _scene.ShownPanels.Min();
        var view = new Counting(isDaily);
        var counts = (isDaily ? cases.Daily : cases.Cumulative).Within(_days);
        var ink = HasSeveralRuns ? Ink.Text : Inks[isDaily ? "DR" : "CR"];
        var known = counts.Until(_cutoffs.Max());
        var later = _scene.Shows(ForecastLayer.Later) ? counts.After(_cutoffs.Max()) : default;
        float radius = _days.Length > Crowded ? 2 : 3.3f;
        List<Mark> marks =
        [
            // The daily bands of several forecasts would cover one another from top to bottom.
            .. workspace.Runs.SelectMany((run, index) => isDaily && HasSeveralRuns ? [] : Spread(view, run, index, ink)),
            isDaily
                ? new Bars(known.X, known.Y) { Ink = Ink.Muted.Faded(0.6), Label = "reported" }
                : new Points(known.X, known.Y) { Radius = radius, Label = "reported" },
            .. workspace.Runs.SelectMany((run, index) => Curves(view, run, index, ink)),
            .. WhatIfMarks(view, isNamed: isFirst),
            new Points(later.X, later.Y) { Radius = radius, Symbol = Symbol.Ring, Label = later.IsEmpty ? "" : "seen later" },
            .. CutoffMarkers(isNamed: isFirst),
        ];
        double band = marks.OfType<Band>().Select(each => new Curve(each.X, each.High).Within(_days).Top())
            .DefaultIfEmpty().Max();
        double top = Top(view, Math.Max(known.Top(), later.Top()));
        top = Math.Max(top, _scene.Log ? band : Math.Min(band, TallestBand * top));
        var upright = Upright(isDaily ? "Daily cases" : "Cumulative cases", top, _scene.Log);
        if (upright.Range is { } range && band > range.High)
        {
            marks.Add(new Note(_days.High, range.High, $"band up to {Numerals.Short(band, 2)} ↑") { Ink = Forecast });
        }

        return new(new(), upright with { Ink = ink }, marks)
        {
            Weight = isDaily ? 1 : 1.2,
            HasLegend = isFirst,
            Clicked = (day, _) => workspace.DragCutoff(0, day),
        };
    }

    /// <summary>What lies behind the counts: the band and the family.</summary>
    private IEnumerable<Mark> Spread(Counting view, ForecastRun run, int index, Ink ink)
    {
        if (run.Outlook is not { } outlook)
        {
            yield break;
        }

        if (_scene.Shows(ForecastLayer.Forecast) && _scene.Shows(ForecastLayer.Band))
        {
            var (_, low, high) = view.Of(outlook);
            var shade = HasSeveralRuns ? Ink.OfRun(index).Faded(0.15) : Forecast.Faded(0.22);
            yield return new Band(low.X, low.Y, high.Y) { Ink = shade.Faded(Strength(run)), Label = Named("90% band") };
        }

        // Up to the cut-off their running totals lie under the best fit's, and would only cost time to draw.
        double first = view.IsDaily ? _days.Low : outlook.Cutoff - Week;
        foreach (var near in !HasSeveralRuns && _scene.Shows(ForecastLayer.Family) ? outlook.Family : [])
        {
            yield return view.Of(near).From(first).ToLine(ink.Faded(0.09 * Strength(run)), 2);
        }
    }

    private IEnumerable<Mark> Curves(Counting view, ForecastRun run, int index, Ink ink)
    {
        var (fitInk, forecastInk) = HasSeveralRuns ? (Ink.OfRun(index), Ink.OfRun(index)) : (ink, Forecast);
        string label = workspace.Labels[index];
        if (run.Outlook is { } outlook)
        {
            var (fit, faded) = (view.Of(outlook.Fit), fitInk.Faded(Strength(run)));
            if (!_scene.Shows(ForecastLayer.Forecast))
            {
                yield return fit.ToLine(faded, Bold, Named("fit", label));
            }
            else
            {
                // Beside one forecast the fit goes on as a dashed line. Among several it would only crowd them.
                var (onward, forecast) = (HasSeveralRuns ? default : fit.From(outlook.Cutoff), view.Of(outlook).Middle);
                yield return fit.Until(outlook.Cutoff).ToLine(faded, HasSeveralRuns ? Thin : Bold, Named("fit"));
                yield return onward.ToLine(faded, Thin) with { Dash = Dash.Dashed };
                yield return forecast.ToLine(forecastInk.Faded(Strength(run)), Bold + 1, Named("forecast", label));
            }
        }

        foreach (var (age, step) in run.Search.Reverse().Take(TrailLength).Index().Reverse())
        {
            yield return view.Of(step.Fit).ToLine(fitInk.Faded(age == 0 ? 1 : 0.6 / age), age == 0 ? Bold + 1 : Thin);
        }
    }

    /// <summary>The what-if is named where it ends, so that the legend does not grow and move the panels.</summary>
    private IEnumerable<Mark> WhatIfMarks(Counting view, bool isNamed)
    {
        if (workspace.WhatIf is not var (question, answer))
        {
            yield break;
        }

        yield return WhatIfLine(view.Of(answer), question.Label);
        if (isNamed && view.Of(answer).Within(_days) is { IsEmpty: false } seen)
        {
            yield return new Note(seen.X.Span[^1], seen.Last, question.Label) { Ink = Supposed };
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
    /// How high the counts and curves reach. A forecast that later counts have proved far too high runs off the top, or it would
    /// flatten them.
    /// </summary>
    private double Top(Counting view, double counted)
    {
        double top = Math.Max(counted, workspace.WhatIf is var (_, answer) ? view.Of(answer).Within(_days).Top() : 0);
        foreach (var outlook in workspace.Runs.Select(run => run.Outlook).OfType<Outlook>())
        {
            var curve = _scene.Shows(ForecastLayer.Forecast) ? view.Of(outlook).Middle : view.Of(outlook.Fit);
            double reach = curve.Within(_days).Top();
            bool isJudged =
                _scene.Shows(ForecastLayer.Later) && !_scene.Log && 2 * cases.LastDay > outlook.Cutoff + outlook.Horizon;
            top = Math.Max(top, isJudged && counted > 0 ? Math.Min(reach, 1.8 * counted) : reach);
        }

        return top;
    }

    /// <summary>One way to count cases, and where each source keeps its curve of that.</summary>
    private sealed record Counting(bool IsDaily)
    {
        public Curve Of(CaseFit fit) => IsDaily ? fit.Daily : fit.Cumulative;

        public Curve Of(Course course) => IsDaily ? course.Daily : course.Cumulative;

        public Prediction Of(Outlook outlook) => IsDaily ? outlook.Daily : outlook.Cumulative;
    }
}
