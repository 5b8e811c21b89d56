using System.Numerics;
using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

/// <summary>
/// The solutions of a system with one equation fewer than unknowns, followed by pseudo-arclength continuation (Keller, 1977).
/// </summary>
internal abstract class Curve
{
    private const int MaxIterations = 9;

    /// <summary>The Newton step below which a point counts as found. What error remains is about its square.</summary>
    protected abstract double Tolerance { get; }

    /// <summary>The sign of the determinant that was last factored, for curves that keep it.</summary>
    protected virtual int Orientation => 1;

    public abstract double[] WeightsAt(double[] point);

    /// <summary>A guess as a node, with its direction scaled to length one.</summary>
    public Node Guess(double[] point, double[] direction)
    {
        var node = new Node(point, [.. direction], WeightsAt(point));
        Vectors.Divide(node.Tangent, node.Length(direction));
        return node;
    }

    /// <summary>Where the curve meets the plane through a guess that is normal to a node's tangent; null if not found.</summary>
    public Node? Correct(double[] guess, Node anchor)
    {
        var (point, previous) = (guess.ToArray(), double.PositiveInfinity);
        Prepare(guess, anchor);
        for (var iteration = 1; iteration <= MaxIterations && Factor(point, anchor); iteration++)
        {
            var step = Solve(forTangent: false);
            var size = anchor.Length(step);
            Vectors.AddMultiple(point, 1, step);

            // An ill-conditioned system stalls at its rounding noise.
            if (size < Tolerance || (size < 30 * Tolerance && size > previous / 2))
            {
                var node = Guess(point, Solve(forTangent: true));
                return !double.IsFinite(node.Length(node.Tangent)) ? null : node with
                {
                    Orientation = Orientation,
                    Iterations = iteration,
                    Jitter = size < Tolerance ? 0 : size,
                    Spectrum = SpectrumAt(point),
                };
            }

            if (!(size < (iteration < 3 ? 2 * previous : previous)) || size > 10)
            {
                break;
            }

            previous = size;
        }

        return null;
    }

    /// <summary>
    /// The node between two at which a test, whose sign differs at them, is zero; or the nearest that was reached.
    /// </summary>
    public Node Locate(Node from, Node to, Func<Node, double> test)
    {
        var (before, after) = (test(from), test(to));
        var (best, least) = Math.Abs(before) < Math.Abs(after) ? (from, Math.Abs(before)) : (to, Math.Abs(after));
        var (anchor, enough, side) = (from, 1e-3 * Tolerance * Math.Abs(before - after), 0);
        for (var i = 0; i < 60 && before * after < 0 && least > enough && Bracket() > Tolerance / 100; i++)
        {
            // The Illinois rule, with a halving now and then for a test that is more like a jump.
            var share = i % 5 == 4 ? 0.5 : before / (before - after);
            var guess = from.Towards(to, share);
            if (Correct(guess, anchor) is not { } node || test(node) is var value && double.IsNaN(value))
            {
                return i % 5 == 4 ? best : from.MovedTo(guess, spectrum: null);
            }

            (best, least) = Math.Abs(value) < least ? (node, Math.Abs(value)) : (best, least);
            (from, before, to, after, side) = value * before > 0
                ? (node, value, to, side > 0 ? after / 2 : after, 1)
                : (from, side < 0 ? before / 2 : before, node, value, -1);
        }

        return best;

        double Bracket() => anchor.Distance(from.Point, to.Point);
    }

    /// <summary>Fixes whatever the equations take from the guess, such as a phase or a normalisation.</summary>
    protected virtual void Prepare(double[] guess, Node anchor)
    {
    }

    /// <summary>Linearises the equations, with the anchor's plane as the last. False if that is singular or undefined.</summary>
    protected abstract bool Factor(double[] point, Node anchor);

    /// <summary>Newton's step, or else the direction along which all but the last equation stay as they are.</summary>
    protected abstract double[] Solve(bool forTangent);

    /// <summary>The spectrum at the point that was just found.</summary>
    protected abstract Complex[]? SpectrumAt(double[] point);
}
