using Siru.Figures.Description;

namespace Siru.Documents.Data;

/// <summary>Values in the order of their times. Replicate measurements share one.</summary>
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

    /// <summary>The rows of a table that holds all of some curves: each time, as often as any of them has it.</summary>
    public static (double Time, int Replicate)[] Rows(IEnumerable<Curve> curves) =>
    [
        .. curves.SelectMany(curve =>
            curve.X.ToArray().Select((time, i) => (time, i - curve.CountUntil(Math.BitDecrement(time)))))
            .Distinct().Order(),
    ];

    /// <summary>The first value at exactly this time, or a later replicate, if there is one.</summary>
    public double? At(double time, int replicate = 0) =>
        CountUntil(Math.BitDecrement(time)) + replicate is var index && index < X.Length && X.Span[index] == time
            ? Y.Span[index]
            : null;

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

    private int CountUntil(double time)
    {
        int found = X.Span.BinarySearch(time);
        return found < 0 ? ~found
            : X.Span[found..].IndexOfAnyExcept(X.Span[found]) is >= 0 and var same ? found + same
            : X.Length;
    }

    private Curve Slice(Range part) => new(X[part], Y[part]);
}
