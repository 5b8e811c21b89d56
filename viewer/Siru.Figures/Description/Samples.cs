namespace Siru.Figures.Description;

/// <summary>Reading between the samples of a curve.</summary>
internal static class Samples
{
    /// <summary>The fractional index of a time among times that rise or fall throughout, held within their ends.</summary>
    public static double IndexOf(ReadOnlySpan<double> times, double time)
    {
        if (times.Length < 2)
        {
            return times.Length - 1;
        }

        double sign = times[^1] < times[0] ? -1 : 1;
        int low = 0, high = times.Length - 1;
        while (high - low > 1)
        {
            int middle = (low + high) / 2;
            (low, high) = sign * times[middle] <= sign * time ? (middle, high) : (low, middle);
        }

        return times[high] == times[low] ? high : low + Math.Clamp((time - times[low]) / (times[high] - times[low]), 0, 1);
    }

    /// <summary>The value at a fractional index, on the straight line between its neighbours.</summary>
    public static double At(ReadOnlySpan<double> values, double index)
    {
        int whole = (int)index;
        return index < 0 || whole >= values.Length ? double.NaN
            : index == whole || whole == values.Length - 1 ? values[whole]
            : double.Lerp(values[whole], values[whole + 1], index - whole);
    }
}
