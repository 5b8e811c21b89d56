using Siru.Documents.Controls;
using Siru.Documents.Models;
using Siru.Documents.Panels;
using Siru.Documents.Scenes;
using Siru.Figures.Description;

namespace Siru.Documents.Exploring;

/// <summary>What can be set of one panel's axes: typed ranges, the lock and equal scales.</summary>
internal sealed class AxisControls(ModelWorkspace workspace, int index)
{
    private readonly LivePanel _panel = workspace.Panels[index];
    private readonly Panel _picture = workspace.Panels[index].Describe();

    private Axis[] Axes => _picture switch
    {
        Plot { Marks: [Raster { Colours: var colours }, ..] } plot =>
            [plot.X, plot.Y, new("colours") { Range = colours.Range, IsLog = colours.IsLog }],
        Plot plot => [plot.X, plot.Y],
        Portrait portrait => [portrait.X, portrait.Y, portrait.Z],
        _ => [],
    };

    public IEnumerable<Setting> Settings()
    {
        var kind = PanelKinds.Of(_panel.Spec);
        return Axes.Length == 0 ? [] :
        [
            new Fact("", kind.Name),
            .. Axes.Index().Where(axis => axis.Item is { Origin: null, Groups: [] })
                .Select(axis => Range(axis.Index, axis.Item, kind)),
            .. Switches(),
        ];
    }

    public IEnumerable<Switch> Switches()
    {
        if (_picture is not Plot { IsTimeSeries: false, X.IsIndex: false } plot)
        {
            yield break;
        }

        bool isLocked = _panel.Spec is { X: { Range: not null, Held: false }, Y: { Range: not null, Held: false } };
        yield return new("Lock the axes", isLocked, on => Change(panel => on
            ? panel.WithView(new(plot.X.Range, plot.Y.Range))
            : panel.WithAxis(0, axis => new(Log: axis.Log)).WithAxis(1, axis => new(Log: axis.Log))));
        if (!plot.X.IsLog && !plot.Y.IsLog)
        {
            yield return new(
                "Equal scales", _panel.Spec.EqualScales, on => Change(panel => panel.Released() with { EqualScales = on }));
        }
    }

    private static string Write(Interval? range) =>
        range is var (low, high) ? $"{Entry.Format(low)} to {Entry.Format(high)}" : "";

    /// <summary>Reads "-2 to 2", "-2..2", "-2:2" or "[-2, 2]". A comma needs its space, or it could be a decimal one.</summary>
    private static Interval? Read(string text) =>
        text.Trim(' ', '[', ']').Split(["to", "..", ":", ", ", " "], StringSplitOptions.RemoveEmptyEntries)
            is [var low, var high] && (Entry.Parse(low), Entry.Parse(high)) is ({ } from, { } to)
            && new Interval(from, to) is { IsProper: true } range ? range : null;

    private Entry Range(int axis, Axis shown, PanelKind kind)
    {
        var entry = Entry.Optional(
            shown.Name.Split("  ")[0] is { Length: > 0 and <= 8 } symbol ? symbol : kind.Axes[axis],
            null,
            text => Read(text) is { } range && (!shown.IsLog || range.Low > 0) ? range : (Interval?)null,
            range => Change(panel => panel.WithAxis(axis, old => new(range, old.Log))));
        return entry with
        {
            Text = _panel.Spec.Axis(axis) is { Held: false } own ? Write(own.Range) : "",
            Placeholder = shown.Range is var (low, high) ? $"{Numerals.Short(low)} to {Numerals.Short(high)}" : "automatic",
        };
    }

    private void Change(Func<PanelSpec, PanelSpec> change) => workspace.Replan(now => now.WithPanel(index, change));
}
