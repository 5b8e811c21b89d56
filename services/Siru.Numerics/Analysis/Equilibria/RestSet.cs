using MathNet.Numerics.LinearAlgebra.Double;

namespace Siru.Numerics.Analysis;

/// <summary>A curve or surface of equilibria: how to recognise one, move along it, and tell whether a point is on it.</summary>
internal sealed class RestSet
{
    private const double Probe = 2e-3;
    private const double LongestStride = 1.0 / 64;
    private const int MaxCurvePoints = 1500;

    private readonly RestFinder _finder;
    private readonly List<double[]> _members;

    private RestSet(RestFinder finder, double[] member, List<double[]> tangents)
    {
        (_finder, _members, Dimension) = (finder, [member], tangents.Count);
        if (Dimension == 1)
        {
            var ahead = Follow(member, tangents[0], out var isClosed);
            var behind = isClosed ? [] : Follow(member, [.. tangents[0].Select(component => -component)], out _);
            behind.Reverse();
            Curve = [.. behind, member, .. ahead];
        }
    }

    public int Dimension { get; }

    /// <summary>Points along a set of one dimension, reaching beyond the region; empty for a surface.</summary>
    public List<double[]> Curve { get; } = [];

    /// <summary>A member at which the set is regular.</summary>
    public double[] Anchor => _members[0];

    private Region Region => _finder.Region;

    /// <summary>The set through a point at rest, or null if the point is isolated.</summary>
    public static RestSet? Through(RestFinder finder, double[] point)
    {
        var tangents = Tangents(finder, point);

        // Where two sets cross, more directions seem open than either has. A step aside leaves the crossing.
        if (tangents.Count > 1)
        {
            var aside = tangents.Select((tangent, i) => (tangent, i))
                .Aggregate(point, (p, t) => finder.Region.Move(p, t.tangent, 0.01 / (t.i + 1.3)));
            if (finder.Settle(aside) is { } moved && Tangents(finder, moved) is { Count: > 0 } fewer
                && fewer.Count < tangents.Count)
            {
                return new RestSet(finder, moved, fewer);
            }
        }

        return tangents.Count > 0 ? new RestSet(finder, point, tangents) : null;
    }

    /// <summary>Orthonormal directions, in widths, in which a point at rest has neighbours at rest.</summary>
    public static List<double[]> Tangents(RestFinder finder, double[] point)
    {
        var svd = DenseMatrix.OfArray(finder.UnitJacobian(point)).Svd();
        var flat = Enumerable.Range(0, point.Length).Where(i => svd.S[i] < 1e-7).Select(i => svd.VT.Row(i).ToArray()).ToList();

        // A zero eigenvalue is not enough: x' = x² has one. From a step along a true set, Newton's method does not come back.
        var moves = flat.ConvertAll(direction => Stays(direction, 1) ?? Stays(direction, -1));
        if (moves.Zip(flat).All(pair => pair.First is { } move && Math.Abs(Vectors.Dot(move, pair.Second)) > 0.99))
        {
            return flat;
        }

        var spread = DenseMatrix.OfRowArrays(moves.Select(move => move ?? new double[point.Length])).Svd();
        return [.. Enumerable.Range(0, spread.S.Count).Where(i => spread.S[i] > 0.3).Select(i => spread.VT.Row(i).ToArray())];

        double[]? Stays(double[] direction, int sign) =>
            Moved(direction, sign * Probe) is null ? null : Moved(direction, sign * Probe / 3);

        double[]? Moved(double[] direction, double length)
        {
            var move = finder.SettleAcross(finder.Region.Move(point, direction, length), flat.Count) is { } end
                ? finder.Region.Offset(point, end)
                : [];
            Vectors.Divide(move, length);
            return Vectors.Length(move) is > 0.3 and < 1.5 ? move : null;
        }
    }

    /// <summary>Whether a point at rest belongs to this set.</summary>
    public bool Contains(double[] point)
    {
        if (Dimension == 1)
        {
            // The curve is known only as chords. From the nearest of them, the point must be within reach along the curve itself.
            var near = NearestOnCurve(point, insideOnly: false);
            var gap = Region.Distance(near, point);
            if (gap < 1e-9 || gap > LongestStride / 8 || Settle(near) is not { } onCurve)
            {
                return gap < 1e-9;
            }

            return Region.Distance(onCurve, point) < 0.02 * gap || Region.Distance(Approach(onCurve, point), point) < 1e-3 * gap;
        }

        if (_finder.AreJoined(Anchor, point))
        {
            return true;
        }

        var isReached = _members.OrderBy(member => Region.Distance(member, point)).Take(3)
            .Any(member => Region.Distance(Approach(member, point), point) < 1e-6);
        if (isReached && _members.Count < 64)
        {
            _members.Add(point);
        }

        return isReached;
    }

