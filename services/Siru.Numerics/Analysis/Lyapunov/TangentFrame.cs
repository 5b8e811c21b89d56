namespace Siru.Numerics.Analysis;

/// <summary>Perturbations that are kept orthonormal, with the logarithms of how much each has been stretched.</summary>
internal sealed class TangentFrame
{
    private readonly int _measured;

    /// <param name="count">How many there are.</param>
    /// <param name="measured">The values of each by which lengths and angles are taken.</param>
    /// <param name="carried">The further values that change along with those.</param>
    public TangentFrame(int count, int measured, int carried = 0)
    {
        // A frame along the axes can sit for ever in the wrong order on an invariant subspace.
        var random = new Random(1);
        (_measured, Growth) = (measured, new double[count]);
        Vectors =
            [.. Growth.Select(_ => Enumerable.Range(0, measured + carried).Select(_ => random.NextDouble() - 0.5).ToArray())];
        Orthonormalize();
        TakeGrowth();
    }

    public double[][] Vectors { get; }

    private double[] Growth { get; set; }

    /// <summary>The logarithms since the last call. That of a perturbation which has been crushed to nothing is -∞.</summary>
    public double[] TakeGrowth()
    {
        (var taken, Growth) = (Growth, new double[Growth.Length]);
        return taken;
    }

    /// <summary>Gram and Schmidt's process, with each projection made twice.</summary>
    public void Orthonormalize()
    {
        for (var k = 0; k < Vectors.Length; k++)
        {
            var (vector, before) = (Vectors[k], Math.Sqrt(Dot(Vectors[k], Vectors[k])));
            var length = WithoutEarlier(k);
            Growth[k] += length <= 1e-15 * before ? double.NegativeInfinity : Math.Log(length);
            for (var axis = 0; length <= 1e-15 * before && axis < _measured; axis++)
            {
                Array.Clear(vector);
                (vector[axis], before) = (1, 1e12);
                length = WithoutEarlier(k);
            }

            Analysis.Vectors.Divide(vector, length);
        }
    }

    private double WithoutEarlier(int k)
    {
        for (var earlier = 0; earlier < 2 * k; earlier++)
        {
            Analysis.Vectors.AddMultiple(Vectors[k], -Dot(Vectors[k], Vectors[earlier % k]), Vectors[earlier % k]);
        }

        return Math.Sqrt(Dot(Vectors[k], Vectors[k]));
    }

    private double Dot(double[] a, double[] b)
    {
        var sum = 0.0;
        for (var i = 0; i < _measured; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }
}
