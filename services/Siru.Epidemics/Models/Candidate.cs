using Siru.Epidemics.Growth;

namespace Siru.Epidemics.Models;

/// <summary>One choice of everything that a fit chooses. Days are those of the history.</summary>
/// <param name="T1">The day of t = 0.</param>
/// <param name="T2">The last day of the growth fit that it started from.</param>
/// <param name="Offset">The count at t1.</param>
/// <param name="Values">The other unknowns, at their <see cref="Slot"/>s.</param>
internal sealed record Candidate(int T1, int T2, double Offset, double[] Values)
{
    public double Mad { get; init; } = double.PositiveInfinity;

    public ExponentialGrowth Growth => new(Values[Slot.Chi2], Values[Slot.Chi3], Offset);
}

/// <summary>The place of each unknown among a candidate's values.</summary>
internal static class Slot
{
    public const int Chi2 = 0;
    public const int Chi3 = 1;
    public const int AsymptomaticDays = 2;
    public const int SymptomaticDays = 3;
    public const int F = 4;

    /// <summary>In models with a latency.</summary>
    public const int LatencyDays = 5;

    /// <summary>
    /// U/I at the start, in the Greek method. It stands for the first period's rate, and keeps U from being negative.
    /// </summary>
    public const int StartRatio = 6;

    /// <summary>The day on which an intervention starts.</summary>
    public static int Day(int intervention) => 7 + 2 * intervention;

    /// <summary>An intervention's μ, or in the Greek method its period's τ.</summary>
    public static int Rate(int intervention) => Day(intervention) + 1;

    public static int Count(int interventions) => Day(interventions);
}