    /// <summary>The member nearest to a point, inside the region if that can be.</summary>
    public double[] Nearest(double[] target)
    {
        var from = Dimension == 1 && Settle(NearestOnCurve(target, insideOnly: true)) is { } near && Region.Contains(near)
            ? near
            : _members.MinBy(member => Region.Distance(member, target))!;
        return Approach(from, target) is var nearest && Region.Contains(nearest) ? nearest : from;
    }

    private double[]? Settle(double[] near) => _finder.SettleAcross(near, Dimension);

    // Slides along the set for as long as that brings the target closer.
    private double[] Approach(double[] from, double[] target)
    {
        for (var i = 0; i < 30; i++)
        {
            var (wanted, slide) = (Region.Offset(from, target), new double[from.Length]);
            var tangents = Tangents(_finder, from);
            tangents.ForEach(tangent => Vectors.AddMultiple(slide, Vectors.Dot(wanted, tangent), tangent));
            var (origin, gap) = (from, Vectors.Length(wanted));
            var next = tangents.Count != Dimension || Vectors.Length(slide) < 1e-12 ? null : Enumerable.Range(0, 6)
                .Select(halvings => Settle(Region.Move(origin, slide, Math.ScaleB(1, -halvings))))
                .FirstOrDefault(end => end is not null && Region.Distance(end, target) < gap && IsAlong(origin, end, slide));
            if (next is null)
            {
                break;
            }

            from = next;
        }

        return from;
    }

    // A step that ends far off its direction has jumped to another set.
    private bool IsAlong(double[] from, double[] to, double[] direction)
    {
        var step = Region.Offset(from, to);
        return Vectors.Dot(step, direction) > 0.98 * Vectors.Length(step) * Vectors.Length(direction);
    }

    private double[] NearestOnCurve(double[] point, bool insideOnly)
    {
        var (best, least) = (Anchor, double.PositiveInfinity);
        var foot = new double[point.Length];
        for (var k = 1; k < Curve.Count; k++)
        {
            var (a, b) = (Curve[k - 1], Curve[k]);
            var (along, square) = (0.0, 0.0);
            for (var i = 0; i < point.Length; i++)
            {
                var side = (b[i] - a[i]) / Region.Widths[i];
                along += side * (point[i] - a[i]) / Region.Widths[i];
                square += side * side;
            }

            for (var i = 0; i < point.Length; i++)
            {
                foot[i] = a[i] + (Math.Clamp(along / square, 0, 1) * (b[i] - a[i]));
            }

            if (Region.Distance(foot, point) is var gap && gap < least && (!insideOnly || Region.Contains(foot)))
            {
                (best, least) = ([.. foot], gap);
            }
        }

        return best;
    }

    // Secant continuation. It goes on beyond the region, so that a curve which leaves and comes back is known as one.
    private List<double[]> Follow(double[] start, double[] direction, out bool isClosed)
    {
        var (points, here, stride) = (new List<double[]>(), start, Probe);
        isClosed = false;
        while (points.Count < MaxCurvePoints && stride > 1e-7 && Region.Contains(here, margin: 1))
        {
            var next = Settle(Region.Move(here, direction, stride));
            var step = next is null ? [] : Region.Offset(here, next);
            var length = Vectors.Length(step);
            if (next is null || length > 2 * stride || !(Vectors.Dot(step, direction) > (stride > 1e-4 ? 0.998 : 0.9) * length))
            {
                stride /= 2;
                continue;
            }

            if (points.Count > 4 && Region.Distance(here, start) + Region.Distance(start, next) < 1.01 * length)
            {
                isClosed = true;
                return [.. points, start];
            }

            points.Add(here = next);
            Vectors.Divide(direction = step, length);
            stride = Math.Min(1.3 * stride, Region.Contains(here, margin: 0.1) ? LongestStride : 4 * LongestStride);
        }

        return points;
    }
}
