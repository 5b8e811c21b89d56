using Siru.Figures.Description;

namespace Siru.Documents.Data;

/// <summary>Values at rising times.</summary>
internal readonly record struct Curve(ReadOnlyMemory<double> X, ReadOnlyMemory<double> Y)
{
    public bool IsEmpty => X.IsEmpty;

    public double Last => IsEmpty ? double.NaN : Y.Span[^1];

    /// <summary>A value on a first day and on each day after it.</summary>
    public static Curve Daily(double firstDay, IEnumerable<double> values)
    {
        double[] y = [.. values];
        return new(y.Select((_, index) => firstDay + index).ToArray(), y);
    }

    /// <summary>The points that have a value.</summary>
    public static Curve Of(IEnumerable<(double X, double Y)> points)
    {
        var known = points.Where(point => double.IsFinite(point.Y)).ToList();
        return new(known.Select(point => point.X).ToArray(), known.Select(point => point.Y).ToArray());
    }

    /// <summary>The value at exactly this time, if there is one.</summary>
    public double? At(double time) => X.Span.BinarySearch(time) is >= 0 and var index ? Y.Span[index] : null;

    public Curve Until(double time) => Slice(..CountUntil(time));

    public Curve After(double time) => Slice(CountUntil(time)..);

    public Curve From(double time) => After(Math.BitDecrement(time));

    public Curve Within(Interval times) => From(times.Low).Until(times.High);

    /// <summary>The greatest value, or 0 if that is greater.</summary>
    public double Top()
    {
        double top = 0;
        foreach (double value in Y.Span)
        {
            top = value > top ? value : top;
        }

        return top;
    }

    /// <summary>How much it has risen at each time since the time before.</summary>
    public Curve Rises()
    {
        double[] y = Y.ToArray();
        return IsEmpty ? this : new(X[1..], y.Skip(1).Zip(y, (now, before) => now - before).ToArray());
    }

    public Line ToLine(Ink ink, float width, string label = "") => new(X, Y) { Ink = ink, Width = width, Label = label };

    private int CountUntil(double time) => X.Span.BinarySearch(time) is var index && index >= 0 ? index + 1 : ~index;

    private Curve Slice(Range part) => new(X[part], Y[part]);
}
