using System.Numerics;
using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

/// <summary>
/// The multipliers of a cycle, from the matrices that carry a small change across each interval. Their product is never formed
/// whole, since a multiplier of 1e20 would leave nothing of one near 1. Matrices are held column by column.
/// </summary>
internal static class Floquet
{
    // A multiplier this near the unit circle cannot be told from one on it.
    private const double Blur = 1e-6;

    /// <summary>The side of the unit circle that a multiplier is on, or 0.</summary>
    public static int Side(Complex multiplier) =>
        Math.Abs(multiplier.Magnitude - 1) > Blur ? Math.Sign(multiplier.Magnitude - 1) : 0;

    public static int Unstable(Complex[] multipliers) => multipliers.Count(multiplier => Side(multiplier) > 0);

    public static Stability StabilityOf(Complex[]? multipliers) =>
        multipliers is null ? Stability.Unknown
        : Unstable(multipliers) > 0 ? Stability.Unstable
        : Array.TrueForAll(multipliers, multiplier => Side(multiplier) < 0) ? Stability.Stable
        : Stability.Neutral;

    /// <summary>A function that changes its sign where a real multiplier passes the given value, and nowhere else.</summary>
    public static double Passing(Complex[]? multipliers, double value) =>
        multipliers?.Aggregate(Complex.One, (product, each) => product * ((each - value) / (each.Magnitude + 1))).Real
            ?? double.NaN;

    /// <summary>Whether two estimates of a multiplier say the same.</summary>
    public static bool Agree(Complex a, Complex b) => Math.Max(a.Magnitude, b.Magnitude) < 0.1
        || (a - b).Magnitude < 0.15 * a.Magnitude
        || (Math.Min(a.Magnitude, b.Magnitude) > 1e4 && a.Real * b.Real > 0
            && Math.Abs(Math.Log(a.Magnitude, b.Magnitude) - 1) < 0.05);

    public static double Exp(double exponent) => Math.Exp(Math.Clamp(exponent, -690, 690));

    /// <summary>
    /// The multipliers across the flow, whose direction at each edge is given. Null if the matrices do not carry the flow into
    /// itself, which they would if they were right.
    /// </summary>
    public static Complex[]? Across(double[][] transitions, double[][] flow)
    {
        var (n, along) = (flow[0].Length, 1.0);
        var mirrors = Array.ConvertAll(flow, Mirror);
        var (across, row) = (new double[transitions.Length][], new double[n]);
        foreach (var (j, matrix) in transitions.Index())
        {
            for (var i = 0; i < n; i++)
            {
                Reflect(mirrors[(j + 1) % mirrors.Length], matrix.AsSpan(i * n, n));
            }

            across[j] = new double[(n - 1) * (n - 1)];
            for (var i = 0; i < n; i++)
            {
                for (var k = 0; k < n; k++)
                {
                    row[k] = matrix[(k * n) + i];
                }

                Reflect(mirrors[j], row);
                along *= i == 0 ? row[0] : 1;
                for (var k = 1; k < n && i > 0; k++)
                {
                    across[j][((k - 1) * (n - 1)) + i - 1] = row[k];
                }
            }
        }

        return Math.Abs(along - 1) < 0.05 ? OfProduct(across, n - 1) : null;
    }

    /// <summary>
    /// The eigenvalues of a product, by falling size. Orthogonal iteration splits it into blocks of like sizes.
    /// </summary>
    public static Complex[]? OfProduct(double[][] factors, int n)
    {
        double[] basis = Identity(n), first = basis;
        var triangles = Array.ConvertAll(factors, _ => new double[n * n]);
        for (var sweep = 0; sweep < 3; sweep++)
        {
            first = basis;
            for (var j = 0; j < factors.Length; j++)
            {
                Orthonormalize(basis = Multiply(factors[j], basis, n), triangles[j], n);
            }
        }

        double[] turn =
            [.. Enumerable.Range(0, n * n).Select(k => Vectors.Dot(first.AsSpan(k % n * n, n), basis.AsSpan(k / n * n, n)))];
        var multipliers = new List<Complex>();
        for (int start = 0, end = 1; end <= n; end++)
        {
            if (Enumerable.Range(0, end * n).Any(k => k % n >= end && Math.Abs(turn[k]) > 1e-10))
            {
                continue;
            }

            var (size, exponent) = (end - start, 0.0);
            var product = Identity(size);
            foreach (var triangle in triangles)
            {
                product = Multiply(Block(triangle, n, start, size), product, size);
                var length = Vectors.Length(product);
                Vectors.Divide(product, length);
                exponent += Math.Log(length);
            }

            if (Spectrum.Of(Multiply(Block(turn, n, start, size), product, size), size) is not { } values)
            {
                return null;
            }

            multipliers.AddRange(values.Select(value => value * Exp(exponent)));
            start = end;
        }

        return [.. multipliers.OrderByDescending(value => value.Magnitude).ThenByDescending(value => value.Imaginary)];
    }

    // The unit normal of the mirror that takes a direction to the first axis.
    private static double[] Mirror(double[] direction)
    {
        var normal = direction.ToArray();
        normal[0] += Math.CopySign(Vectors.Length(direction), direction[0]);
        Vectors.Divide(normal, Vectors.Length(normal));
        return normal;
    }

    private static void Reflect(double[] normal, Span<double> vector) =>
        Vectors.AddMultiple(vector, -2 * Vectors.Dot(normal, vector), normal);

    private static double[] Identity(int n) => [.. Enumerable.Range(0, n * n).Select(k => k % (n + 1) == 0 ? 1.0 : 0)];

    private static double[] Block(double[] matrix, int n, int start, int size)
    {
        var block = new double[size * size];
        for (var j = 0; j < size; j++)
        {
            Array.Copy(matrix, ((start + j) * n) + start, block, j * size, size);
        }

        return block;
    }

    private static double[] Multiply(double[] left, double[] right, int n)
    {
        var product = new double[n * n];
        for (var k = 0; k < product.Length; k++)
        {
            Vectors.AddMultiple(product.AsSpan(k / n * n, n), right[k], left.AsSpan(k % n * n, n));
        }

        return product;
    }

    private static void Orthonormalize(double[] matrix, double[] triangle, int n)
    {
        for (var j = 0; j < n; j++)
        {
            var column = matrix.AsSpan(j * n, n);
            for (var i = 0; i < j; i++)
            {
                var earlier = matrix.AsSpan(i * n, n);
                Vectors.AddMultiple(column, -(triangle[(j * n) + i] = Vectors.Dot(earlier, column)), earlier);
            }

            Vectors.Divide(column, triangle[(j * n) + j] = Vectors.Length(column));
        }
    }
}
