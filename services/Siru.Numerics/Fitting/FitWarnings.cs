using static System.FormattableString;

namespace Siru.Numerics.Fitting;

/// <summary>Words what the reader of a finished fit must know.</summary>
internal static class FitWarnings
{
    public const string Unconfirmed =
        "No second search confirmed this fit, so a better one may exist. Narrow the bounds, or try another seed.";

    public static IEnumerable<string> OfValues(IReadOnlyList<Unknown> unknowns, BestFit best, Identifiability determined)
    {
        foreach (var (i, unknown) in unknowns.Index())
        {
            if (determined.Idle.Contains(i))
            {
                yield return $"{unknown.Name} has no effect on what is observed, so its value means nothing.";
            }
            else if (best.OnBound[i])
            {
                var (side, bound) = best.Values[i] - unknown.Low < unknown.High - best.Values[i]
                    ? ("lower", unknown.Low)
                    : ("upper", unknown.High);
                yield return Invariant($"{unknown.Name} ended on its {side} bound, {bound}; a better fit may lie beyond it.");
            }
            else if (determined.Weak.Contains(i))
            {
                yield return Hardly(unknown.Name);
            }
        }

        foreach (var (members, points) in determined.Valleys)
        {
            var names = members.Select(i => unknowns[i].Name).ToList();
            var shared = Combinations.Shared(names, Of(best.Values), points.ConvertAll(Of));

            // The others may make up for a loose value by a percent or two, and are still well determined.
            var loose = members
                .Where(i => points.Exists(point => Math.Abs(point[i] - best.Values[i]) > 0.05 * Math.Abs(best.Values[i])))
                .Select(i => unknowns[i].Name).ToList();
            if (shared.Count == 0 && loose is [var only])
            {
                yield return Hardly(only);
                continue;
            }

            yield return (shared.Count > 0
                    ? $"The data determine only {List(shared)}, not {List(names)} separately."
                    : $"The data determine only a combination of {List(loose.Count > 0 ? loose : names)}, not each separately.")
                + " Fix one of them, or observe more.";

            double[] Of(double[] point) => [.. members.Select(i => point[i])];
        }
    }

    public static string OfTies(IReadOnlyList<Unknown> unknowns, List<double[]> ties) =>
        "Other values fit equally well: "
        + string.Join(", ", unknowns.Zip(ties[0], (unknown, value) => Invariant($"{unknown.Name} = {value:g4}")))
        + (ties.Count > 1 ? $", and at least {ties.Count - 1} more such {(ties.Count > 2 ? "sets" : "set")}" : "")
        + ". The fit shown is the nearest to the model's own values. To choose another, narrow the ranges.";

    public static string OfFailures(Trials trials) => trials.Best is null
        ? $"All {trials.Count} trials failed. {trials.FirstFailure}"
        : $"{trials.Failures} of {trials.Count} trials failed, the first thus: {trials.FirstFailure}";

    private static string Hardly(string name) => $"The data hardly determine {name}: other values in its range fit as well.";

    private static string List(List<string> items) =>
        items.Count > 1 ? $"{string.Join(", ", items[..^1])} and {items[^1]}" : items[0];
}
