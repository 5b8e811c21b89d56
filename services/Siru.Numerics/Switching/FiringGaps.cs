namespace Siru.Numerics.Switching;

/// <summary>
/// The gaps between one event's firings. When they shrink toward nothing, that must be noticed before they are lost in the
/// last digits, where the event would silently cease to fire.
/// </summary>
internal struct FiringGaps
{
    private bool _hasFired;
    private double _lastTime;
    private double _lastGap;
    private double _lastRatio;
    private double _firstGap;
    private int _shrinks;

    /// <summary>
    /// Notes a firing, and tells whether the gaps have kept shrinking and the next would be a ten-millionth of the first.
    /// </summary>
    public bool Accumulates(double time)
    {
        var gap = _hasFired ? Math.Abs(time - _lastTime) : 0;
        (_hasFired, _lastTime) = (true, time);
        if (gap == 0)
        {
            return false;
        }

        var ratio = gap / _lastGap;
        var nextGap = gap * Math.Max(ratio, _lastRatio);
        (_shrinks, _firstGap) = ratio < 1 ? (_shrinks + 1, _firstGap) : (0, gap);
        (_lastGap, _lastRatio) = (gap, ratio);
        return _shrinks >= 3 && nextGap < 1e-7 * _firstGap;
    }
}
