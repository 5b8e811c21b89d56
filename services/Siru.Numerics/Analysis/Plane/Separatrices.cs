using Siru.Modeling.Expressions;

namespace Siru.Numerics.Analysis;

/// <summary>
/// The orbits into and out of a plane's saddles. Time is rescaled so that an orbit crosses the window in about one unit, wherever
/// it is not near an equilibrium: evenly spaced samples then make a smooth line, however the true speed varies.
/// </summary>
internal sealed class Separatrices(
    SteadyField field, Region window, IReadOnlyList<Equilibrium> equilibria, CancellationToken cancellation)
{
    // All in widths of the window.
    private const double Nudge = 1e-5;
    private const double Spacing = 0.004;
    private const double Arrived = 1e-3;
    private const double MaxLength = 16;

    private readonly DerivedSystem _system = field.Setting.Calculus.Derive(
        (nameof(Separatrices), field.States[0], field.States[1]), graph => Compile(field, graph));

    /// <summary>The two branches of a saddle's unstable manifold, or of its stable one, each from the saddle outward.</summary>
    public IEnumerable<double[]> Of(Equilibrium saddle, bool unstable)
    {
        var rate = saddle.Eigenvalues[unstable ? 0 : 1].Real;
        var j = field.At(saddle.State).Jacobian.ToArray();
        var ratio = window.Widths[1] / window.Widths[0];

        // Either row of J - λ gives the eigenvector; the longer one gives it more exactly.
        double[][] candidates = [[j[1] * ratio, rate - j[0]], [rate - j[3], j[2] / ratio]];
        var direction = candidates.MaxBy(candidate => Vectors.Length(candidate))!;
        Vectors.Divide(direction, Vectors.Length(direction));
        return new[] { Nudge, -Nudge }.Select(nudge => Trace(saddle, window.Move(saddle.State, direction, nudge), rate));
    }

    private static DerivedSystem Compile(SteadyField field, ExprGraph g)
    {
        var (time, width, height, crawl, sign) = (g.Symbol(0), g.Symbol(1), g.Symbol(2), g.Symbol(3), g.Symbol(4));
        var rates = DerivedSystem.Restricted(field.Setting.Calculus, g, field.States, g.Initial, time);
        var (u, v) = (g.Divide(rates[0], width), g.Divide(rates[1], height));
        var speed = g.Apply(Op.Sqrt, g.Add(g.Add(g.Multiply(u, u), g.Multiply(v, v)), g.Multiply(crawl, crawl)));
        return new DerivedSystem(
            field.Setting.Model, g, [.. rates.Select(rate => g.Divide(g.Multiply(sign, rate), speed))], symbols: 5);
    }

    private double[] Trace(Equilibrium saddle, double[] start, double rate)
    {
        var options = new SolverOptions { RelativeTolerance = 1e-8, AbsoluteTolerance = 1e-9 * window.Widths.Min() };
        double[] values = [.. field.Setting.Values, field.Time, .. window.Widths, 0.01 * rate, Math.Sign(rate), .. start];
        var run = _system.Start(values, 0, 4 * MaxLength, Spacing, options);
        var points = new List<double>(saddle.State);
        var (last, length) = (saddle.State, 0.0);
        foreach (var row in run.Rows(maxSteps: 10_000, cancellation))
        {
            var point = row.AsSpan(1);
            var stride = window.Distance(last, point);
            if (stride > Spacing / 4)
            {
                points.AddRange(last = [.. point]);
                length += stride;
            }

            if (length > MaxLength || !window.Contains(point, margin: 1))
            {
                break;
            }

            if (length > 4 * Arrived && Reached(point) is { } end)
            {
                points.AddRange(end);
                break;
            }
        }

        return [.. points];
    }

    private double[]? Reached(ReadOnlySpan<double> point)
    {
        foreach (var equilibrium in equilibria)
        {
            if (window.Distance(equilibrium.State, point) < Arrived)
            {
                return equilibrium.State;
            }
        }

        return null;
    }
}
