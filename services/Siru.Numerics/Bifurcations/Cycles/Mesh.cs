using MathNet.Numerics.Integration;

namespace Siru.Numerics.Bifurcations;

/// <summary>
/// A division of one period, from 0 to 1, with a polynomial of degree four on each interval. An orbit is a row of states for each
/// of the evenly spaced nodes that define the polynomials.
/// </summary>
internal sealed class Mesh(double[] edges)
{
    public const int Degree = 4;
    public const int MinIntervals = 16;
    public const int MaxIntervals = 400;

    // An interval's length times the fifth root of the fifth derivative. This much errs by about 1e-6 of the orbit's size between
    // the edges, and far less at them, where collocation at Gauss points has order eight.
    private const double Share = 0.5;

    private static readonly GaussLegendreRule Rule = new(0, 1, Degree);

    public static double[] GaussPoints { get; } = Rule.Abscissas;

    public static double[] GaussWeights { get; } = Rule.Weights;

    /// <summary>For each Gauss point, each node's share in the value there.</summary>
    public static double[][] Values { get; } = [.. GaussPoints.Select(ValuesAt)];

    /// <summary>Likewise for the slope, over an interval of length one.</summary>
    public static double[][] Slopes { get; } = [.. GaussPoints.Select(SlopesAt)];

    public int Intervals => edges.Length - 1;

    public int NodeCount => (Intervals * Degree) + 1;

    public static Mesh Even(int intervals) => new([.. Enumerable.Range(0, intervals + 1).Select(j => (double)j / intervals)]);

    public double Width(int interval) => edges[interval + 1] - edges[interval];

    public double TimeOf(int node) =>
        node % Degree == 0 ? edges[node / Degree] : edges[node / Degree] + (Width(node / Degree) * (node % Degree) / Degree);

    /// <summary>This mesh twice over, for an orbit of twice the period.</summary>
    public Mesh Doubled() => new([.. edges.Select(edge => edge / 2), .. edges.Skip(1).Select(edge => (1 + edge) / 2)]);

    /// <summary>The first of so many equal parts of this mesh, stretched to a whole period.</summary>
    public Mesh FirstOf(int parts)
    {
        var part = new Mesh([.. edges.Select(edge => edge * parts).TakeWhile(edge => edge < 1 - 1e-6), 1]);
        var count = Math.Max(MinIntervals, part.Intervals);
        return part.Dividing([.. Enumerable.Range(0, part.Intervals + 1).Select(j => (double)j)], count);
    }

    /// <summary>This mesh with each interval cut in two.</summary>
    public Mesh Refined() => new([.. Enumerable.Range(0, (2 * Intervals) + 1).Select(k => TimeOf(k * Degree / 2))]);

    public void Interpolate(ReadOnlySpan<double> orbit, double time, Span<double> state)
    {
        var found = Array.BinarySearch(edges, time);
        var interval = Math.Clamp(found >= 0 ? found : ~found - 1, 0, Intervals - 1);
        Span<double> shares = stackalloc double[Degree + 1];
        Lagrange((time - edges[interval]) / Width(interval), shares);
        var nodes = orbit[(interval * Degree * state.Length)..];
        for (var i = 0; i < state.Length; i++)
        {
            var sum = 0.0;
            for (var k = 0; k <= Degree; k++)
            {
                sum += shares[k] * nodes[(k * state.Length) + i];
            }

            state[i] = sum;
        }
    }

    /// <summary>The mesh on which every interval errs alike (de Boor, 1973), or null if that needs far too many.</summary>
    public Mesh? AdaptedTo(ReadOnlySpan<double> orbit, double[] scales, double fineness)
    {
        var (n, count) = (scales.Length, Intervals);
        var highest = new double[count * n];
        for (var j = 0; j < count; j++)
        {
            var factor = Math.Pow(Degree / Width(j), Degree);
            for (var i = 0; i < n; i++)
            {
                var x = orbit[((j * Degree * n) + i)..];
                highest[(j * n) + i] = factor * (x[0] - (4 * x[n]) + (6 * x[2 * n]) - (4 * x[3 * n]) + x[4 * n]) / scales[i];
            }
        }

        var atEdges = new double[count];
        for (var j = 0; j < count; j++)
        {
            var (before, jump) = ((j + count - 1) % count, 0.0);
            for (var i = 0; i < n; i++)
            {
                jump = Math.Max(jump, Math.Abs(highest[(j * n) + i] - highest[(before * n) + i]));
            }

            atEdges[j] = Math.Pow(2 * jump / (Width(j) + Width(before)), 1.0 / (Degree + 1));
        }

        // The constant keeps some intervals where the orbit rests but its neighbours still part from it.
        var sums = new double[count + 1];
        for (var j = 0; j < count; j++)
        {
            sums[j + 1] = sums[j] + (Width(j) * (4 + ((atEdges[j] + atEdges[(j + 1) % count]) / 2)));
        }

        var wanted = sums[^1] / Share;
        var even = 2 * (int)Math.Ceiling(Math.Min(fineness * wanted, MaxIntervals) / 2);
        return wanted < 2 * MaxIntervals ? Dividing(sums, Math.Max(even, MinIntervals)) : null;
    }

    private static void Lagrange(double at, Span<double> shares)
    {
        var a = Degree * at;
        var (b, c, d, e) = (a - 1, a - 2, a - 3, a - 4);
        (shares[0], shares[1], shares[2]) = (b * c * d * e / 24, a * c * d * e / -6, a * b * d * e / 4);
        (shares[3], shares[4]) = (a * b * c * e / -6, a * b * c * d / 24);
    }

    private static double[] ValuesAt(double at)
    {
        var shares = new double[Degree + 1];
        Lagrange(at, shares);
        return shares;
    }

    private static double[] SlopesAt(double at) => [.. ValuesAt(at).Select((share, node) =>
        share * Enumerable.Range(0, Degree + 1).Where(other => other != node).Sum(other => Degree / ((Degree * at) - other)))];

    private Mesh Dividing(double[] sums, int intervals)
    {
        var divided = new double[intervals + 1];
        for (int k = 1, j = 0; k < intervals; k++)
        {
            var level = sums[^1] * k / intervals;
            while (sums[j + 1] < level)
            {
                j++;
            }

            divided[k] = edges[j] + (Width(j) * (level - sums[j]) / (sums[j + 1] - sums[j]));
        }

        divided[^1] = 1;
        return new Mesh(divided);
    }
}
