namespace Siru.Numerics.Optimization;

/// <summary>One of the descents of <see cref="LeastDeviations"/>.</summary>
public sealed class Descent
{
    private readonly LinearDeviations _linear;
    private readonly double[] _residuals;
    private readonly double[] _trialResiduals;
    private readonly bool _squared;
    private double _trialCost;
    private double _damping = 3;
    private int _stalls;

    internal Descent(int index, double[] start, int count, bool squared)
    {
        (Index, Point, Trial, _squared) = (index, start, start, squared);
        _linear = new LinearDeviations(start.Length, count, squared);
        (_residuals, _trialResiduals) = (new double[count], new double[count]);
    }

    /// <summary>The place of its start among the starts.</summary>
    public int Index { get; }

    /// <summary>Its best point.</summary>
    public double[] Point { get; private set; }

    /// <summary>The mean absolute residual there, or the root of the mean square; infinite if the start failed.</summary>
    public double Cost { get; private set; } = double.PositiveInfinity;

    public bool IsFinished { get; private set; }

    internal double[] Trial { get; private set; }

    internal bool HasMoved { get; private set; } = true;

    /// <summary>Spends no more trials on it.</summary>
    public void Stop() => IsFinished = true;

    /// <summary>Takes the slopes from the residuals ahead, less those behind or, if there are none, its own.</summary>
    internal void SetSlopes(int edge, double step, ReadOnlySpan<double> ahead, ReadOnlySpan<double> behind)
    {
        var slopes = _linear.Slopes(edge);
        behind = behind.IsEmpty ? _residuals : behind;
        for (var i = 0; i < slopes.Length; i++)
        {
            slopes[i] = double.IsFinite(ahead[i] - behind[i]) ? (ahead[i] - behind[i]) / step : 0;
        }
    }

    internal void ProposeFromBest() => Trial = _linear.Step(Point, _residuals, Cost, _damping);

    internal bool ProposeFromTrial()
    {
        if (!double.IsFinite(_trialCost))
        {
            return false;
        }

        Trial = _linear.Step(Trial, _trialResiduals, _trialCost, _damping);
        return true;
    }

    internal void Judge(ReadOnlySpan<double> residuals)
    {
        residuals.CopyTo(_trialResiduals);
        _trialCost = 0;
        foreach (var residual in residuals)
        {
            _trialCost += _squared ? residual * residual : Math.Abs(residual);
        }

        _trialCost = _squared ? Math.Sqrt(_trialCost / residuals.Length) : _trialCost / residuals.Length;
        if (_trialCost < Cost)
        {
            (Point, Cost) = (Trial, _trialCost);
            residuals.CopyTo(_residuals);
        }
    }

    internal void Adapt(double gain, double tolerance)
    {
        HasMoved = gain > 0;
        _damping = HasMoved ? Math.Max(_damping / 3, 1e-4) : _damping * 8;
        _stalls = gain > tolerance ? 0 : _stalls + 1;
        IsFinished = _stalls >= (HasMoved ? 3 : 7) || Cost == 0;
    }
}
