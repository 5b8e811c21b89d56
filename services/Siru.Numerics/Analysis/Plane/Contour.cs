using MathNet.Numerics.RootFinding;

namespace Siru.Numerics.Analysis;

/// <summary>
/// The zero lines of a function by marching squares. Each crossing is refined on the function itself and then looked at closely,
/// since the sign also changes across a pole or a jump.
/// </summary>
/// <param name="xs">The grid's columns.</param>
/// <param name="ys">The grid's rows.</param>
/// <param name="values">The function on the grid, row by row.</param>
/// <param name="function">The function.</param>
/// <param name="witness">A second function that must vanish too: the whole rate, of which the first is a factor.</param>
internal sealed class Contour(
    double[] xs, double[] ys, double[] values, Func<double, double, double> function, Func<double, double, double> witness)
{
    // By edge: twice the index of its lower corner, plus one if it runs upward.
    private readonly Dictionary<int, Crossing?> _crossings = [];

    /// <summary>The lines, each as x, y, x, y, ...</summary>
    public List<double[]> Trace(CancellationToken cancellation)
    {
        for (var j = 0; j + 1 < ys.Length; j++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (var i = 0; i + 1 < xs.Length; i++)
            {
                var corner = (j * xs.Length) + i;
                var below = values[corner] < 0;
                if (below != values[corner + 1] < 0 || below != values[corner + xs.Length] < 0
                    || below != values[corner + xs.Length + 1] < 0)
                {
                    Join(i, j);
                }
            }
        }

        // Open lines must be walked from an end; what is left then are loops.
        var crossings = _crossings.Values.OfType<Crossing>().OrderBy(crossing => crossing.Neighbours.Count).ToList();
        return [.. crossings.Where(crossing => crossing.Neighbours.Count > 0).Select(Walk)];
    }

    private static double[] Walk(Crossing here)
    {
        List<double> points = [here.X, here.Y];
        while (here.Neighbours is [var next, ..])
        {
            here.Neighbours.Remove(next);
            next.Neighbours.Remove(here);
            points.AddRange(next.X, next.Y);
            here = next;
        }

        return [.. points];
    }

    private void Join(int i, int j)
    {
        var corner = (j * xs.Length) + i;
        Crossing?[] sides = [On(2 * corner), On((2 * (corner + 1)) + 1), On(2 * (corner + xs.Length)), On((2 * corner) + 1)];
        var found = sides.OfType<Crossing>().ToList();
        if (found.Count == 4 && function((xs[i] + xs[i + 1]) / 2, (ys[j] + ys[j + 1]) / 2) < 0 != values[corner] < 0)
        {
            // The centre is cut off from the first corner, so the bottom goes with the left side.
            found = [found[0], found[3], found[1], found[2]];
        }

        for (var k = 0; k + 1 < found.Count && found.Count != 3; k += 2)
        {
            found[k].Neighbours.Add(found[k + 1]);
            found[k + 1].Neighbours.Add(found[k]);
        }
    }

    private Crossing? On(int edge) => _crossings.TryGetValue(edge, out var known) ? known : _crossings[edge] = Find(edge);

    private Crossing? Find(int edge)
    {
        var (corner, up) = Math.DivRem(edge, 2);
        var (j, i) = Math.DivRem(corner, xs.Length);
        var (first, last) = (values[corner], values[corner + (up == 1 ? xs.Length : 1)]);
        var (dx, dy) = up == 1 ? (0, ys[j + 1] - ys[j]) : (xs[i + 1] - xs[i], 0.0);
        if (first < 0 == last < 0 || !double.IsFinite(first - last) || !TryRoot(s => Along(function, s), out var root))
        {
            return null;
        }

        return Vanishes(function) && Vanishes(witness) ? new Crossing(xs[i] + (root * dx), ys[j] + (root * dy)) : null;

        double Along(Func<double, double, double> f, double s) => f(xs[i] + (s * dx), ys[j] + (s * dy));

        // Towards a true zero the values shrink; towards a jump they stay, and towards a pole they grow.
        bool Vanishes(Func<double, double, double> f) => Around(f, 1e-9) <= 0.01 * Around(f, 0.5);

        // One side may be outside the function's domain.
        double Around(Func<double, double, double> f, double offset) =>
            double.MaxNumber(Math.Abs(Along(f, root - offset)), Math.Abs(Along(f, root + offset)));
    }

    private static bool TryRoot(Func<double, double> function, out double root)
    {
        try
        {
            return Brent.TryFindRoot(function, 0, 1, 1e-12, 100, out root) || root is >= 0 and <= 1;
        }
        catch (ArithmeticException)
        {
            // Brent's method takes the sign of every value, and the edge crosses a hole in the function's domain.
            root = double.NaN;
            return false;
        }
    }

    private sealed class Crossing(double x, double y)
    {
        public double X => x;

        public double Y => y;

        public List<Crossing> Neighbours { get; } = [];
    }
}
