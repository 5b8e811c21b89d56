namespace Siru.Figures.Description;

internal sealed record Axis(string Name = "")
{
    /// <summary>How far below its largest value a fitted logarithmic axis reaches.</summary>
    private const double LogDepth = 1e-14;

    /// <summary>What it spans; null to fit the marks.</summary>
    public Interval? Range { get; init; }

    public bool IsLog { get; init; }

    /// <summary>Makes it a date axis, on which values are days from this date.</summary>
    public DateOnly? Origin { get; init; }

    /// <summary>Whether it runs along an index, and so has ticks at whole numbers only.</summary>
    public bool IsIndex { get; init; }

    /// <summary>What the values 1, 2 and so on are called, if they are groups.</summary>
    public IReadOnlyList<string> Groups { get; init; } = [];

    /// <summary>Whether a level axis leaves its ticks unlabelled, because the panel below has the same ones.</summary>
    public bool IsBare { get; init; }

    /// <summary>The colour of its name.</summary>
    public Ink Ink { get; init; } = Ink.Text;

    /// <summary>Its range, or else one that holds the values with a margin, from zero where they come near it.</summary>
    public Interval Fit(IEnumerable<ReadOnlyMemory<double>> values, double margin = 0.06)
    {
        if (Range is { } range && range.IsProper && (!IsLog || range.Low > 0))
        {
            return range;
        }

        double low = double.PositiveInfinity, high = double.NegativeInfinity;
        double floor = IsLog ? 1e-290 : -1e300;
        foreach (var memory in values)
        {
            foreach (double value in memory.Span)
            {
                if (value > floor && value < 1e300)
                {
                    low = value < low ? value : low;
                    high = value > high ? value : high;
                }
            }
        }

        if (low > high)
        {
            return IsLog ? new(1, 10) : new(0, 1);
        }

        if (IsLog)
        {
            low = Math.Max(low, high * LogDepth);
            double factor = Math.Max(Math.Pow(high / low, margin), high < 2 * low ? 1.5 : 1);
            return new(low / factor, high * factor);
        }

        if (!new Interval(low, high).IsProper)
        {
            double half = Math.Abs(high) < 1e-270 ? 1 : Math.Abs(high) / 10;
            return new(low - half, high + half);
        }

        // Rounding may leave a quantity that cannot be negative a hair below zero.
        double span = high - low;
        bool fromZero = Origin is null && low >= -1e-6 * span && low < 0.35 * span;
        return new(fromZero ? 0 : low - margin * span, high + margin * span);
    }
}

internal readonly record struct Interval(double Low, double High)
{
    public double Length => High - Low;

    /// <summary>Whether it is finite and long enough for doubles to tell its pixels apart.</summary>
    public bool IsProper =>
        double.IsFinite(Length) && Length > Math.Max(1e-280, 1e-11 * Math.Max(Math.Abs(Low), Math.Abs(High)));

    public static Interval Between(double a, double b) => new(Math.Min(a, b), Math.Max(a, b));

    public bool Contains(double value) => value >= Low && value <= High;

    public Interval Including(double value) => new(Math.Min(Low, value), Math.Max(High, value));
}
