using Siru.Figures.Description;

namespace Siru.Figures.Painting;

/// <summary>Maps an axis's range onto places between two ends. It works in doubles: S may be near 6e7 and vary by 1.</summary>
internal readonly struct Scale
{
    private readonly double _low;
    private readonly double _factor;

    public Scale(Interval range, bool isLog, double from, double to)
    {
        (Range, IsLog, From, To) = (range, isLog, from, to);
        _low = Straighten(range.Low);
        _factor = (to - from) / (Straighten(range.High) - _low);
    }

    public Interval Range { get; }

    public bool IsLog { get; }

    public double From { get; }

    public double To { get; }

    public double Place(double value) => From + (Straighten(value) - _low) * _factor;

    public double Value(double place)
    {
        double straight = _low + (place - From) / _factor;
        return IsLog ? Math.Pow(10, straight) : straight;
    }

    /// <summary>The range after the picture has been dragged by a distance.</summary>
    public Interval Panned(double distance) => Between(From - distance, To - distance);

    /// <summary>The range after the picture has been enlarged about a place.</summary>
    public Interval Zoomed(double place, double factor) =>
        Between(place + (From - place) / factor, place + (To - place) / factor);

    private Interval Between(double from, double to) =>
        new Interval(Value(from), Value(to)) is { IsProper: true } range && (!IsLog || range.Low > 0) ? range : Range;

    private double Straighten(double value) => IsLog ? Math.Log10(value) : value;
}
