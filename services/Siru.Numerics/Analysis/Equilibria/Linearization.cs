using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace Siru.Numerics.Analysis;

/// <summary>The eigenvalues at an equilibrium, and what they say of it.</summary>
internal static class Linearization
{
    public static Equilibrium Classify(RestFinder finder, double[] point, int dimension)
    {
        var delays = finder.Field.Setting.Calculus.HasDelays ? DelayRoots.At(finder.Field, point) : null;
        var values = !IsSmooth(finder, point) ? null : delays is null ? Resolved(finder, point) : delays.Rightmost();
        var setKind = dimension == 1 ? EquilibriumKind.Line : EquilibriumKind.Surface;
        if (values is null)
        {
            return new Equilibrium(point, [], dimension > 0 ? setKind : EquilibriumKind.Unknown, Stability.Unknown);
        }

        // Along a set nothing moves, nor from one total to another, so that many eigenvalues are zero and say nothing.
        var across = values.OrderBy(value => value.Magnitude).Skip(dimension + finder.Totals.Count)
            .OrderByDescending(value => value.Real).ToList();
        var sorted = across.Concat(Enumerable.Repeat(Complex.Zero, dimension))
            .OrderByDescending(value => value.Real).ThenByDescending(value => value.Imaginary).ToArray();

        // A delay equation has endless roots to the left, so only the leading one tells equilibria apart.
        var rates = across.ConvertAll(value => AsRate(finder, value));
        var equilibrium = new Equilibrium(
            point, sorted, dimension > 0 ? setKind : KindOf(delays is null ? rates : [.. rates.Take(1)]), StabilityOf(rates));
        if (delays is not null || point.Length > Jacobian.MaxStates)
        {
            return equilibrium;
        }

        var matrix = JacobianAt(finder.Field, point);
        var trace = values.Sum(value => value.Real);
        return equilibrium with
        {
            Jacobian = new Jacobian(
                [.. matrix.ToRowMajorArray().Select(entry => entry + 0.0)],
                Math.Abs(trace) > 1e-13 * values.Sum(value => Math.Abs(value.Real)) ? trace : 0,
                values.Aggregate(Complex.One, Complex.Multiply).Real + 0.0,
                finder.Field.Setting.Calculus.IsLinear),
            Eigenvectors = Eigenvectors.Of(matrix, sorted, finder.Region.Widths),
        };
    }

    /// <summary>A quick verdict for one of the many points along a curve of equilibria.</summary>
    public static Stability AcrossCurve(RestFinder finder, double[] point)
    {
        var jacobian = JacobianAt(finder.Field, point);
        if (!jacobian.ForAll(double.IsFinite))
        {
            return Stability.Unknown;
        }

        var values = Eigenvalues(jacobian);
        var least = 1e-10 * values.Max(value => value.Magnitude);
        return StabilityOf([.. values.OrderBy(value => value.Magnitude).Skip(1 + finder.Totals.Count)
            .Select(value => AsRate(finder, value)).Select(value => Math.Abs(value.Real) > least ? value : 0)]);
    }

    /// <summary>The eigenvalues of a matrix, after the balancing that MathNet leaves out (Parlett and Reinsch, 1969).</summary>
    public static Complex[] Eigenvalues(Matrix<double> matrix) => [.. Balanced(matrix).Evd(Symmetricity.Asymmetric).EigenValues];

    public static Stability StabilityOf(List<Complex> values) =>
        values.Exists(value => value.Real > 0) ? Stability.Unstable
        : values.Count > 0 && values.TrueForAll(value => value.Real < 0) ? Stability.Stable
        : Stability.Neutral;

    private static Matrix<double> Balanced(Matrix<double> matrix)
    {
        var a = matrix.ToArray();
        var n = matrix.RowCount;
        for (var (sweep, changed) = (0, true); changed && sweep < 20; sweep++)
        {
            changed = false;
            for (var i = 0; i < n; i++)
            {
                var (row, column) = (0.0, 0.0);
                for (var j = 0; j < n; j++)
                {
                    row += j == i ? 0 : Math.Abs(a[i, j]);
                    column += j == i ? 0 : Math.Abs(a[j, i]);
                }

                // A state that nothing depends on, or that depends on nothing, has its own eigenvalue whatever its couplings.
                var factor = row > 0 && column > 0 ? Math.ScaleB(1, (Math.ILogB(row) - Math.ILogB(column)) / 2) : 0;
                changed |= factor != 1 && row + column > 0;
                for (var j = 0; j < n && factor != 1; j++)
                {
                    if (j != i)
                    {
                        (a[i, j], a[j, i]) = factor == 0 ? (0, 0) : (a[i, j] / factor, a[j, i] * factor);
                    }
                }
            }
        }

        return DenseMatrix.OfArray(a);
    }

