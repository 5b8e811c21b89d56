using System.Globalization;

namespace Siru.Modeling.Binding;

/// <summary>The range of a slider for which the model gives none.</summary>
internal static class SliderRanges
{
    private const int Farthest = 301;

    // For each power of ten, the ranges up to 1, 2, 5 and 10 times it, once they are needed.
    private static readonly Interval[]?[] Decades = new Interval[(2 * Farthest) + 1][];

    /// <summary>From zero to a round number at least twice as far out as the value.</summary>
    public static Interval Round(double value)
    {
        var reach = Math.Clamp(double.IsFinite(value) && value != 0 ? 2 * Math.Abs(value) : 1, 1e-300, 1e300);
        var exponent = (int)Math.Floor(Math.Log10(reach));
        var decade = Decades[exponent + Farthest] ??= Decade(exponent);
        var range = decade[decade[0].High >= reach ? 0 : decade[1].High >= reach ? 1 : decade[2].High >= reach ? 2 : 3];
        return value < 0 ? new Interval(Math.Min(-range.High, value), 0) : range.High < value ? new Interval(0, value) : range;
    }

    // Parsed rather than multiplied, so that the end is exactly the decimal that a slider shows.
    private static Interval[] Decade(int exponent) => Array.ConvertAll("1 2 5 10".Split(' '), digits =>
        new Interval(0, double.Parse(FormattableString.Invariant($"{digits}e{exponent}"), CultureInfo.InvariantCulture)));
}
