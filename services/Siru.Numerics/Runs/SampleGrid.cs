namespace Siru.Numerics.Runs;

/// <summary>The times of a run's samples: even steps from the start, and last the end itself.</summary>
internal sealed class SampleGrid
{
    private const double ExactWholes = 9007199254740992;

    private readonly double _start;
    private readonly double _end;
    private readonly double _interval;
    private readonly double _scale;
    private readonly double _wholeStart;
    private readonly double _wholeInterval;

    public SampleGrid(double start, double end, double interval)
    {
        (_start, _end, _interval) = (start, end, end < start ? -interval : interval);

        // Decimals are counted in whole units of their last place, so that three tenths is 0.3 and not 0.30000000000000004.
        for (var scale = 1.0; scale <= 1e22 && _scale == 0; scale *= 10)
        {
            (_wholeStart, _wholeInterval) = (Math.Round(start * scale), Math.Round(_interval * scale));
            _scale = _wholeStart / scale == start && _wholeInterval / scale == _interval ? scale : 0;
        }
    }

    /// <summary>A sample's time; the end for the last sample and beyond.</summary>
    public double this[long index]
    {
        get
        {
            var whole = _wholeStart + (index * _wholeInterval);
            var time = _scale > 0 && Math.Abs(whole) < ExactWholes ? whole / _scale : _start + (index * _interval);
            return index > 0 && (_interval > 0 ? _end - time : time - _end) < 1e-9 * Math.Abs(_interval) ? _end : time;
        }
    }
}
