namespace Siru.Numerics.Optimization;

public static class LatinHypercube
{
    /// <summary>Random points of the unit cube such that, along every edge, each of `count` equal slices holds one.</summary>
    public static double[][] Sample(int count, int dimension, Random random)
    {
        var points = Enumerable.Range(0, count).Select(_ => new double[dimension]).ToArray();
        var slices = Enumerable.Range(0, count).ToArray();
        for (var edge = 0; edge < dimension; edge++)
        {
            random.Shuffle(slices);
            for (var i = 0; i < count; i++)
            {
                points[i][edge] = (slices[i] + random.NextDouble()) / count;
            }
        }

        return points;
    }
}
