using System.Numerics;

namespace Siru.Numerics.Analysis;

/// <summary>Arithmetic on short vectors, where MathNet's types would cost more than the sums.</summary>
internal static class Vectors
{
    // Shorter ones gain nothing from SIMD.
    private const int Long = 16;

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var (i, sums) = (0, Vector<double>.Zero);
        for (; a.Length >= Long && i <= a.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            sums += new Vector<double>(a[i..]) * new Vector<double>(b[i..]);
        }

        var sum = i > 0 ? Vector.Sum(sums) : 0;
        for (; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    public static double Length(ReadOnlySpan<double> a) => Math.Sqrt(Dot(a, a));

    public static void AddMultiple(Span<double> sum, double times, ReadOnlySpan<double> a)
    {
        var i = 0;
        for (; sum.Length >= Long && i <= sum.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            (new Vector<double>(sum[i..]) + (times * new Vector<double>(a[i..]))).CopyTo(sum[i..]);
        }

        for (; i < sum.Length; i++)
        {
            sum[i] += times * a[i];
        }
    }

    public static void Divide(Span<double> a, double divisor)
    {
        foreach (ref var value in a)
        {
            value /= divisor;
        }
    }

    public static double[] Between(double[] a, double[] b, double fraction) =>
        [.. a.Select((value, i) => value + (fraction * (b[i] - value)))];

    /// <summary>
    /// The span of some unit vectors, whose parts are in the given scales, as people would write it: each vector with a 1 for a
    /// state that is 0 in the others.
    /// </summary>
    public static List<double[]> Echelon(IEnumerable<double[]> vectors, double[] scales)
    {
        var rows = vectors.Select(vector => vector.ToArray()).ToList();
        var pivots = new List<int>();
        for (var column = 0; column < scales.Length && pivots.Count < rows.Count; column++)
        {
            var best = Enumerable.Range(pivots.Count, rows.Count - pivots.Count).MaxBy(i => Math.Abs(rows[i][column]));
            if (Math.Abs(rows[best][column]) > 1e-4)
            {
                (rows[best], rows[pivots.Count]) = (rows[pivots.Count], rows[best]);
                var pivot = rows[pivots.Count];
                Divide(pivot, pivot[column]);
                rows.FindAll(row => row != pivot).ForEach(row => AddMultiple(row, -row[column], pivot));
                pivots.Add(column);
            }
        }

        return [.. pivots.Select((pivot, k) =>
            rows[k].Select((part, i) => Math.Abs(part) < 1e-9 ? 0 : part * scales[i] / scales[pivot]).ToArray())];
    }
}
