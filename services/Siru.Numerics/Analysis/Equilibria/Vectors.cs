namespace Siru.Numerics.Analysis;

/// <summary>Arithmetic on short vectors, where MathNet's types would cost more than the sums.</summary>
internal static class Vectors
{
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var sum = 0.0;
        for (var i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    public static double Length(ReadOnlySpan<double> a) => Math.Sqrt(Dot(a, a));

    public static void AddMultiple(Span<double> sum, double times, ReadOnlySpan<double> a)
    {
        for (var i = 0; i < sum.Length; i++)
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
}
