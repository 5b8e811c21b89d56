using System.Numerics;

namespace Siru.Numerics.Bifurcations;

/// <summary>A curve of equilibria. Its unknowns are the states, the two parameters, and whatever else defines it.</summary>
internal abstract class SteadyCurve(ContinuationProblem problem, int extra) : Curve
{
    private readonly SmallLU _matrix = new(problem.Field.Size + 2 + extra);
    private readonly double[] _residual = new double[problem.Field.Size + 2 + extra];
    private double[] _weights = [];

    public ContinuationProblem Problem => problem;

    protected ParametricField Field => problem.Field;

    protected int Size { get; } = problem.Field.Size;

    protected override double Tolerance => 1e-9;

    protected override int Orientation => _matrix.Sign;

    public override double[] WeightsAt(double[] point)
    {
        // The states count by their mean, or a finely divided model would take many more steps for the same picture.
        var (weights, share) = (new double[point.Length], Math.Sqrt(Math.Min(1, 3.0 / Size)));
        for (var i = 0; i < weights.Length; i++)
        {
            weights[i] = (i < Size ? share : 1)
                / (i < Size + 2 ? problem.Domain.Scale(i, point[i]) : ScaleOfExtra(point, i));
        }

        return weights;
    }

    /// <summary>
    /// The point of the curve near a guess at which one unknown is as guessed, heading the way in which that grows.
    /// </summary>
    public Node? Hold(double[] guess, int unknown)
    {
        var direction = new double[guess.Length];
        direction[unknown] = 1;
        return Correct(guess, Guess(guess, direction));
    }

    /// <summary>The tangent of the equations' level curve through a point, which need not solve them.</summary>
    public Node? TangentAt(double[] point, Node anchor)
    {
        Prepare(point, anchor);
        return Factor(point, anchor) ? Guess(point, Solve(forTangent: true)) with { Orientation = Orientation } : null;
    }

    protected virtual double ScaleOfExtra(double[] point, int unknown) => 1;

    protected abstract void Residual(double[] point, Span<double> residual);

    /// <summary>
    /// The residual, and its slopes row by row. Differences will do: they steer Newton's method, but do not move what it finds.
    /// </summary>
    protected virtual void Linearize(double[] point, double[] weights, Span<double> residual, Span<double> slopes)
    {
        var (moved, nearby) = (point.ToArray(), new double[residual.Length]);
        Residual(point, residual);
        for (var j = 0; j < point.Length; j++)
        {
            moved[j] += 3e-8 / weights[j];
            Residual(moved, nearby);
            for (var i = 0; i < residual.Length; i++)
            {
                slopes[(i * point.Length) + j] = (nearby[i] - residual[i]) / (moved[j] - point[j]);
            }

            moved[j] = point[j];
        }
    }

    protected override bool Factor(double[] point, Node anchor)
    {
        var last = point.Length - 1;
        _weights = anchor.Weights;
        Linearize(point, _weights, _residual.AsSpan(0, last), _matrix.Entries);
        for (var i = 0; i <= last; i++)
        {
            var row = _matrix.Row(i);
            for (var j = 0; j <= last; j++)
            {
                row[j] = i < last ? row[j] / _weights[j] : anchor.Slope(j);
            }
        }

        Field.Spend(500 + (last * last * last / 3.0));
        return _matrix.Factor();
    }

    protected override double[] Solve(bool forTangent)
    {
        var vector = forTangent ? new double[_residual.Length] : [.. _residual];
        vector[^1] = forTangent ? -1 : 0;
        _matrix.Solve(vector);
        for (var i = 0; i < vector.Length; i++)
        {
            vector[i] /= -_weights[i];
        }

        return vector;
    }

    protected override Complex[]? SpectrumAt(double[] point) => Spectrum.At(Field, point);
}
