namespace Siru.Numerics.Bifurcations;

/// <summary>
/// How large the states get, in whatever units they have. One that is zero at every known equilibrium, as the infected may be,
/// has the size at which it begins to matter in the equations.
/// </summary>
internal sealed class NaturalSizes(ParametricField field)
{
    private const int Decades = 30;

    private readonly int _n = field.Size;

    /// <summary>A typical size for each state, or 0 where nothing gives one.</summary>
    /// <param name="equilibria">Those that are known.</param>
    /// <param name="values">Values of the two parameters, for want of any.</param>
    public double[] Of(IReadOnlyList<double[]> equilibria, IReadOnlyList<double[]> values)
    {
        var slopes = equilibria.Select(point => field.At(point).ToArray()).ToList();
        double[] sizes = [.. Enumerable.Range(0, _n).Select(state => Median(equilibria
            .Where((point, k) => point[state] != 0 && IsMoreThanNoise(point, slopes[k], state)).Select(point => point[state])))];
        if (!sizes.Contains(0))
        {
            return sizes;
        }

        // The middle one of three, since a slope is small by chance near a bifurcation.
        var points = equilibria.Count > 0 ? equilibria : [.. values.Select(double[] (each) => [.. new double[_n], .. each])];
        var guesses = Enumerable.Range(1, 3)
            .Select(k => Completed(sizes, points[points.Count * k / 4], isAtRest: equilibria.Count > 0)).ToList();
        return [.. sizes.Select((_, i) => Median(guesses.Select(guess => guess[i]).Where(size => size > 0)))];
    }

    private static double Median(IEnumerable<double> values) =>
        values.Select(Math.Abs).Order().ToList() is [_, ..] all ? all[all.Count / 2] : 0;

    // Whether some rate would not be at rest without the state.
    private bool IsMoreThanNoise(double[] point, double[] slopes, int state) => Enumerable.Range(0, _n).Any(i =>
    {
        var row = _n + (i * field.Stride);
        var terms = Enumerable.Range(0, _n).Sum(j => Math.Abs(slopes[row + j] * point[j]));
        return !(Math.Abs(slopes[row + state] * point[state]) <= (1e-10 * terms) + (100 * Math.Abs(slopes[i])));
    });

    private double[] Completed(double[] known, double[] point, bool isAtRest)
    {
        // A term that cancels to rounding is told by how it changes when the states move in their last digits.
        var terms = Terms(point, isAtRest);
        var shaken = Terms([.. point.Select((value, i) => i < _n ? value * (1 + (1e-9 * (2 + Math.Sin(i)))) : value)], isAtRest);
        int[] firm = [.. Enumerable.Range(0, terms.Length).Where(k => Math.Abs(shaken[k] - terms[k]) < 0.1 * Math.Abs(terms[k]))];
        double[] sizes = [.. known.Select((size, state) => size > 0 ? size : WhereItMatters(state))];
        var pace = Spectrum.Of(terms[..(_n * _n)], _n)?.Max(value => value.Magnitude) ?? 0;
        for (var left = -1; pace > 0 && left != sizes.Count(size => size == 0);)
        {
            left = sizes.Count(size => size == 0);
            sizes = [.. sizes.Select((size, state) => size > 0 ? size : ByCoupling(terms, sizes, state, pace))];
        }

        return sizes;

        // The least power of ten that changes a term by half. A change from the very first is a kink, which has no size.
        double WhereItMatters(int state)
        {
            var moved = point.ToArray();
            for (var power = -Decades; power <= Decades; power++)
            {
                moved[state] = Math.Pow(10, power);
                var there = Terms(moved, isAtRest);
                if (Array.Exists(firm, k => Math.Abs(there[k] - terms[k]) > 0.5 * Math.Abs(terms[k])))
                {
                    return power > -Decades ? moved[state] : 0;
                }
            }

            return 0;
        }
    }

    // A state that enters linearly gets as large as the others drive it, but no larger than would swamp them.
    private double ByCoupling(double[] jacobian, double[] sizes, int state, double pace)
    {
        var (driven, swamping) = (0.0, double.PositiveInfinity);
        var decay = Math.Abs(jacobian[(state * _n) + state]) is var own && own > 1e-12 * pace ? own : pace;
        for (var other = 0; other < _n; other++)
        {
            if (sizes[other] > 0)
            {
                driven = Math.Max(driven, Math.Abs(jacobian[(state * _n) + other]) * sizes[other] / decay);
                swamping = Math.Min(swamping, pace * sizes[other] / Math.Abs(jacobian[(other * _n) + state]));
            }
        }

        return (driven > 0 ? Math.Min(driven, swamping) : swamping) is < 1e100 and var size ? size : 0;
    }

    // The Jacobian; each state's feedback through one other, in which slopes that were zero show; and the rates, unless at rest.
    private double[] Terms(double[] point, bool isAtRest)
    {
        var (jacobian, loops) = (field.Jacobian(point), new double[_n]);
        for (var k = 0; k < jacobian.Length; k++)
        {
            loops[k / _n] += jacobian[k] * jacobian[(k % _n * _n) + (k / _n)];
        }

        field.Spend(10.0 * _n * _n);
        return [.. jacobian, .. loops, .. isAtRest ? [] : field.At(point)[.._n]];
    }
}
