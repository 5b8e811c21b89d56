using MathNet.Numerics;
using MathNet.Numerics.RootFinding;
using Siru.Epidemics.Cases;

namespace Siru.Epidemics.Growth;

/// <summary>CR(t) = Offset + χ3 (exp(χ2 t) − 1), with t in days from t1.</summary>
internal readonly record struct ExponentialGrowth(double Chi2, double Chi3, double Offset)
{
    public const double SlowestRate = 0.002;
    public const double FastestRate = 2;

    private static readonly double[] Rates = Generate.LogSpaced(10, Math.Log10(SlowestRate), Math.Log10(FastestRate));

    /// <summary>
    /// t0, at which the curve, followed backwards, has no cases. One that sits on earlier cases never gets there, and starts
    /// when its growing part is a single case.
    /// </summary>
    public double Origin => Math.Min(Math.Log(Math.Max(Chi3 - Offset, 1) / Chi3) / Chi2, 0);

    public double At(double time) => Offset + Chi3 * (Math.Exp(Chi2 * time) - 1);

    /// <summary>The least-squares fit to the days t1 to t2, or null if they hold no growth.</summary>
    public static ExponentialGrowth? Fit(CaseHistory history, int t1, int t2)
    {
        var rises = history.CountedDays(t1 + 1, t2).Select(day => (Time: day - t1, Rise: history[day] - history[t1])).ToArray();
        if (rises.Length < 2)
        {
            return null;
        }

        // For a given χ2 the best χ3 is a projection, which leaves a search along χ2 alone.
        (double Chi3, double Explained, double Slope) Project(double chi2)
        {
            var (yg, gg, yd, gd) = (0.0, 0.0, 0.0, 0.0);
            foreach (var (time, rise) in rises)
            {
                var growth = Math.Exp(chi2 * time);
                var (shape, derivative) = (growth - 1, time * growth);
                (yg, gg, yd, gd) = (yg + rise * shape, gg + shape * shape, yd + rise * derivative, gd + shape * derivative);
            }

            return (yg / gg, yg > 0 && double.IsFinite(gd) ? yg * (yg / gg) : 0, yd / yg - gd / gg);
        }

        var coarse = Enumerable.Range(0, Rates.Length).MaxBy(i => Project(Rates[i]).Explained);
        var neighbour = Math.Clamp(coarse + (Project(Rates[coarse]).Slope > 0 ? 1 : -1), 0, Rates.Length - 1);
        var (low, high) = (Rates[Math.Min(coarse, neighbour)], Rates[Math.Max(coarse, neighbour)]);
        var rate = Project(low).Slope > 0 && Project(high).Slope < 0
            && Brent.TryFindRoot(chi2 => Project(chi2).Slope, low, high, 1e-9, 100, out var root) ? root : Rates[coarse];
        return Project(rate) is { Explained: > 0 } best ? new ExponentialGrowth(rate, best.Chi3, history[t1]) : null;
    }
}
