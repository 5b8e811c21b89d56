namespace Siru.Modeling.Expressions;

public enum Interpolation
{
    Linear,

    /// <summary>Each value holds from its own corner up to the next.</summary>
    Steps,

    /// <summary>Cubics with a continuous slope, which never leave the range of their two corners.</summary>
    Smooth,
}

/// <summary>A function that is given by its corners, and is level beyond the first and the last.</summary>
public sealed class Table
{
    private readonly Column _corners;
    private readonly Column _origins;
    private readonly Column[] _coefficients;

    /// <param name="name">For messages.</param>
    /// <param name="x">The corners: at least one, finite and strictly rising.</param>
    /// <param name="y">The value at each.</param>
    /// <param name="interpolation">What lies between them.</param>
    public Table(string name, IReadOnlyList<double> x, IReadOnlyList<double> y, Interpolation interpolation)
    {
        var widths = x.Zip(x.Skip(1), (from, to) => to - from).ToArray();
        var chords = widths.Select((width, k) => (y[k + 1] - y[k]) / width).ToArray();
        (_corners, _origins) = (new Column(name, [.. x]), new Column(name, [x[0], .. x]));
        var levels = new Column(name, [y[0], .. y]);
        if (interpolation == Interpolation.Smooth && chords.Length > 1)
        {
            var slopes = Slopes(widths, chords);
            _coefficients =
            [
                levels,
                Between(k => slopes[k]),
                Between(k => ((3 * chords[k]) - (2 * slopes[k]) - slopes[k + 1]) / widths[k]),
                Between(k => (slopes[k] + slopes[k + 1] - (2 * chords[k])) / (widths[k] * widths[k])),
            ];
        }
        else
        {
            _coefficients = interpolation == Interpolation.Steps ? [levels] : [levels, Between(k => chords[k])];
        }

        Column Between(Func<int, double> coefficient) =>
            new(name, [0, .. Enumerable.Range(0, chords.Length).Select(coefficient), 0]);
    }

    /// <summary>The value at x: a polynomial, whose coefficients are looked up by the piece that x lies in.</summary>
    public Expr At(ExprGraph graph, Expr x)
    {
        var piece = graph.Apply(Op.Piece, graph.Column(_corners), x);
        var past = graph.Subtract(x, Entry(_origins));
        return _coefficients.Reverse().Select(Entry).Aggregate((higher, next) => graph.Add(next, graph.Multiply(past, higher)));

        Expr Entry(Column column) => graph.Apply(Op.Entry, graph.Column(column), piece);
    }

    /// <summary>The table's name and its argument, for an expression that <see cref="At"/> has made.</summary>
    public static (string Name, Expr Argument)? Written(Expr value)
    {
        var isPolynomial = value.Op == Op.Add && value.Args.Any(term => term.Op == Op.Multiply
            && term.Args.Any(factor => factor is { Op: Op.Subtract, Args: [_, { Op: Op.Entry }] }));
        return (isPolynomial ? value.Args.FirstOrDefault(term => term.Op == Op.Entry) : value)
            is { Op: Op.Entry, Args: [{ Column: { } column }, { Op: Op.Piece, Args: [_, var x] }] }
            ? (column.Name, x)
            : null;
    }

    // Fritsch and Butland's weighted harmonic mean inside, and a three-point rule that keeps the shape at the ends.
    private static double[] Slopes(double[] widths, double[] chords)
    {
        return [End(0, 1), .. Enumerable.Range(1, chords.Length - 1).Select(Inside), End(^1, ^2)];

        double Inside(int k)
        {
            var (before, after) = (widths[k - 1] + (2 * widths[k]), (2 * widths[k - 1]) + widths[k]);
            return chords[k - 1] * chords[k] > 0 ? (before + after) / ((before / chords[k - 1]) + (after / chords[k])) : 0;
        }

        double End(Index outer, Index inner)
        {
            var slope = chords[outer] + ((chords[outer] - chords[inner]) * widths[outer] / (widths[outer] + widths[inner]));
            return slope * chords[outer] <= 0 ? 0 : Math.Abs(slope) > 3 * Math.Abs(chords[outer]) ? 3 * chords[outer] : slope;
        }
    }
}
