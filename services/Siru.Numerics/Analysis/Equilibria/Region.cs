using Siru.Modeling;

namespace Siru.Numerics.Analysis;

/// <summary>A box of states. Lengths are measured in its widths, which makes 6e7 people and one person comparable.</summary>
internal sealed class Region(IReadOnlyList<Interval> sides)
{
    public IReadOnlyList<Interval> Sides => sides;

    public double[] Widths { get; } = [.. sides.Select(side => side.High - side.Low)];

    /// <summary>Whether a point is inside, or at most <paramref name="margin"/> widths outside.</summary>
    public bool Contains(ReadOnlySpan<double> point, double margin = 1e-12)
    {
        for (var i = 0; i < Widths.Length; i++)
        {
            if (!(point[i] >= sides[i].Low - (margin * Widths[i]) && point[i] <= sides[i].High + (margin * Widths[i])))
            {
                return false;
            }
        }

        return true;
    }

    public Region Grown(double margin) =>
        new([.. sides.Select((side, i) => new Interval(side.Low - (margin * Widths[i]), side.High + (margin * Widths[i])))]);

    public double Distance(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var sum = 0.0;
        for (var i = 0; i < Widths.Length; i++)
        {
            var gap = (a[i] - b[i]) / Widths[i];
            sum += gap * gap;
        }

        return Math.Sqrt(sum);
    }

    /// <summary>The step from one point to another, in widths.</summary>
    public double[] Offset(double[] from, double[] to) => [.. Widths.Select((width, i) => (to[i] - from[i]) / width)];

    /// <summary>The point reached by a multiple of a step that is given in widths.</summary>
    public double[] Move(double[] from, double[] step, double times) =>
        [.. Widths.Select((width, i) => from[i] + (times * step[i] * width))];
}
