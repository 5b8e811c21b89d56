using Siru.Epidemics.Cases;
using Siru.Numerics.Optimization;

namespace Siru.Epidemics.Growth;

/// <summary>CR(t) = C/(1 + exp((B − t)/A)) − X3, for outbreaks that never look exponential.</summary>
public sealed record LogisticGrowth(double A, double B, double C, double X3)
{
    /// <summary>t0, at which the curve has no cases.</summary>
    public double Origin => B + A * Math.Log(X3 / (C - X3));

    public double At(double time) => C * Share(time) - X3;

    /// <summary>The least-squares fit to the counts up to a day, in days of the history.</summary>
    internal static LogisticGrowth Fit(CaseHistory history, int firstCase, int last, CancellationToken cancellation)
    {
        var days = history.CountedDays(firstCase, last);
        var span = Math.Max(last - firstCase, 2);

        // Searching t0 in place of x3 keeps x3 positive, so that the curve has a start. The best c is then a projection.
        (LogisticGrowth Curve, double Squares) Complete(ReadOnlySpan<double> point)
        {
            var unit = new LogisticGrowth(point[0], point[1] + point[2], 1, 1 / (1 + Math.Exp(point[2] / point[0])));
            var shape = Array.ConvertAll(days, day => unit.At(day));
            var height = days.Select((day, i) => history[day] * shape[i]).Sum() / shape.Sum(value => value * value);
            var squares = days.Select((day, i) => Math.Pow(height * shape[i] - history[day], 2)).Sum();
            return (unit with { C = height, X3 = height * unit.X3 }, squares);
        }

        void Objective(ReadOnlyMemory<double> points, Memory<double> costs)
        {
            for (var i = 0; i < costs.Length; i++)
            {
                costs.Span[i] = Complete(points.Span.Slice(3 * i, 3)).Squares;
            }
        }

        // a, t0, and the days from t0 to b.
        Bounds[] bounds = [new(0.5, span, true), new(firstCase - 30, firstCase + span / 2.0), new(2, 3 * span + 30, true)];
        var options = new SearchOptions { PopulationSize = 48, MaxEvaluations = 8000 };
        return Complete(GlobalSearch.Run(Objective, bounds, options, cancellation).Last().Point).Curve;
    }

    /// <summary>The exponential that has the curve's value, slope and bend at a time.</summary>
    internal ExponentialGrowth Tangent(double time)
    {
        var share = Share(time);
        var chi2 = Math.Max((1 - 2 * share) / A, ExponentialGrowth.SlowestRate);
        return new ExponentialGrowth(chi2, C * share * (1 - share) / A / chi2, At(time));
    }

    private double Share(double time) => 1 / (1 + Math.Exp((B - time) / A));
}
