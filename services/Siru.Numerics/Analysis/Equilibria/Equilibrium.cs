using System.Numerics;

namespace Siru.Numerics.Analysis;

public enum EquilibriumKind
{
    /// <summary>There is no linearisation, as where the rates have a kink.</summary>
    Unknown,
    StableNode,
    UnstableNode,
    StableFocus,
    UnstableFocus,
    Saddle,
    SaddleFocus,
    Centre,
    Degenerate,
    Line,
    Surface,
}

public enum Stability
{
    Unknown,
    Stable,
    Unstable,

    /// <summary>The linearisation does not decide.</summary>
    Neutral,
}

/// <summary>A point at rest, or one member of a whole set of them.</summary>
/// <param name="State">The point.</param>
/// <param name="Eigenvalues">By falling real part. A part that cannot be told from zero is exactly zero.</param>
/// <param name="Kind">What the flow looks like nearby.</param>
/// <param name="Stability">For a set, the stability across it.</param>
public sealed record Equilibrium(double[] State, Complex[] Eigenvalues, EquilibriumKind Kind, Stability Stability)
{
    /// <summary>For a map, in place of the eigenvalues: those of its Jacobian, by falling size.</summary>
    public IReadOnlyList<Complex> Multipliers { get; init; } = [];

    /// <summary>One direction along the set for each of its dimensions; none for a point.</summary>
    public IReadOnlyList<double[]> Directions { get; init; } = [];

    /// <summary>For a curve, its stretches inside the region, split where the stability changes.</summary>
    public IReadOnlyList<Branch> Branches { get; init; } = [];

    /// <summary>The same among the states that have the initial state's conserved totals; null if it is not among them.</summary>
    public Equilibrium? WithinTotals { get; init; }

    /// <summary>Null with delays, at a kink, or where more than <see cref="Jacobian.MaxStates"/> states vary.</summary>
    public Jacobian? Jacobian { get; init; }

    /// <summary>Where there is a Jacobian, one for each eigenvalue; empty for a repeated one that has no more.</summary>
    public IReadOnlyList<Complex[]> Eigenvectors { get; init; } = [];
}

/// <summary>The derivatives of the rates by the states.</summary>
/// <param name="Entries">A row for each rate.</param>
/// <param name="Trace">The sum of the eigenvalues, and so exactly zero at a centre.</param>
/// <param name="Determinant">Their product.</param>
/// <param name="IsConstant">Whether it is the same in all states, as it is in a linear model.</param>
public sealed record Jacobian(double[] Entries, double Trace, double Determinant, bool IsConstant)
{
    public const int MaxStates = 10;
}

public sealed record Branch(IReadOnlyList<double[]> Points, Stability Stability);
