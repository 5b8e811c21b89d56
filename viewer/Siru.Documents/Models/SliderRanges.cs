using Siru.Documents.Scenes;
using Siru.Figures.Description;
using Siru.Figures.Painting;

namespace Siru.Documents.Models;

/// <summary>The values over which a slider, or a diagram's axis, takes a parameter or a start.</summary>
internal static class SliderRanges
{
    /// <summary>The model's own range, or else one about the value, or the one in which a state is framed.</summary>
    public static Interval RangeOf(this ModelInfo model, string name, double value, Interval? framed = null)
    {
        double reach = double.IsNormal(value) ? Ticks.RoundStep(2 * Math.Abs(value)) : 1;
        var range = model.InputNamed(name)?.Range is { } given && given.Low < given.High
            ? new Interval(given.Low, given.High)
            : new(value < 0 ? -reach : 0, reach);

        // A change of sign is the first bifurcation of any course, but means nothing for the amounts and rates of flows.
        return !model.GivesRange(name) && model.Description is { Flows.Count: 0, Infected.Count: 0 }
            ? framed ?? new(Math.Min(range.Low, -range.High), Math.Max(range.High, -range.Low))
            : range;
    }

    /// <summary>A value as a diagram's axis. A range that follows the value is written down, so as to keep still.</summary>
    public static Varied ToVaried(this ModelInfo model, string name)
    {
        double value = model.ValueOf(name);
        var range = model.RangeOf(name, value);
        return new()
        {
            Name = name,
            Range = double.IsFinite(value) && !range.Contains(value) ? range.Including(value)
                : model.GivesRange(name) ? null
                : range,
        };
    }

    private static bool GivesRange(this ModelInfo model, string name) =>
        model.InputNamed(name) is { Range: not null, RangeIsDefault: false };
}
