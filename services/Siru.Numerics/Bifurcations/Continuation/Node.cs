using System.Numerics;

namespace Siru.Numerics.Bifurcations;

/// <summary>A point on a curve.</summary>
/// <param name="Point">The unknowns.</param>
/// <param name="Tangent">The direction of travel, of length one.</param>
/// <param name="Weights">What each unknown is multiplied by when lengths are measured here.</param>
internal sealed record Node(double[] Point, double[] Tangent, double[] Weights)
{
    /// <summary>The sign of the Jacobian's determinant with the tangent as its last row. It changes where curves cross.</summary>
    public int Orientation { get; init; }

    /// <summary>The Newton steps that it took.</summary>
    public int Iterations { get; init; }

    /// <summary>The length of the last of them, if that was no shorter than the one before; otherwise 0.</summary>
    public double Jitter { get; init; }

    /// <summary>
    /// An equilibrium's eigenvalues by falling real part, or a cycle's multipliers by falling size; null if unknown.
    /// </summary>
    public Complex[]? Spectrum { get; init; }

    public Node Reversed() => this with { Tangent = Array.ConvertAll(Tangent, part => -part), Orientation = -Orientation };

    /// <summary>A point close by with this direction, where the curve is singular and has none of its own.</summary>
    public Node MovedTo(double[] point, Complex[]? spectrum) => this with { Point = point, Spectrum = spectrum };

    /// <summary>How fast an unknown changes along the curve, from -1 to 1.</summary>
    public double Slope(Index unknown) => Tangent[unknown] * Weights[unknown];

    public double Dot(double[] a, double[] b)
    {
        var sum = 0.0;
        for (var i = 0; i < Weights.Length; i++)
        {
            sum += a[i] * b[i] * Weights[i] * Weights[i];
        }

        return sum;
    }

    public double Length(double[] vector) => Math.Sqrt(Dot(vector, vector));

    public double Distance(double[] a, double[] b)
    {
        var sum = 0.0;
        for (var i = 0; i < Weights.Length; i++)
        {
            var gap = (a[i] - b[i]) * Weights[i];
            sum += gap * gap;
        }

        return Math.Sqrt(sum);
    }

    /// <summary>The point so far along the tangent.</summary>
    public double[] Ahead(double length)
    {
        var ahead = new double[Point.Length];
        for (var i = 0; i < ahead.Length; i++)
        {
            ahead[i] = Point[i] + (length * Tangent[i]);
        }

        return ahead;
    }

    /// <summary>The point part of the way to another node, on the cubic that has both their tangents.</summary>
    public double[] Towards(Node next, double share)
    {
        var (chord, rest) = (Distance(Point, next.Point), 1 - share);
        var blend = share * share * (3 - (2 * share));
        var (leaving, arriving) = (chord * share * rest * rest, chord * share * share * rest / Length(next.Tangent));
        var point = new double[Point.Length];
        for (var i = 0; i < point.Length; i++)
        {
            point[i] = Point[i] + (blend * (next.Point[i] - Point[i])) + (leaving * Tangent[i]) - (arriving * next.Tangent[i]);
        }

        return point;
    }
}
