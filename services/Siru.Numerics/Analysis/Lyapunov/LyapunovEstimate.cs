namespace Siru.Numerics.Analysis;

/// <summary>The exponents so far, largest first, with their errors.</summary>
public sealed record LyapunovEstimate(double[] Exponents, double[] Errors, double Duration, double Progress)
{
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Whether the orbit could not be followed far enough for any estimate.</summary>
    public bool Failed { get; init; }
}
