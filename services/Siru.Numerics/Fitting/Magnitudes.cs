using Siru.Numerics.Optimization;

namespace Siru.Numerics.Fitting;

/// <summary>Bounds such as 0:0.1 say nothing of a value's order of magnitude. This finds it, and tells tiny from zero.</summary>
internal static class Magnitudes
{
    /// <summary>
    /// Looks among tiny values, where even steps never fall: for the unknowns that ended near zero, or for all if the fit is
    /// poor. One that is best when tiny is searched by ratio from then on.
    /// </summary>
    public static IEnumerable<SearchProgress> Explore(Trials trials, SearchOptions options, CancellationToken cancellation)
    {
        var suspects = AroundZero(trials).Where(each => IsTiny(trials, each)).ToList();
        suspects = suspects.Count == 0 && trials.UnexplainedShare() > 0.5 ? [.. AroundZero(trials)] : suspects;
        Bounds[] byRatio = [.. trials.Bounds];
        foreach (var (i, width) in suspects)
        {
            byRatio[i] = byRatio[i] with { Knee = Least(width) };
        }

        foreach (var progress in suspects.Count > 0 ? GlobalSearch.Run(trials.Run, byRatio, options, cancellation) : [])
        {
            yield return progress;
        }

        foreach (var (i, width) in suspects.Where(each => IsTiny(trials, each)))
        {
            if (!(trials.Score([trials.BestWith(i, 0)])[0] <= trials.BestLoss + trials.Tie))
            {
                trials.Bounds[i] = trials.Bounds[i] with { Knee = Math.Max(Math.Abs(trials.Best![i]) / 10, Least(width)) };
            }
        }
    }

    /// <summary>Makes zero of each tiny value for which zero fits as well.</summary>
    public static void RoundToZero(Trials trials)
    {
        foreach (var (i, _) in AroundZero(trials).Where(each => IsTiny(trials, each)))
        {
            var point = trials.BestWith(i, 0);
            if (trials.Score([point])[0] is var loss && loss <= trials.BestLoss + trials.Noise)
            {
                trials.Prefer(new Optimum(point, loss));
            }
        }
    }

    /// <summary>The unknowns' bounds, on scales that go by ratio down to the size of the best and the model's values.</summary>
    public static Bounds[] Scales(Trials trials, double[] own) => [.. trials.Problem.Unknowns.Select((unknown, i) =>
    {
        var (low, high) = (unknown.Low, unknown.High);
        double[] sizes = low > 0 || high < 0 ? [low, high] : [own[i], trials.Best![i], high - low];
        var least = sizes.Select(Math.Abs).Where(size => size > 0).Min();
        return new Bounds(low, high) { Knee = Math.Max(least, Least(high - low)) };
    })];

    private static double Least(double width) => Math.Max(1e-24 * width, double.Epsilon);

    private static bool IsTiny(Trials trials, (int Index, double Width) unknown) =>
        Math.Abs(trials.Best![unknown.Index]) < 1e-4 * unknown.Width;

    private static IEnumerable<(int Index, double Width)> AroundZero(Trials trials) => trials.Problem.Unknowns.Index()
        .Where(each => each.Item is { Low: <= 0, High: >= 0 }).Select(each => (each.Index, each.Item.High - each.Item.Low));
}
