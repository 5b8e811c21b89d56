using MathNet.Numerics.Integration;
using Siru.Numerics.Analysis;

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
    public static double[][] Values { get; } = [.. GaussPoints.Select(at => Nodes().Select(k => Lagrange(k, at)).ToArray())];

    /// <summary>Likewise for the slope, over an interval of length one.</summary>
    public static double[][] Slopes { get; } = [.. GaussPoints.Select(at => Nodes()
        .Select(k => Lagrange(k, at) * Nodes().Where(other => other != k).Sum(other => Degree / ((Degree * at) - other))).ToArray())];

    public int Intervals => edges.Length - 1;

    public int NodeCount => (Intervals * Degree) + 1;

    public static Mesh Even(int intervals) => new([.. Enumerable.Range(0, intervals + 1).Select(j => (double)j / intervals)]);

    public double Width(int interval) => edges[interval + 1] - edges[interval];

    public double TimeOf(int node) =>
        node % Degree == 0 ? edges[node / Degree] : edges[node / Degree] + (Width(node / Degree) * (node % Degree) / Degree);

    /// <summary>This mesh twice over, for an orbit of twice the period.</summary>
    public Mesh Doubled() => new([.. edges.Select(edge => edge / 2), .. edges.Skip(1).Select(edge => (1 + edge) / 2)]);

    public void Interpolate(ReadOnlySpan<double> orbit, double time, Span<double> state)
    {
        var found = Array.BinarySearch(edges, time);
        var interval = Math.Clamp(found >= 0 ? found : ~found - 1, 0, Intervals - 1);
        var at = (time - edges[interval]) / Width(interval);
        state.Clear();
        for (var k = 0; k <= Degree; k++)
        {
            Vectors.AddMultiple(state, Lagrange(k, at), orbit[(((interval * Degree) + k) * state.Length)..]);
        }
    }

    /// <summary>The mesh on which every interval errs alike (de Boor, 1973), or null if that needs far too many.</summary>
    public Mesh? AdaptedTo(ReadOnlySpan<double> orbit, double[] scales)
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
        return wanted < 2 * MaxIntervals ? Dividing(sums, Math.Clamp(2 * (int)Math.Ceiling(wanted / 2), MinIntervals, MaxIntervals)) : null;
    }

    private static IEnumerable<int> Nodes() => Enumerable.Range(0, Degree + 1);

    private static double Lagrange(int node, double at)
    {
        var product = 1.0;
        for (var other = 0; other <= Degree; other++)
        {
            product *= other == node ? 1 : ((Degree * at) - other) / (node - other);
        }

        return product;
    }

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