    // A map's field is f(x) - x, whose eigenvalues are the multipliers less 1.
    private static Complex AsRate(RestFinder finder, Complex value) =>
        finder.Field.Setting.Model.IsMap ? Multipliers.AsRate(1 + value) : value;

    private static EquilibriumKind KindOf(List<Complex> values)
    {
        var (grows, decays) = (values.Exists(value => value.Real > 0), values.Exists(value => value.Real < 0));
        var turns = values.Exists(value => value.Imaginary != 0);
        return (grows, decays) switch
        {
            _ when values.Count == 0 => EquilibriumKind.Degenerate,
            _ when values.TrueForAll(value => value is { Real: 0, Imaginary: not 0 }) => EquilibriumKind.Centre,
            _ when values.Exists(value => value.Real == 0) => EquilibriumKind.Degenerate,
            (true, true) => turns ? EquilibriumKind.SaddleFocus : EquilibriumKind.Saddle,
            (true, false) => turns ? EquilibriumKind.UnstableFocus : EquilibriumKind.UnstableNode,
            _ => turns ? EquilibriumKind.StableFocus : EquilibriumKind.StableNode,
        };
    }

    private static Matrix<double> JacobianAt(SteadyField field, double[] point) =>
        Matrix<double>.Build.DenseOfRowMajor(field.Size, field.Size, field.At(point).Jacobian.ToArray());

    // No fixed threshold tells a centre from a slow focus, or a double root from a stiff node. So the point and the matrix are
    // shaken by as much as rounding may have moved them, and a part that is smaller than its own trembling counts as zero.
    private static Complex[] Resolved(RestFinder finder, double[] point)
    {
        var (field, random) = (finder.Field, new Random(1));
        var jacobian = JacobianAt(field, point);
        var noise = point.Select((_, i) => Math.Abs(field.Rates[i]) + field.Noise(i)).ToArray();
        var values = Eigenvalues(jacobian);
        var errors = Array.ConvertAll(values, value => 1e-13 * value.Magnitude);
        for (var shake = 0; shake < 4; shake++)
        {
            var step = finder.StepFor(point, Array.ConvertAll(noise, size => Sign() * 4 * size));
            var shaken = JacobianAt(field, finder.Region.Move(point, step, Math.Min(1, 1e-4 / Vectors.Length(step))))
                .Map(entry => entry * (1 + (Sign() * 16 * SteadyField.Epsilon)));
            var others = shaken.ForAll(double.IsFinite) ? Eigenvalues(shaken) : values;
            errors = [.. values.Select((value, i) => Math.Max(errors[i], 2 * others.Min(other => (other - value).Magnitude)))];
        }

        return [.. values.Select((value, i) => new Complex(Above(value.Real, errors[i]), Above(value.Imaginary, errors[i])))];

        int Sign() => (2 * random.Next(2)) - 1;
        static double Above(double part, double error) => Math.Abs(part) > error ? part : 0;
    }

    // Across a kink, as of abs or max, the slopes differ by the same amount however closely one looks.
    private static bool IsSmooth(RestFinder finder, double[] point)
    {
        var here = JacobianAt(finder.Field, point);
        if (!here.ForAll(double.IsFinite))
        {
            return false;
        }

        var (wide, close) = (Jumps(64), Jumps(1));
        var least = Math.Max(1e-9, 1e-6 * here.Diagonal().AbsoluteMaximum());
        return close.MapIndexed((i, j, jump) => jump - Math.Max(0.9 * wide[i, j], 1e-3 * Math.Abs(here[i, j])))
            .ForAll(excess => !(excess > least));

        // The step is slanted, so that it crosses a kink along a diagonal too.
        Matrix<double> Jumps(double size)
        {
            var (field, region) = (finder.Field, finder.Region);
            double[] step = [.. point.Select((x, i) => (1 + (0.37 * i)) * (1e-14 + (1e-13 * Math.Abs(x) / region.Widths[i])))];
            var ahead = JacobianAt(field, region.Move(point, step, size));
            var behind = JacobianAt(field, region.Move(point, step, -size));

            // At the origin S I/N has a limit but no slope, though its slopes ahead and behind agree.
            return (ahead - behind).PointwiseAbs().PointwiseMaximum((ahead - here).PointwiseAbs());
        }
    }
}
