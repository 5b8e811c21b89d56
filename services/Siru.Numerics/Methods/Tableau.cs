using Siru.Numerics.Compilation;

namespace Siru.Numerics.Methods;

/// <summary>
/// An explicit Runge-Kutta method. The row at <see cref="SolutionRow"/> holds the weights of the new state, and its stage is
/// the rate there, which the next step begins with. Later rows serve the interpolant alone.
/// </summary>
internal sealed class Tableau
{
    public Tableau(Method method, int order, double[] nodes, double[][] rows)
    {
        (Method, Order, Nodes, Rows) = (method, order, nodes, rows);
        SolutionRow = Array.LastIndexOf(nodes, 1.0);
        for (var i = 0; i < rows.Length; i++)
        {
            if (Math.Abs(rows[i].Sum() - nodes[i]) > 1e-13)
            {
                throw new ArgumentException($"Row {i} of {method} does not sum to its node.", nameof(rows));
            }
        }
    }

    public Method Method { get; }

    public int Order { get; }

    public double[] Nodes { get; }

    public double[][] Rows { get; }

    public int SolutionRow { get; }

    /// <summary>The weights of the error estimate; null for a method with a fixed step.</summary>
    public double[]? Error { get; init; }

    /// <summary>The weights of a second estimate of lower order, which tempers the first.</summary>
    public double[]? CoarseError { get; init; }

    /// <summary>The weights of the interpolant's rows beyond the cubic Hermite ones; null for a straight line.</summary>
    public double[][]? Corrections { get; init; }

    public bool IsAdaptive => Error is not null;

    public static Tableau Of(Method method) => method switch
    {
        Method.Euler => Euler.Tableau,
        Method.Rk4 => Rk4.Tableau,
        Method.Dop853 => Dop853.Tableau,
        _ => Tsit5.Tableau,
    };

    /// <summary>Writes a weighted sum of stages.</summary>
    public static Value[] Combine(double[] weights, Func<int, Value[]> stage)
    {
        Value[]? sum = null;
        for (var j = 0; j < weights.Length; j++)
        {
            var weight = weights[j];
            if (weight == 0 || Array.IndexOf(weights, weight) < j)
            {
                continue;
            }

            // Stages of equal weight are added first: adders are idle while the multipliers are not.
            var alike = stage(j);
            for (var other = j + 1; other < weights.Length; other++)
            {
                alike = weights[other] == weight ? [.. alike.Zip(stage(other), (a, b) => a + b)] : alike;
            }

            sum = [.. alike.Select((k, i) => sum is null ? k * weight : k.MultiplyAdd(weight, sum[i]))];
        }

        return sum!;
    }
}
