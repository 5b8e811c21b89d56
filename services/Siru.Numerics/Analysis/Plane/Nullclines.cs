using Siru.Modeling;

namespace Siru.Numerics.Analysis;

/// <summary>The lines on which one state of a plane stands still.</summary>
internal sealed class Nullclines
{
    private readonly SteadyField _field;
    private readonly BoundFormula _formula;
    private readonly double[] _results;

    /// <param name="field">The plane.</param>
    /// <param name="axis">0 for the state that goes across, 1 for the one that goes up.</param>
    /// <param name="window">What is shown.</param>
    /// <param name="cells">The cells along each side.</param>
    /// <param name="cancellation">Stops the work.</param>
    public Nullclines(SteadyField field, int axis, Region window, int cells, CancellationToken cancellation)
    {
        var (setting, state) = (field.Setting, field.States[axis]);
        var factored = setting.Calculus.Derive(state, graph =>
        {
            var rate = setting.Calculus.SteadyRates(graph)[state];
            var factors = Factors.Of(graph, rate);
            return new Factored(new Formula(setting.Model, [rate, .. factors]), factors.Count);
        });
        (_field, _formula, _results) = (
            field, factored.Formula.Bind(setting.Inputs, setting.Start), new double[1 + factored.Count]);
        var (xs, ys) = (Grid(window.Sides[0], cells, 0.4142), Grid(window.Sides[1], cells, 0.7321));
        var grids = Array.ConvertAll(_results, _ => new double[xs.Length * ys.Length]);
        for (var j = 0; j < ys.Length; j++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (var i = 0; i < xs.Length; i++)
            {
                At(xs[i], ys[j]);
                for (var k = 0; k < grids.Length; k++)
                {
                    grids[k][(j * xs.Length) + i] = _results[k];
                }
            }
        }

        IsEverywhere = Array.TrueForAll(grids[0], rate => rate == 0);
        Lines = IsEverywhere ? [] : [.. Enumerable.Range(1, factored.Count).SelectMany(k =>
            new Contour(xs, ys, grids[k], (x, y) => At(x, y)[k], (x, y) => At(x, y)[0]).Trace(cancellation))];
    }

    /// <summary>Whether the state stands still in the whole window, so that there is no line to draw.</summary>
    public bool IsEverywhere { get; }

    public List<double[]> Lines { get; }

    // The grid overhangs the window by an odd share of a cell, so that a nullcline on an axis or on the frame lies between nodes.
    private static double[] Grid(Interval side, int cells, double overhang) =>
        [.. Enumerable.Range(0, cells + 2).Select(i => side.Low + ((i - overhang) * (side.High - side.Low) / cells))];

    private double[] At(double x, double y)
    {
        _formula.Evaluate(_field.Time, _field.WholeState([x, y]), _results);
        return _results;
    }

    /// <summary>A formula for a rate and then its factors.</summary>
    private sealed record Factored(Formula Formula, int Count);
}
