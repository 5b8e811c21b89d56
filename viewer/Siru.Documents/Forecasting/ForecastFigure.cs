using Siru.Documents.Data;
using Siru.Documents.Scenes;
using Siru.Figures.Description;

namespace Siru.Documents.Forecasting;

/// <summary>Describes a forecast's scene: the cases at the left, what the fit says lies behind them at the right.</summary>
internal sealed class ForecastFigure(ForecastWorkspace workspace, CaseCurves cases)
{
    private const int ShortestView = 7;

    private readonly ForecastScene _scene = workspace.Scene;

    public Figure Compose()
    {
        var panels = _scene.ShownPanels.Distinct().Order().ToLookup(panel => panel <= ForecastPanel.Daily);
        var (counts, course) = (new CasePlots(workspace, cases), new CoursePlots(workspace, cases));
        List<Plot> left = [.. panels[true].Select(counts.Of)], right = [.. panels[false].Select(course.Of)];
        var findings = new Findings(workspace, cases);
        return new(left.Count > 0 && right.Count > 0
            ? [Stack(left, 1.55), Stack(right)]
            : [.. left.Concat(right).Select(plot => Stack([plot]))])
        {
            Title = _scene.Title ?? findings.Title(),
            Caption = findings.Progress() ?? _scene.Caption ?? findings.Caption(),
            Highlights = findings.Highlights(),
            Footnote = findings.Footnote(),
        };
    }

    /// <summary>
    /// Plots over the same dates, which are written under the last. The highlights name several runs by colour.
    /// </summary>
    private Column Stack(List<Plot> plots, double weight = 1) => new(
        [.. plots.Select((plot, index) => plot with
        {
            X = new() { Range = workspace.Days, Origin = DateOnly.MinValue, IsBare = index < plots.Count - 1 },
            IsTimeSeries = true,
            HasLegend = plot.HasLegend && workspace.Runs.Count == 1,
            Navigate = Navigate,
            Menu = () => new ForecastControls(workspace).Menu(),
        })],
        weight);

    private void Navigate(View view)
    {
        if (view == new View())
        {
            workspace.Update(scene => scene with { Dates = null });
        }
        else if (view.X is { } days && new DateSpan(Dates.Of(days.Low), Dates.Of(days.High)) is var span
            && span.Last.DayNumber - span.First.DayNumber >= ShortestView)
        {
            workspace.Update(scene => scene with { Dates = span });
        }
    }
}
