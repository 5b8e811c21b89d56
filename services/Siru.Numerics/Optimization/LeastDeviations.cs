namespace Siru.Numerics.Optimization;

/// <summary>Gives the residuals of each point of a batch. A trial that fails has a NaN among them.</summary>
/// <param name="points">Points of the unit cube, each with the index of the descent that asks for it.</param>
/// <param name="residuals">Receives the residuals, point after point.</param>
public delegate void BatchResiduals(IReadOnlyList<(int Descent, double[] Point)> points, Span<double> residuals);

/// <summary>
/// Many descents to a least mean absolute residual in the unit cube, made in lockstep so that each asks for its trials in the
/// same batch. Each is Levenberg–Marquardt on a linearised sum of absolute values. Because it sees residuals and not only a
/// cost, it needs hundreds of trials where a global search needs many thousands. With squared deviations it is plain
/// Levenberg–Marquardt.
/// </summary>
public sealed class LeastDeviations
{
    // Well above an adaptive integrator's noise, and well below the scale on which residuals bend.
    private const double DifferenceStep = 1e-5;
    private const double CentralStep = 1e-6;

    private readonly BatchResiduals _residuals;
    private readonly int _count;
    private readonly double _tolerance;
    private readonly Descent[] _descents;
    private double[] _batch = [];

    /// <param name="residuals">The function to fit.</param>
    /// <param name="count">The number of residuals of a point.</param>
    /// <param name="starts">A point for each descent. Their dimensions may differ.</param>
    /// <param name="tolerance">A descent ends when its steps improve its cost by less than this fraction.</param>
    /// <param name="squared">Whether the cost is the root of the mean square instead.</param>
    public LeastDeviations(
        BatchResiduals residuals, int count, IEnumerable<double[]> starts, double tolerance, bool squared = false)
    {
        (_residuals, _count, _tolerance) = (residuals, count, tolerance);
        _descents = [.. starts.Select((start, index) => new Descent(index, start, count, squared))];
        TryAll(_descents);
        foreach (var descent in _descents.Where(descent => descent.Point.Length == 0 || !double.IsFinite(descent.Cost)))
        {
            descent.Stop();
        }
    }

    public IReadOnlyList<Descent> Descents => _descents;

    /// <summary>
    /// Whether slopes come from both sides, at twice the cost. Along a narrow valley, the error of a one-sided slope is larger
    /// than the slope itself.
    /// </summary>
    public bool IsCentral { get; init; }

    public bool IsFinished => _descents.All(descent => descent.IsFinished);

    /// <summary>Takes one step in every descent that has not finished.</summary>
    public void Advance()
    {
        var active = _descents.Where(descent => !descent.IsFinished).ToArray();
        var before = active.Select(descent => descent.Cost).ToArray();
        Linearise([.. active.Where(descent => descent.HasMoved)]);

        // The second trial starts from the first with the same slopes. It returns to the floor of a curved valley, which
        // allows far longer steps along it (compare Transtrum and Sethna's geodesic acceleration).
        foreach (var descent in active)
        {
            descent.ProposeFromBest();
        }

        TryAll(active);
        TryAll([.. active.Where(descent => descent.ProposeFromTrial())]);
        for (var i = 0; i < active.Length; i++)
        {
            active[i].Adapt(1 - active[i].Cost / before[i], _tolerance);
        }
    }

    private void Linearise(Descent[] descents)
    {
        var edges = descents.SelectMany(descent => descent.Point.Select((x, edge) => (Descent: descent, Edge: edge))).ToArray();
        int[] sides = IsCentral ? [1, -1] : [1];
        var probes = edges.SelectMany(each => sides.Select(side =>
        {
            var (probe, x) = ((double[])each.Descent.Point.Clone(), each.Descent.Point[each.Edge]);
            probe[each.Edge] = Math.Clamp(x + ((x < 0.5 ? side : -side) * (IsCentral ? CentralStep : DifferenceStep)), 0, 1);
            return (each.Descent.Index, Point: probe);
        })).ToArray();
        Evaluate(probes);
        foreach (var (i, (descent, edge)) in edges.Index())
        {
            var (ahead, behind) = (i * sides.Length, (i * sides.Length) + 1);
            var step = probes[ahead].Point[edge] - (IsCentral ? probes[behind].Point : descent.Point)[edge];
            descent.SetSlopes(
                edge, step, _batch.AsSpan(ahead * _count, _count), IsCentral ? _batch.AsSpan(behind * _count, _count) : []);
        }
    }

    private void TryAll(Descent[] descents)
    {
        Evaluate([.. descents.Select(descent => (descent.Index, descent.Trial))]);
        for (var i = 0; i < descents.Length; i++)
        {
            descents[i].Judge(_batch.AsSpan(i * _count, _count));
        }
    }

    private void Evaluate((int, double[])[] points)
    {
        if (_batch.Length < points.Length * _count)
        {
            _batch = new double[points.Length * _count];
        }

        if (points.Length > 0)
        {
            _residuals(points, _batch.AsSpan(0, points.Length * _count));
        }
    }
}
