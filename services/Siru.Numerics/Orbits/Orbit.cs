using Siru.Modeling;

namespace Siru.Numerics.Orbits;

/// <summary>Which points of an orbit are kept. What is null is chosen.</summary>
/// <param name="Kind">When a point is taken.</param>
/// <param name="Name">The state or quantity that decides that, if one does.</param>
/// <param name="Points">How many are wanted.</param>
public sealed record OrbitSampling(SectionKind Kind, string? Name, int Points)
{
    public double? Transient { get; init; }

    /// <summary>The longest time for which an orbit is followed after the transient.</summary>
    public double? Duration { get; init; }

    /// <summary>A point counts only if its first output is in here.</summary>
    public Interval? Window { get; init; }
}

public enum OrbitFate
{
    Complete,

    /// <summary>It has fewer points than were wanted, or none.</summary>
    Sparse,

    /// <summary>Its outputs have stopped changing. In place of maxima it has their value as its one point.</summary>
    AtRest,
    Escaped,
    Failed,
}

/// <summary>An orbit's points, each with a value for every output.</summary>
public sealed record Orbit(double[] Points, OrbitFate Fate, MemberOutcome Outcome);
