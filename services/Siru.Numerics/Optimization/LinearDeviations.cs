using System.Numerics;

namespace Siru.Numerics.Optimization;

/// <summary>
/// The step d that minimises mean|r + J d|/mean|r| + damping |d|²/2 inside the unit cube, by iteratively reweighted least
/// squares. It runs thousands of times a fit on a handful of unknowns, where a library matrix costs more than the arithmetic.
/// Squared deviations are the case of equal weights.
/// </summary>
internal sealed class LinearDeviations(int dimension, int count, bool squared)
{
    private const int Reweightings = 5;

    // Residuals below this share of the mean weigh as if they were that large, which keeps the weights finite.
    private const double Smoothing = 0.01;

    private readonly double[] _slopes = new double[dimension * count];
    private readonly double[] _predicted = new double[count];
    private readonly double[] _weights = new double[count];

    /// <summary>A column of J.</summary>
    public Span<double> Slopes(int edge) => _slopes.AsSpan(edge * count, count);

    public double[] Step(double[] point, double[] residuals, double cost, double damping)
    {
        var step = new double[dimension];
        var normal = new double[dimension * dimension];
        var gradient = new double[dimension];
        for (var round = 0; round < (squared ? 1 : Reweightings); round++)
        {
            residuals.CopyTo(_predicted, 0);
            for (var edge = 0; edge < dimension; edge++)
            {
                AddMultiple(_predicted, step[edge], Slopes(edge));
            }

            for (var i = 0; i < count; i++)
            {
                _weights[i] = 1 / ((squared ? cost : Math.Max(Math.Abs(_predicted[i]), Smoothing * cost)) * cost * count);
            }

            for (var row = 0; row < dimension; row++)
            {
                gradient[row] = WeightedDot(Slopes(row), residuals);
                for (var column = 0; column <= row; column++)
                {
                    var product = WeightedDot(Slopes(row), Slopes(column));
                    normal[row * dimension + column] = normal[column * dimension + row] = product;
                }

                normal[row * dimension + row] += damping;
            }

            SolveInCube(normal, gradient, point, step);
        }

        return [.. point.Zip(step, (x, d) => double.IsFinite(d) ? Math.Clamp(x + d, 0, 1) : x)];
    }

    // Solves normal * step = -gradient. The unknown that first leaves the cube is held on that face, and the rest solved again.
    private void SolveInCube(double[] normal, double[] gradient, double[] point, double[] step)
    {
        Span<bool> held = stackalloc bool[dimension];
        Span<double> matrix = stackalloc double[normal.Length];
        Span<double> solution = stackalloc double[dimension];
        while (true)
        {
            normal.CopyTo(matrix);
            for (var row = 0; row < dimension; row++)
            {
                solution[row] = held[row] ? step[row] : -gradient[row];
                if (held[row])
                {
                    matrix.Slice(row * dimension, dimension).Clear();
                    matrix[row * dimension + row] = 1;
                }
            }

            Eliminate(matrix, solution);
            solution.CopyTo(step);
            var (first, reach) = (-1, 1.0);
            for (var edge = 0; edge < dimension; edge++)
            {
                var room = step[edge] < 0 ? point[edge] : 1 - point[edge];
                if (!held[edge] && room < reach * Math.Abs(step[edge]))
                {
                    (first, reach) = (edge, room / Math.Abs(step[edge]));
                }
            }

            if (first < 0)
            {
                return;
            }

            held[first] = true;
            step[first] = step[first] < 0 ? -point[first] : 1 - point[first];
        }
    }

    // Gauss–Jordan elimination. The rows that are not held form a positive definite block, so no pivoting is needed.
    private void Eliminate(Span<double> matrix, Span<double> right)
    {
        for (var pivot = 0; pivot < dimension; pivot++)
        {
            for (var row = 0; row < dimension; row++)
            {
                var factor = row == pivot ? 0 : matrix[row * dimension + pivot] / matrix[pivot * dimension + pivot];
                for (var column = pivot; column < dimension; column++)
                {
                    matrix[row * dimension + column] -= factor * matrix[pivot * dimension + column];
                }

                right[row] -= factor * right[pivot];
            }
        }

        for (var row = 0; row < dimension; row++)
        {
            right[row] /= matrix[row * dimension + row];
        }
    }

    private double WeightedDot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var (sums, i) = (Vector<double>.Zero, 0);
        for (; i + Vector<double>.Count <= count; i += Vector<double>.Count)
        {
            sums += new Vector<double>(a[i..]) * new Vector<double>(b[i..]) * new Vector<double>(_weights, i);
        }

        var sum = Vector.Sum(sums);
        for (; i < count; i++)
        {
            sum += a[i] * b[i] * _weights[i];
        }

        return sum;
    }

    private static void AddMultiple(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        for (var i = 0; i < target.Length; i++)
        {
            target[i] += factor * source[i];
        }
    }
}
