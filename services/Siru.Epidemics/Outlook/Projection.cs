using Siru.Epidemics.Cases;

namespace Siru.Epidemics.Outlook;

/// <summary>
/// The new cases to expect after the last count. A fit to cumulative counts can be far from the latest daily ones, and its τ
/// decays to nothing, which ends real epidemics too soon. Forecasts that err differently are better combined, so this starts
/// from the last week's level and grows at a weighted mean of three rates: the fit's, the recent trend's, which fades, and
/// none. Where the fit follows the daily counts closely, it is followed alone.
/// </summary>
internal sealed class Projection
{
    // The share of the trend that is left a day later.
    private const double TrendMemory = 0.8;

    // These weights hold for two weeks. Then the fit takes over, as it alone knows how epidemics end.
    private const double FitWeight = 0.4;
    private const double TrendWeight = 0.5;
    private const int TrendHolds = 14;
    private const int TrendEnds = 42;

    // Rates beyond these are seldom kept up in reported cases; faster growth is left to the trend.
    private const double FastestFall = -0.08;
    private const double FastestRise = 0.04;

    // The misfit at which the fit alone and the combination weigh the same. Real reports are seldom as smooth.
    private const double CloseFit = 0.03;

    // Days past the end of the fit's course, in which a projection that falls more slowly fades too.
    private const int Tail = 200;

    private readonly double[] _newCases;

    /// <param name="recent">The latest counts.</param>
    /// <param name="course">The best fit's curves.</param>
    /// <param name="now">The time of the last count in them.</param>
    /// <param name="room">The most cases that can still come.</param>
    /// <param name="isScenario">Whether the user set μ, and so asks what the model alone does.</param>
    public Projection(RecentCases recent, Course course, int now, double room, bool isScenario)
    {
        Recent = recent;
        var fitted = Enumerable.Range(now - recent.Daily.Count + 1, recent.Daily.Count).Select(course.NewCasesOn).ToArray();
        FittedLevel = fitted.TakeLast(RecentCases.Week).Average();
        Misfit = (fitted.Zip(recent.Daily, (fit, seen) => Math.Abs(fit - seen)).Sum() + 1) / (recent.Daily.Sum() + 1);
        var trust = isScenario ? 1 : 1 / (1 + Math.Pow(Misfit / CloseFit, 4));

        double Rate(int ahead)
        {
            var growth = Math.Log(course.NewCasesOn(now + ahead) / course.NewCasesOn(now + ahead - 1));
            var fit = double.IsFinite(growth) ? growth : FastestFall;
            var trend = recent.Trend * Math.Pow(TrendMemory, Math.Max(ahead, 0));
            var tempered = Math.Clamp(fit, FastestFall, FastestRise);
            var takeOver = Math.Clamp((double)(ahead - TrendHolds) / (TrendEnds - TrendHolds), 0, 1);
            var combined = double.Lerp(FitWeight * tempered + TrendWeight * trend, tempered, takeOver);
            return double.Lerp(combined, fit, trust);
        }

        // The curve passes through the last week too, and is scaled to have the same mean there.
        var past = Math.Min(RecentCases.Week, recent.Daily.Count);
        var shape = new double[past + course.Cumulative.Count - now + Tail];
        shape[0] = 1;
        for (var i = 1; i < shape.Length; i++)
        {
            shape[i] = shape[i - 1] * Math.Exp(Rate(i - past + 1));
        }

        var scale = recent.Level / shape[..past].Average();
        _newCases = new double[shape.Length - past + 1];
        for (var days = 1; days < _newCases.Length; days++)
        {
            _newCases[days] = Math.Min(_newCases[days - 1] + scale * shape[past + days - 1], room);
        }
    }

    public RecentCases Recent { get; }

    /// <summary>The fit's daily mean in the last week.</summary>
    public double FittedLevel { get; }

    /// <summary>How far the fit is from the last two weeks' daily cases, as a share of them.</summary>
    public double Misfit { get; }

    /// <summary>All the cases that are still to come.</summary>
    public double Remaining => _newCases[^1];

    /// <summary>The cases in a number of days after the last count.</summary>
    public double NewCases(int days) => _newCases[Math.Min(days, _newCases.Length - 1)];
}
