namespace Siru.Numerics.Optimization;

/// <summary>An objective seen from the unit cube. It counts the trials and remembers the best.</summary>
internal sealed class UnitObjective(BatchObjective objective, IReadOnlyList<Bounds> bounds, CancellationToken cancellation)
{
    public int Dimension => bounds.Count;

    public long Evaluations { get; private set; }

    public double[] Best { get; private set; } = new double[bounds.Count];

    public double BestCost { get; private set; } = double.PositiveInfinity;

    public double[] ToUnit(double[] values) => [.. bounds.Select((bound, i) => bound.FractionOf(values[i]))];

    /// <summary>The points' costs, with infinity for a failure.</summary>
    public double[] Evaluate(IReadOnlyList<double[]> points)
    {
        cancellation.ThrowIfCancellationRequested();
        var costs = new double[points.Count];
        objective(points.SelectMany(ToValues).ToArray(), costs);
        Evaluations += costs.Length;
        for (var i = 0; i < costs.Length; i++)
        {
            if (!double.IsFinite(costs[i]))
            {
                costs[i] = double.PositiveInfinity;
            }
            else if (costs[i] < BestCost)
            {
                (Best, BestCost) = (points[i], costs[i]);
            }
        }

        return costs;
    }

    public SearchProgress Report(double fraction) => new(ToValues(Best), BestCost, Evaluations, fraction);

    private double[] ToValues(double[] point) => [.. bounds.Select((bound, i) => bound.At(point[i]))];
}
