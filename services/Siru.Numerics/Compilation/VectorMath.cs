namespace Siru.Numerics.Compilation;

/// <summary>
/// exp, log and pow as inline vector code. The framework's versions change algorithm for a whole vector when one lane is
/// extreme, which would let a member's last digit depend on its neighbours.
/// </summary>
internal static class VectorMath
{
    private const double TwoTo52 = 4503599627370496;
    private const double Ln2High = 6.93147180369123816490e-01;
    private const double Ln2Low = 1.90821492927058770002e-10;

    /// <summary>Within 2 ulp: x = k ln 2 + r, and Taylor's series for r.</summary>
    public static Value Exp(Value x)
    {
        x = (x < -746).Select(-746, (x > 710).Select(710, x));
        var k = x.MultiplyAdd(1 / Math.Log(2), 1.5 * TwoTo52) - (1.5 * TwoTo52);
        var r = k.MultiplyAdd(-Ln2Low, k.MultiplyAdd(-Ln2High, x));
        var tail = new double[12];
        for (var (i, term) = (0, 1.0); i < tail.Length; i++)
        {
            tail[i] = term /= i + 2;
        }

        // 2^k in two factors, so that overflow and gradual underflow happen in the last product.
        var half = (k * 0.5).Floor();
        return ((r * r).MultiplyAdd(Polynomial(r, tail), r) + 1) * PowerOfTwo(half) * PowerOfTwo(k - half);
    }

    /// <summary>Within 3 ulp.</summary>
    public static Value Log(Value x)
    {
        var subnormal = x < 2.2250738585072014e-308;
        var log = LogOfNormal(subnormal.Select(x * TwoTo52, x), subnormal & x.Builder.Constant(52));
        var special = (x < 0).Select(double.NaN, x.Is(0).Select(double.NegativeInfinity, x));
        return ((x > 0) & (x < double.PositiveInfinity)).Select(log, special);
    }

    /// <summary>
    /// The same for a positive, finite x that is not subnormal, and has perhaps been doubled some times to be so: x = 2^e m with
    /// m near 1, and the series of 2 atanh((m - 1)/(m + 1)).
    /// </summary>
    public static Value LogOfNormal(Value x, Value? doublings = null)
    {
        var b = x.Builder;
        var mantissa = (x & b.Bits((1L << 52) - 1)) | b.Constant(1);
        var high = mantissa > Math.Sqrt(2);
        var m = high.Select(mantissa * 0.5, mantissa);
        var e = ((x >>> 52) | b.Constant(TwoTo52)) - (TwoTo52 + 1023) + (high & b.Constant(1));
        e = doublings is null ? e : e - doublings;
        var s = (m - 1) / (m + 1);
        var tail = Polynomial(s * s, [.. Enumerable.Range(1, 10).Select(i => 2.0 / ((2 * i) + 1))]);
        return e.MultiplyAdd(Ln2High, s.MultiplyAdd(2, (s * s * s).MultiplyAdd(tail, e * Ln2Low)));
    }

    /// <summary>Within 3 (1 + |y ln x|) ulp.</summary>
    public static Value Pow(Value x, Value y)
    {
        var size = Exp(y * Log(x.Abs()));
        var even = (y * 0.5).Floor().Is(y * 0.5);
        var ofNegative = even.Select(size, y.Floor().Is(y).Select(-size, x.Builder.Constant(double.NaN)));
        return (y.Is(0) | x.Is(1)).Select(1, (x < 0).Select(ofNegative, size));
    }

    /// <summary>The cosine and sine of an angle from -π to π, within 1e-15: Taylor's series for half of it, doubled.</summary>
    public static (Value Cos, Value Sin) CosSin(Value angle)
    {
        var (even, odd, term) = (new double[12], new double[12], 1.0);
        for (var i = 0; i < even.Length; i++)
        {
            (even[i], odd[i]) = (term, term / ((2 * i) + 1));
            term = -odd[i] / ((2 * i) + 2);
        }

        var half = angle * 0.5;
        var (cos, sin) = (Polynomial(half * half, even), Polynomial(half * half, odd) * half);
        return ((cos - sin) * (cos + sin), cos * sin * 2);
    }

    /// <summary>log2 of a positive number to within 0.09, read off its bits. NaN and infinity give more than 1023.</summary>
    public static Value RoughLog2(Value x) =>
        ((x.Abs() >>> 20) | x.Builder.Constant(TwoTo52)).MultiplyAdd(1.0 / (1L << 32), -(1 << 20) - 1023);

    /// <summary>The inverse of <see cref="RoughLog2"/>, at most 6.2% high.</summary>
    public static Value RoughExp2(Value x) => x.MultiplyAdd(1L << 32, TwoTo52 + (1023L << 32)) << 20;

    private static Value PowerOfTwo(Value whole) => (whole + (TwoTo52 + 1023)) << 52;

    // Horner's rule in x², on pairs of terms, which halves the chain of dependent instructions.
    private static Value Polynomial(Value x, double[] coefficients)
    {
        var sum = x.MultiplyAdd(coefficients[^1], coefficients[^2]);
        for (var i = coefficients.Length - 4; i >= 0; i -= 2)
        {
            sum = sum.MultiplyAdd(x * x, x.MultiplyAdd(coefficients[i + 1], coefficients[i]));
        }

        return sum;
    }
}
