using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

/// <summary>
/// Tells whether cycles are the same by their parameter, period and ranges, which do not depend on mesh or phase.
/// </summary>
internal sealed class CycleLikeness(CycleSpace space)
{
    /// <summary>The difference of two cycles, in the scales of a third.</summary>
    public double[] Offset(DiagramPoint from, DiagramPoint to, DiagramPoint measure)
    {
        var offset = new double[2 + (2 * space.Size)];
        offset[0] = from.Values is [var value] ? (to.Values[0] - value) / space.Domain.Scale(space.Size, measure.Values[0]) : 0;
        offset[1] = Math.Log(to.Period / from.Period);
        foreach (var (i, state) in space.Field.Model.Kept.Index())
        {
            var (swing, turn) = (measure.Max[state] - measure.Min[state], space.Domain.Turns[i]);
            if (turn == 0 || swing < 0.999 * turn)
            {
                var scale = Math.Max(swing, 0.1 * space.Domain.Scale(i, measure.Max[state]));
                offset[2 + (2 * i)] = space.Domain.Gap(i, from.Min[state], to.Min[state]) / scale;
                offset[3 + (2 * i)] = space.Domain.Gap(i, from.Max[state], to.Max[state]) / scale;
            }
        }

        return offset;
    }

    public bool AreSame(DiagramPoint a, DiagramPoint b) => Vectors.Length(Offset(a, b, a)) < 1e-3;

    /// <summary>Whether a cycle lies on the step between two others.</summary>
    public bool IsBetween(DiagramPoint from, DiagramPoint to, DiagramPoint cycle)
    {
        // Most steps are far off in the period alone.
        if (cycle.Period > 1.1 * Math.Max(from.Period, to.Period) || cycle.Period < 0.9 * Math.Min(from.Period, to.Period))
        {
            return false;
        }

        double[] step = Offset(from, to, cycle), gap = Offset(from, cycle, cycle);
        var length = Vectors.Length(step);
        var share = length > 0 ? Vectors.Dot(gap, step) / (length * length) : 0;
        Vectors.AddMultiple(gap, -Math.Clamp(share, 0, 1), step);
        return Vectors.Length(gap) < (share is >= 0 and <= 1 ? 0.12 * length : 0) + 3e-4;
    }

    public bool IsOn(IReadOnlyList<DiagramPoint> branch, DiagramPoint cycle) =>
        Enumerable.Range(1, branch.Count - 1).Any(k => IsBetween(branch[k - 1], branch[k], cycle));
}
