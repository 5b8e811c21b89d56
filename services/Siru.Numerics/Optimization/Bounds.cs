namespace Siru.Numerics.Optimization;

/// <summary>The values that one unknown may take. Searches work in the unit cube, and this maps an edge of it.</summary>
/// <param name="Low">The least value.</param>
/// <param name="High">The greatest value.</param>
/// <param name="Logarithmic">Whether equal steps are equal ratios, which needs a positive <paramref name="Low"/>.</param>
public readonly record struct Bounds(double Low, double High, bool Logarithmic = false)
{
    /// <summary>
    /// If above zero, equal steps are equal ratios between values larger than this, and equal differences between smaller
    /// ones. Unlike a logarithm, that passes through zero.
    /// </summary>
    public double Knee { get; init; }

    public bool IsValid => double.IsFinite(High - Low) && Low <= High && (!Logarithmic || Low > 0);

    /// <summary>The value a fraction of the way from Low to High. The ends are met exactly.</summary>
    public double At(double fraction) => fraction switch
    {
        <= 0 => Low,
        >= 1 => High,
        _ when Knee > 0 => Clamp(Knee * Math.Sinh(Level(Low) + (Level(High) - Level(Low)) * fraction)),
        _ => Clamp(Logarithmic ? Low * Math.Pow(High / Low, fraction) : Low + (High - Low) * fraction),
    };

    /// <summary>The inverse of <see cref="At"/>; a value outside counts as the nearer end.</summary>
    public double FractionOf(double value) => Low == High ? 0
        : Knee > 0 ? (Level(Clamp(value)) - Level(Low)) / (Level(High) - Level(Low))
        : Logarithmic ? Math.Log(Clamp(value) / Low) / Math.Log(High / Low)
        : (Clamp(value) - Low) / (High - Low);

    public double Clamp(double value) => Math.Clamp(value, Low, High);

    /// <summary>A value on the scale of <see cref="Knee"/>. Well above it, that is a logarithm plus a constant.</summary>
    public double Level(double value) => Math.Asinh(value / Knee);
}
