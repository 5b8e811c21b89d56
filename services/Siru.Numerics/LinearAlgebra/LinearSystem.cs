namespace Siru.Numerics.LinearAlgebra;

/// <summary>Solves (shift I - J) x = b for one pattern of J. It sees only numbers, however they were computed.</summary>
internal abstract class LinearSystem
{
    private const int LeastSparseSize = 32;

    /// <summary>Sparse factors, unless the matrix is small or they would fill half of it.</summary>
    public static LinearSystem For(SparsityPattern pattern)
    {
        var half = (long)pattern.Size * pattern.Size / 2;
        return pattern.Size >= LeastSparseSize && pattern.Rows.Length < half && pattern.Ordering.Fill < half
            ? new SparseLU(pattern)
            : new DenseLU(pattern);
    }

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
    protected static double Negated(double entry) => double.IsFinite(entry) ? -entry : 0;
}
