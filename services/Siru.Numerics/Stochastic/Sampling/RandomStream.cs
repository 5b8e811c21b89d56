using Siru.Modeling.Expressions;

namespace Siru.Numerics.Stochastic.Sampling;

/// <summary>The draws that one run makes outside its kernels, whose counters it never meets.</summary>
internal struct RandomStream(ulong seed, ulong run)
{
    private ulong _count;
    private ulong _spare;

    public double Uniform()
    {
        var word = _spare;
        if (_count++ % 2 == 0)
        {
            (word, _spare) = Threefry.Words(seed, run, _count, ulong.MaxValue);
        }

        return Threefry.Uniform(word);
    }

    public double Exponential() => -Math.Log(Uniform());

    /// <summary>A Poisson number. It is a double, because a leap can fire more often than an int can count.</summary>
    public double Poisson(double mean) => mean switch
    {
        < 10 => ByInversion(mean),
        < 1e9 => ByRejection(mean),

        // The rejection's test has run out of digits here, and the skewness is below 3e-5.
        _ => Math.Round(mean + (Math.Sqrt(2 * mean * Exponential()) * Math.Cos(Math.Tau * Uniform()))),
    };

    private double ByInversion(double mean)
    {
        var (count, chance) = (0, Math.Exp(-mean));
        for (var left = Uniform() - chance; left > 0 && chance > 1e-20; left -= chance)
        {
            chance *= mean / ++count;
        }

        return count;
    }

    // Hörmann's transformed rejection with squeeze (Insurance: Mathematics and Economics 12, 1993).
    private double ByRejection(double mean)
    {
        var b = 0.931 + (2.53 * Math.Sqrt(mean));
        var a = -0.059 + (0.02483 * b);
        while (true)
        {
            var (u, v) = (Uniform() - 0.5, Uniform());
            var edge = 0.5 - Math.Abs(u);
            var count = Math.Floor((((2 * a / edge) + b) * u) + mean + 0.43);
            if (edge >= 0.07 && v <= 0.9277 - (3.6224 / (b - 2)))
            {
                return count;
            }

            var hat = v * (1.1239 + (1.1328 / (b - 3.4))) / ((a / (edge * edge)) + b);
            if (count >= 0 && (edge >= 0.013 || v <= edge)
                && Math.Log(hat) <= (count * Math.Log(mean)) - mean - ScalarMath.Apply(Op.LogGamma, count + 1, count + 1))
            {
                return count;
            }
        }
    }
}
