namespace Siru.Numerics.Bifurcations;

/// <summary>
/// Tells a curve that runs off to infinity from one that is merely steep and far out. The first goes on steepening, so a curve is
/// followed well beyond where it seems to run off, and is cut back to there only if it does.
/// </summary>
internal sealed class Asymptote(Domain domain, int size)
{
    // The parameters' share in the tangent, below which a curve is steep, and below which it is upright for good.
    private const double Steep = 0.02;
    private const double Upright = 1e-8;

    private double _firstSlope;
    private double _slope = double.PositiveInfinity;

    /// <summary>Where the curve has seemed to run off ever since, if it does now.</summary>
    public (Node Node, int Points, int Found, BranchEnd End)? Onset { get; private set; }

    /// <summary>Whether a curve that has ended was running off. Rounding may stop it before it is upright.</summary>
    public bool Explains(BranchEnd end) => _slope <= _firstSlope && (end.IsUnfinished || _slope < 100 * Upright);

    /// <summary>The end, once it is certain.</summary>
    /// <param name="node">The latest node.</param>
    /// <param name="points">How many points the curve has with it.</param>
    /// <param name="found">How many special ones.</param>
    public BranchEnd? Observe(Node node, int points, int found)
    {
        var before = _slope;
        _slope = Math.Abs(node.Slope(size)) + Math.Abs(node.Slope(size + 1));
        var far = _slope < Steep ? FarState(node) : -1;
        if (far < 0)
        {
            Onset = null;
        }
        else if (Onset is null && _slope <= before)
        {
            (Onset, _firstSlope) = ((node, points, found, new($"runs off towards infinite {domain.NameOf(far)}")), _slope);
        }

        return _slope < Upright && _slope <= before ? Onset?.End : null;
    }

    private int FarState(Node node)
    {
        for (var i = 0; i < size; i++)
        {
            var far = Math.Max(100 * domain.Region.Widths[i], 2 * domain.SizeOf(i));
            if (Math.Abs(node.Point[i]) > far && node.Point[i] * node.Tangent[i] > 0)
            {
                return i;
            }
        }

        return -1;
    }
}
