using Siru.Modeling;
using Siru.Modeling.Expressions;
using static System.FormattableString;

namespace Siru.Numerics.Stochastic.Jumps;

/// <summary>A run's inputs with every count a whole number.</summary>
/// <param name="Asked">The inputs as they were set.</param>
/// <param name="Given">The same, with the counts rounded.</param>
/// <param name="Note">What was rounded, if anything.</param>
/// <param name="Obstacle">Why these are no counts, if they are not.</param>
internal sealed record WholeStart(double[] Asked, double[] Given, RunWarning? Note, string? Obstacle)
{
    /// <summary>Beyond this, a double no longer holds every whole number.</summary>
    public const double LargestCount = 1L << 53;

    private const int MostNamed = 5;

    public static WholeStart Of(Model model, double[] asked, double start)
    {
        var (isCount, first) = (JumpModel.CountsOf(model), model.Parameters.Count);
        var counts = Enumerable.Range(0, isCount.Length).Where(state => isCount[state]).ToList();
        var (given, values) = (asked.ToArray(), InputValues.Of(model, asked, start));
        var (exact, rounded) = (values[first..], counts.FindAll(state => !IsNearlyWhole(values[first + state])));

        // S(0) = N - I(0) follows the rounded I(0), so that the total is kept.
        foreach (var group in counts.Where(state => !double.IsInteger(exact[state])).GroupBy(Follows).OrderBy(group => group.Key))
        {
            foreach (var state in group)
            {
                given[first + state] = Math.Round(values[first + state], MidpointRounding.AwayFromZero);
            }

            values = InputValues.Of(model, given, start);
        }

        // One that was whole may have followed another off its whole number.
        counts.ForEach(state => given[first + state] = Math.Round(values[first + state], MidpointRounding.AwayFromZero) + 0.0);
        var note = rounded.Count == 0 ? null : new RunWarning(
            "rounded start",
            "Flows that fire need whole numbers, so the start is rounded: "
            + string.Join(", ", rounded.Take(MostNamed).Select(state => Invariant($"{Shown(state)} to {given[first + state]}")))
            + (rounded.Count > MostNamed ? $", and {rounded.Count - MostNamed} more." : "."));
        return new WholeStart([.. asked], given, note, Obstacle());

        bool Follows(int state) => double.IsNaN(asked[first + state])
            && Expr.PostOrder([model.States[state].Initial]).Exists(node => node.Op == Op.Initial);

        string Shown(int state) => Invariant($"{model.States[state].Name}(0) = {exact[state]:G6}");

        string? Obstacle()
        {
            if (counts.FindIndex(state => !(given[first + state] is >= 0 and < LargestCount)) is >= 0 and var odd)
            {
                return $"{Shown(counts[odd])} is no count: flows that fire need whole numbers from 0 to 9e15.";
            }

            var losesInfected = model.Infected.Any(rounded.Contains) && model.Infected.All(state => given[first + state] == 0);
            return rounded.Count > 0 && (losesInfected || counts.Sum(state => exact[state]) < 2)
                ? $"{Shown(losesInfected ? model.Infected.First(rounded.Contains) : rounded[0])} looks like a share or a "
                    + "concentration, but flows that fire move whole individuals. Multiply the starts by the size N of the "
                    + "population, and divide each rate in which two of them meet by N, as in beta S I/N."
                : null;
        }
    }

    public static bool IsNearlyWhole(double value) => Math.Abs(value - Math.Round(value)) <= 1e-14 * Math.Abs(value);
}
