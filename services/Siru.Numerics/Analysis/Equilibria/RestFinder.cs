namespace Siru.Numerics.Analysis;

/// <summary>
/// Damped Newton's method for points at rest. It takes the shortest step that satisfies the independent equations, so it also
/// settles on a line or a surface of equilibria, where the Jacobian is singular.
/// </summary>
internal sealed class RestFinder(SteadyField flow, Region region, IReadOnlyList<ConservedTotal>? laws = null)
{
    private const int MaxIterations = 200;
    private const double Dependent = 1e-11;

    private readonly IReadOnlyList<ConservedTotal> _laws = laws ?? [];
    private readonly double[] _rows = new double[(flow.Size + (laws?.Count ?? 0)) * (flow.Size + 1)];
    private readonly double[] _norms = new double[flow.Size + (laws?.Count ?? 0)];
    private readonly double[] _step = new double[flow.Size];
    private readonly double[] _trial = new double[flow.Size];

    public SteadyField Field => flow;

    public Region Region => region;

    /// <summary>The totals that every point found must have.</summary>
    public IReadOnlyList<ConservedTotal> Totals => _laws;

    /// <summary>The Newton steps taken so far.</summary>
    public long Steps { get; private set; }

    /// <summary>The point at rest that the iteration reaches from a start, or null.</summary>
    public double[]? Settle(double[] start) => Settle(start, flow.Size);

    /// <summary>
    /// The same for a start beside a set of the given dimension. There the equations are all but dependent, and meeting every one
    /// would slide far along the set, so the step goes straight across it.
    /// </summary>
    public double[]? SettleAcross(double[] start, int dimension) => Settle(start, flow.Size - dimension) ?? Settle(start);

    /// <summary>
    /// Whether the rates are zero but for rounding, in them or in the point. A near miss, as x² + 1e-12 is, is not.
    /// </summary>
    public bool IsAtRest(ReadOnlySpan<double> point, double slack = 1)
    {
        flow.At(point);
        return IsWithin(point, slack);
    }

    /// <summary>
    /// Whether the segment between two points at rest is at rest too: they are one blurred root, or on one flat set.
    /// </summary>
    public bool AreJoined(double[] a, double[] b) =>
        IsAtRest(Vectors.Between(a, b, 0.381966), slack: 8) && IsAtRest(Vectors.Between(a, b, 0.707107), slack: 8);

    /// <summary>The shortest step, in widths, that would change the rates by the given amounts at a point.</summary>
    public double[] StepFor(double[] point, double[] changes)
    {
        flow.At(point);
        Load(point);
        for (var i = 0; i < changes.Length; i++)
        {
            Row(i)[^1] = _norms[i] > 0 ? changes[i] / _norms[i] : 0;
        }

        for (var i = changes.Length; i < _norms.Length; i++)
        {
            Row(i)[^1] = 0;
        }

        Solve(flow.Size);
        return [.. _step];
    }

    /// <summary>The Jacobian in widths, with each row of length one or zero; the totals' rows come last.</summary>
    public double[,] UnitJacobian(double[] point)
    {
        flow.At(point);
        Load(point);
        var matrix = new double[_norms.Length, flow.Size];
        for (var i = 0; i < matrix.Length; i++)
        {
            matrix[i / flow.Size, i % flow.Size] = Row(i / flow.Size)[i % flow.Size];
        }

        return matrix;
    }

    private double[]? Settle(double[] start, int maxRank)
    {
        flow.Cancellation.ThrowIfCancellationRequested();
        var point = start.ToArray();
        flow.At(point);
        for (var i = 0; i < MaxIterations && !IsWithin(point, 0.03) && region.Contains(point, margin: 2); i++)
        {
            Steps++;
            if (!Advance(point, maxRank))
            {
                break;
            }

            if (SnapsToZero(point))
            {
                return [.. _trial];
            }
        }

        return IsAtRest(point) ? point : null;
    }

    // A state that tends to zero never gets within rounding of it. An absolute tolerance would end that, but would also accept
    // false roots wherever the region is wide; so zero itself is tried.
    private bool SnapsToZero(double[] point)
    {
        var hasSnapped = false;
        for (var j = 0; j < point.Length; j++)
        {
            _trial[j] = Math.Abs(point[j]) < 1e-13 * region.Widths[j] ? 0 : point[j];
            hasSnapped |= _trial[j] != point[j];
        }

        if (!hasSnapped || IsAtRest(_trial, slack: 0.25))
        {
            return hasSnapped;
        }

        flow.At(point);
        return false;
    }

