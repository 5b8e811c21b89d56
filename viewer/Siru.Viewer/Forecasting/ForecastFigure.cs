using Siru.Viewer.Data;
using Siru.Viewer.Figures;

namespace Siru.Viewer.Forecasting;

/// <summary>Describes a forecast's scene: the cases at the left, what the fit says lies behind them at the right.</summary>
internal sealed class ForecastFigure(ForecastWorkspace workspace, CaseCurves cases)
{
    private const int ShortestView = 7;

    private readonly ForecastScene _scene = workspace.Scene;

    public Figure Compose()
    {
        var panels = _scene.ShownPanels.Distinct().Order().ToLookup(panel => panel <= ForecastPanel.Daily);
        var (counts, course) = (new CasePlots(workspace, cases), new CoursePlots(workspace, cases));
        List<Panel> left = [.. panels[true].Select((panel, index) => Dress(counts.Of(panel) with { HasLegend = index == 0 }))];
        List<Panel> right = [.. panels[false].Select(panel => Dress(course.Of(panel)))];
        var findings = new Findings(workspace, cases);
        return new(left.Count > 0 && right.Count > 0
            ? [new(left, 1.55), new(right)]
            : right.Count > 2 ? Figure.Arrange(right).Columns : [.. left.Concat(right).Select(panel => new Column([panel]))])
        {
            Title = _scene.Title ?? findings.Title(),
            Caption = findings.Progress() ?? _scene.Caption ?? findings.Caption(),
            Highlights = findings.Highlights(),
            Footnote = findings.Footnote(),
        };
    }

    private Plot Dress(Plot plot) => plot with
    {
        X = new() { Range = workspace.Days, Origin = DateOnly.MinValue },
        IsTimeSeries = true,
        Navigate = Navigate,
        Menu = () => new ForecastControls(workspace).Menu(),
    };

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
