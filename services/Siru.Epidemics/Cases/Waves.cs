using MathNet.Numerics.Statistics;

namespace Siru.Epidemics.Cases;

/// <summary>One rise and fall of the daily cases, in days of the history. The fall may be yet to come.</summary>
/// <param name="Start">The trough before it, or the day before the first case.</param>
/// <param name="TakeOff">The day from which it stays above a twentieth of the way to its peak.</param>
/// <param name="Peak">Its highest day so far.</param>
/// <param name="End">Its last day.</param>
internal readonly record struct Wave(int Start, int TakeOff, int Peak, int End);

/// <summary>The waves in a history, found from its smoothed daily cases alone.</summary>
internal sealed class Waves
{
    // A new wave needs a real fall and then a real rise, each also well beyond the counts' chance scatter.
    private const double Fall = 0.75;
    private const double Rise = 1.6;
    private const double ChanceScatter = 2;
    private const int ShortestRise = 10;

    // What came before is a few imported cases, and no wave, if the next one dwarfs it.
    private const double Dwarfed = 0.05;

    public Waves(CaseHistory history)
    {
        // A running median takes out a backlog reported on one day, and a running mean then takes out the weekly rhythm.
        Level = Smooth(Smooth(history.Incidence(), window => window.Median()), window => window.Average());
        var firstCase = Enumerable.Range(0, history.LastDay + 1).FirstOrDefault(day => history[day] > 0);
        var starts = Troughs().Prepend(Math.Max(firstCase - 1, 0)).ToArray();
        var all = starts.Zip([.. starts.Skip(1), history.LastDay], Describe).ToArray();
        All = [.. all.SkipWhile((wave, i) => i + 1 < all.Length && Level[wave.Peak] < Dwarfed * Level[all[i + 1].Peak]
            && history[wave.End] < Dwarfed * history[all[i + 1].End])];
    }

    /// <summary>The smoothed daily cases.</summary>
    public double[] Level { get; }

    public IReadOnlyList<Wave> All { get; }

    public Wave At(int day) => All.LastOrDefault(wave => wave.Start <= day, All[0]);

    private static double[] Smooth(double[] values, Func<double[], double> summary)
    {
        const int Width = 7;
        return [.. values.Select((_, day) =>
        {
            var first = Math.Max(0, Math.Min(day - Width / 2, values.Length - Width));
            return summary(values[first..Math.Min(first + Width, values.Length)]);
        })];
    }

    private bool IsWellAbove(int high, int low, double ratio) =>
        Level[high] > ratio * Level[low] && Level[high] - Level[low] > ChanceScatter * Math.Sqrt(Level[high]);

    private IEnumerable<int> Troughs()
    {
        var (peak, trough) = (0, 0);
        for (var day = 1; day < Level.Length; day++)
        {
            if (IsWellAbove(peak, trough, 1 / Fall) && IsWellAbove(day, trough, Rise) && day - trough >= ShortestRise)
            {
                yield return trough;
                (peak, trough) = (day, day);
            }
            else if (Level[day] > Level[peak] && !IsWellAbove(peak, trough, 1 / Fall))
            {
                (peak, trough) = (day, day);
            }
            else if (Level[day] <= Level[trough])
            {
                trough = day;
            }
        }
    }

    private Wave Describe(int start, int end)
    {
        var peak = Enumerable.Range(start, end - start + 1).Reverse().MaxBy(day => Level[day]);
        var (takeOff, threshold) = (peak, double.Lerp(start > 0 ? Level[start] : 0, Level[peak], 0.05));
        while (takeOff > start && Level[takeOff - 1] > threshold)
        {
            takeOff--;
        }

        return new Wave(start, takeOff, peak, end);
    }
}
