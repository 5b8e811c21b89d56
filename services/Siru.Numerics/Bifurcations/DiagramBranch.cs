using System.Numerics;
using Siru.Modeling;
using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

public enum BranchKind
{
    Equilibria,
    Cycles,
    Folds,
    HopfPoints,
    BranchPoints,
}

public enum BifurcationKind
{
    Fold,
    BranchPoint,
    Hopf,
    FoldOfCycles,
    PeriodDoubling,
    Torus,
    Homoclinic,
    Snic,
    Cusp,
    BogdanovTakens,
    GeneralizedHopf,
    Heteroclinic,
}

public enum Criticality
{
    Undecided,
    Supercritical,
    Subcritical,
}

/// <summary>An axis of a diagram: one of the model's inputs, by its place among them, and its range.</summary>
public sealed record VariedInput(int Input, Interval Range);

/// <summary>A connected curve of a diagram, with the bifurcations on it that no earlier one has listed.</summary>
public sealed record DiagramBranch(
    BranchKind Kind,
    IReadOnlyList<DiagramPoint> Points,
    BranchEnd First,
    BranchEnd Last,
    IReadOnlyList<Bifurcation> Bifurcations);

/// <summary>An equilibrium or a cycle.</summary>
/// <param name="Values">The varied inputs.</param>
/// <param name="State">All the model's states, with NaN for counters. For a cycle, those at the start time.</param>
/// <param name="Stability">Neutral at a bifurcation where it changes.</param>
public sealed record DiagramPoint(double[] Values, double[] State, Stability Stability)
{
    /// <summary>Of a cycle, or of the cycles that are born at a Hopf point; otherwise 0.</summary>
    public double Period { get; init; }

    public double[] Min { get; init; } = [];

    public double[] Max { get; init; } = [];

    /// <summary>By falling size, without the trivial one.</summary>
    public Complex[] Multipliers { get; init; } = [];

    public Criticality Criticality { get; init; }
}

public sealed record Bifurcation(BifurcationKind Kind, DiagramPoint Point);

/// <summary>Why a branch ends.</summary>
/// <param name="Reason">Words that follow "it".</param>
/// <param name="IsUnfinished">Whether the branch goes on, but was not followed further.</param>
public sealed record BranchEnd(string Reason, bool IsUnfinished = false)
{
    internal static readonly BranchEnd LeavesRange = new("leaves the range");
    internal static readonly BranchEnd Closes = new("closes on itself");
    internal static readonly BranchEnd OutOfWork = new("reached the limit on work for one diagram", IsUnfinished: true);

    internal static BranchEnd OutOfPoints(int most) => new($"reached the limit of {most} steps", IsUnfinished: true);
}
