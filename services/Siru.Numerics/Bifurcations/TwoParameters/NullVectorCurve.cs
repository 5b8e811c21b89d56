using Siru.Numerics.Analysis;

namespace Siru.Numerics.Bifurcations;

/// <summary>A curve of bifurcations whose extra unknowns begin with one or two vectors of states, of any length.</summary>
internal abstract class NullVectorCurve(ContinuationProblem problem, int vectors, int numbers)
    : SteadyCurve(problem, (vectors * problem.Field.Size) + numbers)
{
    /// <summary>The guess that Newton's method started from, which fixes the vectors' length and phase.</summary>
    protected double[] Origin { get; private set; } = [];

    protected double[] Weights { get; private set; } = [];

    public double[] Vector(double[] point, int index = 0) => point[(2 + ((index + 1) * Size))..(2 + ((index + 2) * Size))];

    protected double[] Times(double[] matrix, double[] vector) =>
        [.. vector.Select((_, i) => Vectors.Dot(vector, matrix.AsSpan(i * Size, Size)))];

    /// <summary>The scalar product in the states' scales.</summary>
    protected double Dot(double[] a, double[] b) => a.Select((part, i) => part * b[i] * Weights[i] * Weights[i]).Sum();

    /// <summary>How far one of a point's vectors has moved from the guess's, along a direction.</summary>
    protected double Moved(double[] point, int index, double[] direction) =>
        Dot(direction, Vector(point, index)) - Dot(direction, Vector(Origin, index));

    protected override void Prepare(double[] guess, Node anchor) => (Origin, Weights) = (guess, anchor.Weights);

    protected override double ScaleOfExtra(double[] point, int unknown)
    {
        var length = Math.Sqrt(Enumerable.Range(0, vectors * Size).Sum(k => Math.Pow(point[Size + 2 + k] / Scale(k), 2)));
        return 3 * length * Scale(unknown - Size - 2);

        double Scale(int k) => Problem.Domain.Scale(k % Size, point[k % Size]);
    }
}
