using System.Globalization;
using static System.FormattableString;
using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace Siru.Numerics.Fitting;

/// <summary>Names the products of powers, or else the sums, that several sets of values have in common.</summary>
internal static class Combinations
{
    /// <summary>Each as an equation, such as "a*b/c = 0.3". Empty if what they share has neither form.</summary>
    public static List<string> Shared(IReadOnlyList<string> names, double[] best, IReadOnlyList<double[]> others)
    {
        var ratios = others.Select(point => point.Zip(best, (value, usual) => Math.Log(value / usual)).ToArray()).ToList();
        var products = ratios.TrueForAll(row => row.All(double.IsFinite))
            ? Unchanged(ratios, 0.02).Select(powers => Product(names, best, powers)).OfType<string>().ToList()
            : [];
        if (products.Count > 0)
        {
            return products;
        }

        // Any two points lie on a line, so a sum needs a third to bear it out.
        var sizes = best.Select((usual, i) => others.Max(point => Math.Abs(point[i] - usual))).ToArray();
        var steps = others.Select(point => point.Select((value, i) => (value - best[i]) / sizes[i]).ToArray()).ToList();
        var sums = sizes.Contains(0) ? [] : Unchanged(steps, 2e-3);
        return others.Count + sums.Count > names.Count
            ? sums.ConvertAll(weights => Sum(names, best, [.. weights.Zip(sizes, (weight, size) => weight / size)]))
            : [];
    }

    // The weights that every step leaves at zero: the null space, in reduced row echelon form, so that each has few terms.
    private static List<double[]> Unchanged(List<double[]> steps, double tolerance)
    {
        var svd = Matrix.Build.DenseOfRowArrays(steps).NormalizeRows(2).Svd();
        var rows = svd.VT.EnumerateRows().Skip(svd.S.Count(value => value > tolerance * svd.S[0])).ToList();
        for (var (done, column) = (0, 0); done < rows.Count && column < steps[0].Length; column++)
        {
            var pivot = Enumerable.Range(done, rows.Count - done).MaxBy(row => Math.Abs(rows[row][column]));
            if (Math.Abs(rows[pivot][column]) > 0.05)
            {
                var unit = rows[pivot] / rows[pivot][column];
                rows.RemoveAt(pivot);
                rows = rows.ConvertAll(row => row - (row[column] * unit));
                rows.Insert(done++, unit);
            }
        }

        return rows.ConvertAll(row => row.Select(weight => Math.Abs(weight) < tolerance ? 0 : weight).ToArray());
    }

    private static string? Product(IReadOnlyList<string> names, double[] values, double[] powers)
    {
        var multiple = Enumerable.Range(1, 3).FirstOrDefault(
            m => powers.All(power => Math.Abs((m * power) - Math.Round(m * power)) < 0.04 && Math.Abs(m * power) < 4.5));
        var factors = names.Select((name, i) => (Name: name, Value: values[i], Power: (int)Math.Round(multiple * powers[i])))
            .Where(factor => factor.Power != 0).OrderBy(factor => factor.Power < 0).ToList();
        var text = string.Concat(factors.Select(factor =>
            (factor.Power < 0 ? "/" : "*") + factor.Name + (Math.Abs(factor.Power) is > 1 and var power ? $"^{power}" : "")));
        var value = factors.Aggregate(1.0, (product, factor) => product * Math.Pow(factor.Value, factor.Power));
        return factors.Count > 1 ? Invariant($"{text[1..]} = {value:g6}") : null;
    }

    private static string Sum(IReadOnlyList<string> names, double[] values, double[] weights)
    {
        var first = weights.First(weight => weight != 0);
        var terms = names.Select((name, i) => (Name: name, Value: values[i], Weight: ThreeDigits(weights[i] / first)))
            .Where(term => term.Weight != 0).ToList();
        var text = string.Concat(terms.Select(term =>
            (term.Weight < 0 ? " - " : " + ") + (Math.Abs(term.Weight) is not 1 and var size ? Invariant($"{size:g3}*") : "")
                + term.Name));
        return Invariant($"{text[3..]} = {terms.Sum(term => term.Weight * term.Value):g6}");

        static double ThreeDigits(double x) =>
            Math.Abs(Math.Abs(x) - 1) < 0.005 ? Math.Sign(x) : double.Parse(Invariant($"{x:g3}"), CultureInfo.InvariantCulture);
    }
}
