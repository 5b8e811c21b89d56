using Siru.Documents.Models;
using Siru.Figures.Description;

namespace Siru.Documents.Panels.Parameters;

/// <summary>The axes of diagrams, in a panel or in a command's figure.</summary>
internal static class ParameterAxes
{
    /// <summary>The axis of a parameter, or of a state's start.</summary>
    public static Axis AxisOf(this ModelInfo model, string input, Interval range) =>
        new(model.IsState(input) ? model.InputSymbol(input) : model.Caption(input, brief: true)) { Range = range };

    /// <summary>A range for values with room on both sides, so that a branch at zero does not hide on the axis.</summary>
    /// <remarks>Values that differ by less than the share <paramref name="noise"/> are taken as equal.</remarks>
    public static Interval Around(ReadOnlyMemory<double> values, bool isLog, double margin = 0.07, double noise = 1e-6)
    {
        var range = new Axis { IsLog = isLog }.Fit([values], margin);
        return range.Low == 0 ? range with { Low = -0.7 * margin * range.High }
            : range.Length < noise * Math.Abs(range.High) ? Interval.Between(0.5 * range.Low, 1.5 * range.Low)
            : range;
    }
}
