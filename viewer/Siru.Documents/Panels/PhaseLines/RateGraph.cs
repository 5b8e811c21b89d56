using Siru.Figures.Description;
using Siru.V1;
using Interval = Siru.Figures.Description.Interval;

namespace Siru.Documents.Panels.PhaseLines;

/// <summary>A rate, sampled along its state.</summary>
internal sealed class RateGraph(GridAxis axis, double[] rates)
{
    public double[] Rates => rates;

    public double[] States { get; } = [.. Enumerable.Range(0, axis.Count).Select(i => i / (axis.Count - 1.0)).Select(share =>
        axis.Logarithmic ? axis.Low * Math.Pow(axis.High / axis.Low, share) : double.Lerp(axis.Low, axis.High, share))];

    /// <summary>A range in which the humps between the equilibria show, however steep the ends or high a pole.</summary>
    public Interval Range(List<double> equilibria)
    {
        double[] sorted = [.. rates.Where(double.IsFinite).DefaultIfEmpty().Order()];
        int extremes = sorted.Length / 25;
        var (first, last) = (equilibria.DefaultIfEmpty().Min(), equilibria.DefaultIfEmpty().Max());
        double hump = States.Zip(rates)
            .Where(sample => sample.First > first && sample.First < last && double.IsFinite(sample.Second))
            .Select(sample => Math.Abs(sample.Second)).DefaultIfEmpty().Max();
        double most = hump > 0 ? 2.5 * hump : double.PositiveInfinity;
        double low = Math.Clamp(sorted[extremes], -most, 0), high = Math.Clamp(sorted[^(extremes + 1)], 0, most);
        double size = high > low ? high - low : 1;
        return new(Math.Min(low - 0.12 * size, -0.3 * size), Math.Max(high + 0.12 * size, 0.3 * size));
    }

    /// <summary>The graph with a gap wherever it leaps across the axis, where a line would show a zero that is none.</summary>
    public (double[] States, double[] Rates) BrokenAtJumps(Interval view) => (States, [.. rates.Select((rate, i) =>
        i > 0 && rate * rates[i - 1] < 0 && Math.Abs(rate - rates[i - 1]) > 0.3 * view.Length ? double.NaN : rate)]);

    /// <summary>The sign of the rate just below and just above a state; null where it has no value.</summary>
    public (int? Below, int? Above) SignsBeside(double state)
    {
        int nearest = (int)Math.Round(Samples.IndexOf(States, state));
        return (SignAt(nearest - 1), SignAt(nearest + 1));
    }

    /// <summary>The stretches over which the flow keeps one direction and comes to no halt.</summary>
    public IEnumerable<(double From, double To, int Sign)> Stretches()
    {
        double largest = rates.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();
        for (int from = 0, to = 1; to <= rates.Length; to++)
        {
            if (to == rates.Length || SignAt(to) != SignAt(from) || Touches(to))
            {
                if (SignAt(from) is { } sign and not 0)
                {
                    yield return (States[from], States[to - 1], sign);
                }

                from = to;
            }
        }

        bool Touches(int i) => i + 1 < rates.Length
            && Math.Abs(rates[i]) < Math.Min(1e-4 * largest, Math.Min(Math.Abs(rates[i - 1]), Math.Abs(rates[i + 1])));
    }

    private int? SignAt(int index) =>
        index >= 0 && index < rates.Length && !double.IsNaN(rates[index]) ? Math.Sign(rates[index]) : null;
}