    private bool IsWithin(ReadOnlySpan<double> point, double slack)
    {
        var n = flow.Size;
        for (var i = 0; i < n; i++)
        {
            var allowed = flow.Noise(i);
            for (var j = 0; j < n; j++)
            {
                var slope = Math.Abs(flow.Jacobian[(i * n) + j]);
                allowed += double.IsFinite(slope) ? 4 * SteadyField.Epsilon * slope * Math.Abs(point[j]) : 0;
            }

            if (!(Math.Abs(flow.Rates[i]) <= slack * allowed))
            {
                return false;
            }
        }

        foreach (var law in _laws)
        {
            var size = 0.0;
            for (var j = 0; j < n; j++)
            {
                size += Math.Abs(law.Weights[j] * point[j]);
            }

            if (Math.Abs(Vectors.Dot(law.Weights, point) - law.Total) > slack * 1e-12 * size)
            {
                return false;
            }
        }

        return true;
    }

    // The field is at the point on entry, and at the new point on success.
    private bool Advance(double[] point, int maxRank)
    {
        Load(point);
        var before = Residual(point);
        Solve(maxRank);
        var length = Vectors.Length(_step);
        var share = Math.Min(1, 0.5 / length);
        for (var halvings = 0; halvings < 10 && length > 0; halvings++, share /= 2)
        {
            for (var j = 0; j < point.Length; j++)
            {
                _trial[j] = point[j] + (share * _step[j] * region.Widths[j]);
            }

            flow.At(_trial);
            if (Residual(_trial) < before * (1 - (0.1 * share)))
            {
                _trial.CopyTo(point, 0);
                return true;
            }
        }

        return false;
    }

    // Each equation is weighed by its slope at the start of the step, so its units do not matter. Rounding noise does not count,
    // or an equation that is already met would hide the progress of a slower one.
    private double Residual(double[] point)
    {
        var sum = 0.0;
        for (var i = 0; i < _norms.Length; i++)
        {
            var excess = Math.Max(0, Math.Abs(Value(i, point)) - (i < flow.Size ? flow.Noise(i) / 32 : 0));
            sum += _norms[i] > 0 ? excess / _norms[i] : 0 * excess;
        }

        return sum;
    }

    private double Value(int row, double[] point) =>
        row < flow.Size ? flow.Rates[row] : Vectors.Dot(_laws[row - flow.Size].Weights, point) - _laws[row - flow.Size].Total;

    private Span<double> Row(int i) => _rows.AsSpan(i * (flow.Size + 1), flow.Size + 1);

    private void Load(double[] point)
    {
        var n = flow.Size;
        for (var i = 0; i < _norms.Length; i++)
        {
            var row = Row(i);
            var slopes = i < n ? flow.Jacobian.Slice(i * n, n) : _laws[i - n].Weights;
            for (var j = 0; j < n; j++)
            {
                row[j] = double.IsFinite(slopes[j]) ? slopes[j] * region.Widths[j] : 0;
            }

            row[n] = -Value(i, point);
            _norms[i] = Vectors.Length(row[..n]);
            Vectors.Divide(row, _norms[i] > 0 ? _norms[i] : double.PositiveInfinity);
        }
    }

    // Gram-Schmidt on the rows, the most independent first, with each right-hand side carried along in the last place.
    private void Solve(int maxRank)
    {
        var n = flow.Size;
        Array.Clear(_step);
        for (var rank = 0; rank < maxRank; rank++)
        {
            var (pivot, longest) = (-1, Dependent);
            for (var i = 0; i < _norms.Length; i++)
            {
                if (Vectors.Length(Row(i)[..n]) is var length && length > longest * 1.001)
                {
                    (pivot, longest) = (i, length);
                }
            }

            if (pivot < 0)
            {
                return;
            }

            var unit = Row(pivot);
            Vectors.Divide(unit, longest);
            Vectors.AddMultiple(_step, unit[n], unit[..n]);
            for (var i = 0; i < _norms.Length; i++)
            {
                if (i != pivot)
                {
                    Vectors.AddMultiple(Row(i), -Vectors.Dot(Row(i)[..n], unit[..n]), unit);
                }
            }

            unit.Clear();
        }
    }
}
