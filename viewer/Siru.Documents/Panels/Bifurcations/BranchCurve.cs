using Siru.Figures.Description;
using Siru.V1;

namespace Siru.Documents.Panels.Bifurcations;

/// <summary>A branch in a diagram's plane. A branch of cycles gives two: its least values and its greatest.</summary>
internal sealed record BranchCurve(DiagramBranch Branch, double[] X, double[] Y)
{
    /// <summary>For the greatest values of cycles, the least.</summary>
    public double[]? Floor { get; init; }

    private Stability[] Stabilities =>
        field ??= Decided(point => point.Stability, stability => stability is Stability.Stable or Stability.Unstable);

    private Criticality[] Criticalities => field ??= Decided(point => point.Criticality, kind => kind != Criticality.Unspecified);

    /// <summary>The stability between a point and the next.</summary>
    public Stability StabilityAfter(int index) => Stabilities[index];

    public Criticality CriticalityAfter(int index) => Criticalities[index];

    /// <summary>The stretches over which something stays the same. Neighbours share a point.</summary>
    public IEnumerable<(Range Points, T Kind)> Stretches<T>(Func<int, T> after) where T : struct
    {
        for (int from = 0, to = 1; to < X.Length; to++)
        {
            if (to == X.Length - 1 || !after(to).Equals(after(from)))
            {
                yield return (from..(to + 1), after(from));
                from = to;
            }
        }
    }

    /// <summary>The fractional indices at which it passes a value of the parameter.</summary>
    public IEnumerable<double> Crossings(double x)
    {
        for (int i = 0; i + 1 < X.Length; i++)
        {
            if (X[i] != X[i + 1] && (X[i] - x) * (X[i + 1] - x) <= 0)
            {
                yield return i + (x - X[i]) / (X[i + 1] - X[i]);
            }
        }
    }

    /// <summary>Its fractional index nearest the origin of a plane that it is mapped into, and the distance.</summary>
    public (double Index, double Distance) Nearest(Func<double, double, (double X, double Y)> place)
    {
        var best = (Index: 0.0, Distance: double.PositiveInfinity);
        for (int i = 0; i + 1 < X.Length; i++)
        {
            var (from, to) = (place(X[i], Y[i]), place(X[i + 1], Y[i + 1]));
            double dx = to.X - from.X, dy = to.Y - from.Y;
            double share = Math.Clamp(-(from.X * dx + from.Y * dy) / (dx * dx + dy * dy + 1e-300), 0, 1);
            double distance = double.Hypot(from.X + share * dx, from.Y + share * dy);
            best = distance < best.Distance ? (i + share, distance) : best;
        }

        return best;
    }

    /// <summary>Its heights at even steps of the parameter, among which the few near a pole are easily told.</summary>
    public IEnumerable<double> Sampled(Figures.Description.Interval range)
    {
        const int Steps = 24;
        return Enumerable.Range(0, Steps).SelectMany(step => Crossings(range.Low + (step + 0.5) * range.Length / Steps))
            .Select(index => Samples.At(Y, index));
    }

    /// <summary>At a bifurcation, and for a few points beside it, nothing is decided. They take after their neighbours.</summary>
    private T[] Decided<T>(Func<BranchPoint, T> kindOf, Func<T, bool> isDecided)
    {
        T[] kinds = [.. Branch.Points.Select(kindOf)];
        double brief = 0.01 * (X.Max() - X.Min());
        for (int from = 0, to = 0; from < kinds.Length; from = to + 1)
        {
            to = Array.FindIndex(kinds, from, kind => isDecided(kind)) is >= 0 and var next ? next : kinds.Length;
            if (to > from && to - from < kinds.Length && X[from..to].Max() - X[from..to].Min() <= brief)
            {
                Array.Fill(kinds, kinds[to < kinds.Length ? to : from - 1], from, to - from);
            }
        }

        return kinds;
    }
}
