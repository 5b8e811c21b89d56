using System.Runtime.CompilerServices;

namespace Siru.Numerics.LinearAlgebra;

/// <summary>Solves (shift I - J) x = b for one pattern of J. It sees only numbers, however they were computed.</summary>
internal abstract class LinearSystem
{
    private const double MaxGrowth = 1e4;

    /// <summary>Whether one factorisation takes at most about a second, in bounded memory. Asking is quick.</summary>
    public static bool IsAffordable(SparsityPattern pattern) => pattern.Factorisation is not null;

    /// <summary>The scalar multiply-adds that one factorisation and one solution are worth; infinite if not affordable.</summary>
    public static (double Factor, double Solve) CostOf(SparsityPattern pattern) => pattern.Factorisation is { } way
        ? (way.FactorCost, way.SolveCost)
        : (double.PositiveInfinity, double.PositiveInfinity);

    /// <summary>Dense, banded or sparse factors, whichever are cheapest for a pattern that is affordable.</summary>
    public static LinearSystem For(SparsityPattern pattern) =>
        pattern.Factorisation?.Create() ?? throw new ArgumentException("The matrix is too large to factor.", nameof(pattern));

    /// <summary>
    /// Whether what elimination takes from a diagonal entry leaves the entry its digits. Unlike the size of a multiplier, this
    /// does not depend on the states' units.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsModest(double taken, double shift, double diagonal) =>
        Math.Abs(taken) <= MaxGrowth * (Math.Abs(shift) + Math.Abs(diagonal));

    /// <summary>
    /// Factors with pivots judged in the given units of each row, so that a tiny state is not solved for by way of a large
    /// one. A singular matrix gives solutions that are not finite.
    /// </summary>
    public abstract void Factor(double shift, ReadOnlySpan<double> entries, ReadOnlySpan<double> rowWeights);

    /// <summary>Replaces a right-hand side by the solution.</summary>
    public abstract void Solve(Span<double> x);

    /// <summary>Forgets earlier pivots, so that a run does not depend on the one before it.</summary>
    public virtual void Reset()
    {
    }

    // An infinite slope, such as a root's at zero, is left to the error control.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static double Negated(double entry) => double.IsFinite(entry) ? -entry : 0;
}
