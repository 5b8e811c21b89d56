using System.Numerics;
using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

/// <summary>
/// The Hopf points, with the square of their frequency as the last unknown. Without delays they solve f = 0 and
/// (J² + ω²)v = 0, which stays regular where ω² passes zero, at a Bogdanov–Takens point. With delays the characteristic matrix
/// takes v + iw to zero.
/// </summary>
/// <param name="problem">The problem.</param>
/// <param name="frequency">The frequency at the start.</param>
internal sealed class HopfCurve(ContinuationProblem problem, double frequency)
    : NullVectorCurve(problem, vectors: problem.Field.Calculus.HasDelays ? 2 : 1, numbers: 1)
{
    private double[] _turned = [];

    public bool HasDelays => Field.Calculus.HasDelays;

    /// <summary>Whether the frequency has all but vanished.</summary>
    public bool IsStill(Node node) => node.Point[^1] < 1e-6 * frequency * frequency;

    public Node? Start(Node hopf, int held)
    {
        var wave = new HopfNormalForm(Problem, hopf.Point, frequency).Eigenvector;
        var imaginary = HasDelays ? wave.Select(part => part.Imaginary) : [];
        return Hold([.. hopf.Point, .. wave.Select(part => part.Real), .. imaginary, frequency * frequency], held);
    }

    protected override double ScaleOfExtra(double[] point, int unknown) => unknown < point.Length - 1
        ? base.ScaleOfExtra(point, unknown)
        : 4 * (Math.Abs(point[^1]) + ((HasDelays ? 0 : 0.1) * frequency * frequency));

    protected override void Prepare(double[] guess, Node anchor)
    {
        base.Prepare(guess, anchor);
        var vector = Vector(guess);
        _turned = Times(Field.Jacobian(guess), vector);
        Vectors.AddMultiple(_turned, -Dot(_turned, vector) / Dot(vector, vector), vector);
    }

    protected override void Residual(double[] point, Span<double> residual)
    {
        Field.At(point)[..Size].CopyTo(residual);
        double[] jacobian = Field.Jacobian(point), real = Vector(point);
        if (!HasDelays)
        {
            Times(jacobian, Times(jacobian, real)).CopyTo(residual[Size..]);
            Vectors.AddMultiple(residual.Slice(Size, Size), point[^1], real);
            (residual[^2], residual[^1]) = (Moved(point, 0, Vector(Origin)), Moved(point, 0, _turned));
            return;
        }

        var (imaginary, root, terms) = (Vector(point, 1), new Complex(0, Math.Sqrt(point[^1])), Field.DelayTerms(point));
        Complex[] wave = [.. real.Zip(imaginary, (re, im) => new Complex(re, im))];
        foreach (var (i, (re, im)) in Times(jacobian, real).Zip(Times(jacobian, imaginary)).Index())
        {
            var value = terms.Aggregate(
                (root * wave[i]) - new Complex(re, im),
                (sum, term) => sum + (term.Slopes[i] * wave[term.State] * (1 - Complex.Exp(-root * term.Lag))));
            (residual[Size + i], residual[(2 * Size) + i]) = (value.Real, value.Imaginary);
        }

        residual[^2] = Moved(point, 0, Vector(Origin)) + Moved(point, 1, Vector(Origin, 1));
        residual[^1] = Moved(point, 1, Vector(Origin)) - Moved(point, 0, Vector(Origin, 1));
    }
}
