using System.Globalization;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace Siru.Numerics.Analysis;

/// <summary>A weighted sum of the states that never changes, with its value at the start.</summary>
public sealed record ConservedTotal(double[] Weights, double Total)
{
    /// <summary>The sums whose rates vanish at random points of a region, at any time and with any past.</summary>
    internal static List<ConservedTotal> Find(ModelSetting setting, Region region, CancellationToken cancellation)
    {
        var (random, n) = (new Random(1), region.Widths.Length);
        var samples = new List<double[]>();
        for (var tries = 0; tries < 20 * (n + 4) && samples.Count < 4 * (n + 4); tries++)
        {
            cancellation.ThrowIfCancellationRequested();

            // Near zero too, where a slow leak is not lost beside the fast reactions.
            var shrink = Math.Pow(10, -2 * (tries % 4));
            var (time, point) = (setting.TimeAt(random.NextDouble()), region.Sides.Select((_, i) => Draw(i)).ToArray());
            var value = setting.Valuation(time, point, Draw);
            double[] rates =
                [.. setting.Model.States.Select((state, i) => value(state.Rate) - (setting.Model.IsMap ? point[i] : 0))];
            if (rates.Max(Math.Abs) is > 0 and < double.PositiveInfinity and var largest && rates.All(double.IsFinite))
            {
                Vectors.Divide(rates, largest);
                samples.Add(rates);
            }

            double Draw(int i) => shrink * (region.Sides[i].Low + (random.NextDouble() * region.Widths[i]));
        }

        if (samples.Count <= n)
        {
            return [];
        }

        var matrix = DenseMatrix.OfRowArrays(samples);
        var scales = matrix.ColumnNorms(2).Map(size => size > 0 ? 1 / size : 1, Zeros.Include).ToArray();
        var svd = matrix.MapIndexed((_, column, rate) => rate * scales[column]).Svd();
        var flat = Enumerable.Range(0, n).Where(i => svd.S[i] < 1e-11).Select(i => svd.VT.Row(i).ToArray());
        return [.. WithoutDifferences(WithWholePopulation(Vectors.Echelon(flat, scales)))
            .Select(weights => Array.ConvertAll(weights, Plain))
            .Where(weights => samples.TrueForAll(rates => Holds(weights, rates)))
            .Select(weights => new ConservedTotal(weights, Vectors.Dot(weights, setting.InitialState)))];
    }

    // Sums with negative weights mean little to a reader, and often add up to the population itself.
    private static List<double[]> WithWholePopulation(List<double[]> sums)
    {
        var mixed = sums.FindAll(weights => weights.Any(weight => weight < 0));
        double[] whole = mixed.Count > 1 ? [.. mixed[0].Select((_, i) => mixed.Sum(weights => weights[i]))] : [-1];
        return whole.All(weight => weight > -1e-7)
            ? [Array.ConvertAll(whole, weight => weight > 1e-7 ? weight : 0), .. sums.Where(weights => weights != mixed[0])]
            : sums;
    }

    // S - E + P is conserved if S + C + P and E + C are, and a chemist looks for sums of whole molecules.
    private static List<double[]> WithoutDifferences(List<double[]> sums)
    {
        foreach (var mixed in sums.FindAll(weights => weights.Min() < 0))
        {
            var mended = mixed.ToArray();
            for (var i = 0; i < mended.Length; i++)
            {
                if (mended[i] < -1e-9 && sums.Find(other => other[i] > 0 && other.Min() >= 0) is { } plain)
                {
                    Vectors.AddMultiple(mended, -mended[i] / plain[i], plain);
                }
            }

            if (mended.All(weight => weight >= -1e-9 && Math.Abs(weight - Math.Round(weight)) < 1e-7))
            {
                Array.ConvertAll(mended, weight => weight > 1e-9 ? weight : 0).CopyTo(mixed, 0);
            }
        }

        return sums;
    }

    private static bool Holds(double[] weights, double[] rates) =>
        Math.Abs(Vectors.Dot(weights, rates)) <= 1e-8 * weights.Zip(rates).Sum(pair => Math.Abs(pair.First * pair.Second));

    private static double Plain(double weight) =>
        double.Parse(weight.ToString("G5", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) is var rounded
        && Math.Abs(rounded - weight) < 1e-9 * Math.Abs(weight) ? rounded : weight;
}
