using Siru.Numerics.Optimization;

namespace Siru.Epidemics.Search;

/// <summary>The range of one unknown, and how to move through it.</summary>
/// <param name="Low">The least value.</param>
/// <param name="High">The greatest value.</param>
/// <param name="Knee">Steps are ratios of the value plus this, so that a rate can reach 0. Null for equal steps.</param>
internal readonly record struct Unknown(double Low, double High, double? Knee = null)
{
    public bool IsFree => Low < High;

    private Bounds Scale => new(Low + (Knee ?? 0), High + (Knee ?? 0), Knee is not null);

    public double At(double fraction) => fraction <= 0 ? Low : fraction >= 1 ? High : Clamp(Scale.At(fraction) - (Knee ?? 0));

    public double FractionOf(double value) => Scale.FractionOf(value + (Knee ?? 0));

    public double Clamp(double value) => Math.Clamp(value, Low, High);

    /// <summary>The values that a grid tries: both ends, and the multiples of a step between them.</summary>
    public double[] Levels(double step)
    {
        var first = (int)Math.Ceiling(Low / step);
        var multiples = Enumerable.Range(first, Math.Max(0, (int)Math.Floor(High / step) - first + 1));
        return [.. multiples.Select(k => Math.Round(k * step, 9)).Select(Clamp).Prepend(Low).Append(High).Distinct()];
    }
}
