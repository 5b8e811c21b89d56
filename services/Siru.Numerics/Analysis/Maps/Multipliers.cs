using System.Numerics;

namespace Siru.Numerics.Analysis;

/// <summary>The eigenvalues of a map's Jacobian, which matter by their size where a flow's matter by their real part.</summary>
internal static class Multipliers
{
    private const double OnCircle = 1e-10;

    /// <summary>By falling size.</summary>
    public static Complex[] Sorted(IEnumerable<Complex> values) =>
        [.. values.OrderByDescending(value => value.Magnitude).ThenByDescending(value => value.Imaginary)];

    /// <summary>An eigenvalue of a flow that grows or decays, and turns or not, as a multiplier does.</summary>
    public static Complex AsRate(Complex multiplier) =>
        new(Math.Abs(multiplier.Magnitude - 1) > OnCircle ? multiplier.Magnitude - 1 : 0, multiplier.Imaginary);

    /// <summary>A fixed point that was described as an equilibrium of f(x) - x, described by f itself.</summary>
    public static Equilibrium Restate(Equilibrium ofChange)
    {
        var values = Array.ConvertAll(
            ofChange.Eigenvalues, value => new Complex(Math.Abs(1 + value.Real) > 1e-14 ? 1 + value.Real : 0, value.Imaginary));
        var order = Enumerable.Range(0, values.Length)
            .OrderByDescending(i => values[i].Magnitude).ThenByDescending(i => values[i].Imaginary).ToList();
        var n = ofChange.State.Length;
        return ofChange with
        {
            Eigenvalues = [],
            WithinTotals = ofChange.WithinTotals is { } within ? Restate(within) : null,
            Multipliers = order.ConvertAll(i => values[i]),
            Eigenvectors = ofChange.Eigenvectors.Count == 0 ? [] : order.ConvertAll(i => ofChange.Eigenvectors[i]),
            Jacobian = ofChange.Jacobian is not { } jacobian ? null : jacobian with
            {
                Entries = [.. jacobian.Entries.Select((entry, i) => i % (n + 1) == 0 ? entry + 1 : entry)],
                Trace = jacobian.Trace + n,
                Determinant = values.Aggregate(Complex.One, Complex.Multiply).Real + 0.0,
            },
        };
    }
}
