using Siru.Documents.Scenes;
using Siru.Documents.Solving;
using Siru.Documents.Workspaces;
using Siru.Figures.Description;

namespace Siru.Documents.Panels.Distances;

internal sealed record DistanceSpec : PanelSpec
{
    public override bool IsAboutTwin => true;

    public override IEnumerable<string> Outputs(IReadOnlyList<string> states) => states;
}

/// <summary>The distance between the main run and its twin, against time. It comes with the twin.</summary>
internal sealed class DistancePanel(PanelHost host) : TimePanel(host)
{
    public static PanelKind Kind { get; } = new(
        "distance", "Distance", typeof(DistanceSpec), (_, _) => new DistanceSpec { Y = new(Log: true) },
        host => new DistancePanel(host))
    {
        Suits = _ => false,
        Axes = AxisNames,
    };

    public override Plot Describe()
    {
        var (times, distances) = Runs.Separation();
        var y = new Axis("distance between the two") { Range = Spec.Axis(1).Range, IsLog = Spec.Axis(1).Log };
        var line = new Line(times, distances)
        {
            Label = y.Name,
            Width = 2.4f,
            Reach = Samples.IndexOf(times.Span, Playback.Time),
            HasHead = !Playback.IsAtEnd,
        };
        return AgainstTime(y, [line]) with
        {
            Message = Plan.Scene.Twin is null ? "This needs a second start nearby: press B." : "",
        };
    }
}
