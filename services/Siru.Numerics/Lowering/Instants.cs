namespace Siru.Numerics.Lowering;

/// <summary>When two times count as the same one. The measure is relative: no model's unit of time is assumed.</summary>
internal static class Instants
{
    /// <summary>The gap between 1 and the next double.</summary>
    public const double Epsilon = 2.220446049250313e-16;

    /// <summary>Times this close, relative to their size, differ only by how they were rounded.</summary>
    public const double Blur = 4 * Epsilon;

    /// <summary>A step below this share of the time has too few digits to mean anything.</summary>
    public const double LeastStep = 16 * Epsilon;

    public static bool Coincide(double a, double b) => Math.Abs(a - b) <= Blur * Math.Abs(b);
}
