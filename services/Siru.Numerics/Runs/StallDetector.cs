namespace Siru.Numerics.Runs;

/// <summary>Notices a run that keeps stepping and gets nowhere, which no test of a single step can.</summary>
internal struct StallDetector(double start)
{
    private const int AttemptsInRound = 20_000;
    private const int IdleCrossings = 500;

    private readonly double _start = start;
    private int _attempts;
    private int _crossings;
    private int _idleCrossings;
    private long _rounds;
    private double _roundStart = start;
    private double _lastCollapse = double.NaN;

    /// <summary>Whether switches are what takes up the steps.</summary>
    public readonly bool IsSwitching => _idleCrossings >= IdleCrossings || 4 * _crossings > AttemptsInRound;

    /// <summary>Notes a watched step, and the share of it that was kept.</summary>
    public void NoteStep(bool crossed, double share)
    {
        _crossings += crossed ? 1 : 0;
        _idleCrossings = crossed && share < 1e-9 ? _idleCrossings + 1 : 0;
    }

    /// <summary>Notes an attempt. A round that goes a millionth as far as the average round has stalled.</summary>
    public bool HasStalled(double time)
    {
        if (++_attempts < AttemptsInRound)
        {
            return _idleCrossings >= IdleCrossings;
        }

        if (Math.Abs(time - _roundStart) * ++_rounds <= 1e-6 * Math.Abs(time - _start))
        {
            return true;
        }

        (_attempts, _crossings, _roundStart) = (0, 0, time);
        return false;
    }

    /// <summary>Whether the step has not collapsed at about this time before.</summary>
    public bool FirstCollapseAt(double time)
    {
        var again = Math.Abs(time - _lastCollapse) <= 1e-6 * Math.Abs(time);
        _lastCollapse = time;
        return !again;
    }
}
