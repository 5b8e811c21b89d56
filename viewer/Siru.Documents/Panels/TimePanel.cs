using Siru.Documents.Scenes;
using Siru.Documents.Solving;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;

namespace Siru.Documents.Panels;

/// <summary>A panel against time, with the cursor that all such panels share.</summary>
internal abstract class TimePanel(PanelHost host) : LivePanel(host)
{
    protected static IReadOnlyList<string> AxisNames { get; } = ["Time", "Values"];

    /// <summary>The length of time that is shown when the axis has no range of its own.</summary>
    protected virtual double Duration => Plan.Window;

    protected Plot AgainstTime(Axis y, List<Mark> marks)
    {
        var cursor = new Marker(Playback.Time) { Ink = Ink.Muted.Faded(0.55), Dash = Dash.Solid, Fits = false, Moved = Seek };
        return new(TimeAxis(Spec.Axis(0)), y, Playback.IsAtEnd ? marks : [cursor, .. marks])
        {
            IsTimeSeries = true,
            Clicked = (time, _) => Seek(time),
        };

        void Seek(double time) => Playback.Seek(Playback.ElapsedAt(time));
    }

    private Axis TimeAxis(AxisSpec spec)
    {
        // An endless run scrolls, with a little room ahead of its heads.
        double end = Playback.Earliest + Duration * (Plan.IsEndless ? 1.03 : 1);
        var span = Interval.Between(Playback.TimeAt(Playback.Earliest), Playback.TimeAt(end));
        span = spec.Range ?? (spec.Log && span.Low <= 0 ? span with { Low = Plan.Interval } : span);
        if (!spec.Log && Runs.Origin is { } origin
            && Numerals.Day(origin, span.Low) is { } first && Numerals.Day(origin, span.High) is { } last)
        {
            return new(first.Year == last.Year ? $"{first.Year}" : $"{first.Year}–{last.Year}") { Range = span, Origin = origin };
        }

        return new(Model.Origin is null ? "t" : "days") { Range = span, IsLog = spec.Log };
    }
}
