using Siru.Modeling;

namespace Siru.Numerics;

/// <summary>Which moments of an orbit give a point.</summary>
public enum SectionKind
{
    /// <summary>Every step of a map.</summary>
    Iterates,

    /// <summary>The local maxima of the named output, which must be the only one.</summary>
    Maxima,

    /// <summary>Where the named output passes upward through zero.</summary>
    Rising,
    Falling,

    /// <summary>Where it passes through zero either way.</summary>
    Crossing,

    /// <summary>Whole periods after the start. The named output is the period, and is above zero and fixed for a run.</summary>
    Stroboscopic,
}

/// <summary>The points that are wanted of each member of an ensemble. A member ends as soon as it has them all.</summary>
/// <param name="Kind">When a point is taken.</param>
/// <param name="Name">The state or quantity that decides that, if one does.</param>
/// <param name="From">The time after which points are taken.</param>
/// <param name="MostPoints">How many are wanted.</param>
public sealed record SectionPlan(SectionKind Kind, string? Name, double From, int MostPoints)
{
    /// <summary>By how many times the solver's tolerance a maximum must stand out.</summary>
    internal const double LeastProminence = 20;

    /// <summary>A point counts only if its first output is in here.</summary>
    public Interval? Window { get; init; }

    /// <summary>A member also ends after so many points, in the window or not. A map's iterates end with the run alone.</summary>
    public long MostSeen { get; init; } = long.MaxValue;
}
