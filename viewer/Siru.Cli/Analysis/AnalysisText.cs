using Google.Protobuf.Collections;
using Siru.Cli.Output;
using Siru.V1;

namespace Siru.Cli.Analysis;

/// <summary>What <c>siru analyze</c> writes for people.</summary>
internal static class AnalysisText
{
    // What is shown of a model with a long family. The JSON has it all.
    private const int MostEigenvalues = 6;
    private const int MostTotals = 3;
    private const int MostEquilibria = 12;
    private const int MostCyclePoints = 8;

    public static IEnumerable<string> Lines(AnalysisReport report)
    {
        var (found, states) = (report.Found, report.Found.States.ToArray());
        var isLong = FamilyText.HasLongFamily(states);
        var region = FamilyText.Join(
            states.Zip(found.Region),
            (name, side) => $"{name} in [{side.Low:g6}, {side.High:g6}]",
            (name, sides) => $"{name} in [{sides.Min(side => side.Low):g6}, {sides.Max(side => side.High):g6}]");
        List<string> lines = !report.IsSearched ? []
            : found.Equilibria.Count == 0 ? [$"No {(report.IsMap ? "fixed point" : "equilibrium")} with {region}"]
            : [$"{(report.IsMap ? "Fixed points" : "Equilibria")} with {region}"];
        if (found.Totals.Count > 0)
        {
            var within = found.Equilibria.Select(equilibrium => equilibrium.WithinTotals).OfType<Equilibrium>().ToList();
            lines.AddRange("", $"With the start's conserved total{(found.Totals.Count > 1 ? "s" : "")} "
                + FamilyText.Some(found.Totals.Select(total => Sum(total, states)), isLong ? MostTotals : int.MaxValue)
                + (within.Count > 0 ? "" : ": none"));
            lines.AddRange(Lines(within, states, isLong));
            lines.AddRange(within.Count < found.Equilibria.Count ? ["", "With other totals"] : []);
        }

        lines.AddRange(Lines([.. found.Equilibria.Where(equilibrium => equilibrium.WithinTotals is null)], states, isLong));
        lines.AddRange(found.Cycles.Count > 0 ? ["", "Cycles", .. found.Cycles.SelectMany(cycle => Lines(cycle, states))] : []);
        if (report.R0 is { HasR0: true } r0)
        {
            // A family is shown whole, or "throughout" would hide its empty elements.
            var free = states.Where(r0.DiseaseFreeState.ContainsKey).GroupBy(FamilyText.FamilyOf)
                .Where(family => family.Any(name => r0.DiseaseFreeState[name] != 0)).SelectMany(family => family).ToList();
            lines.AddRange("", $"R0 = {r0.R0:g6}"
                + (free.Count > 0 ? $", with {FamilyText.Values(free, free.Select(name => r0.DiseaseFreeState[name]))}" : ""));
            lines.AddRange(r0.NewInfections.Select((term, i) => $"  {(i == 0 ? "new infections" : ""),-14}  {term}"));
            lines.AddRange(r0.HasGrowthRate ? [$"  growth rate     {r0.GrowthRate:g6}"] : []);
        }

        if (report.Plane is var (names, plane))
        {
            lines.AddRange(
                "",
                $"In the plane of {names[0]} and {names[1]}",
                $"  nullcline branches: {plane.XNullclines.Count} of {names[0]}, {plane.YNullclines.Count} of {names[1]}",
                $"  separatrices: {plane.StableSeparatrices.Count} into saddles, {plane.UnstableSeparatrices.Count} out of them");
        }

        if (report.Lyapunov is { Exponents.Count: > 0 } lyapunov)
        {
            lines.AddRange("", $"Lyapunov exponents, over a time of {lyapunov.Duration:g6}");
            lines.AddRange(lyapunov.Exponents.Zip(
                lyapunov.Errors, (value, error) => $"  {value,11:g5}" + (error >= 0 ? $" ± {error:g1}" : "")));
        }

        return lines.SkipWhile(line => line.Length == 0);
    }

    private static IEnumerable<string> Lines(List<Equilibrium> equilibria, string[] states, bool isLong) =>
        isLong && equilibria.Count > MostEquilibria
            ? equilibria.OrderBy(equilibrium => equilibrium.Eigenvalues.Count(value => value.Re > 0)
                    + equilibrium.Multipliers.Count(value => double.Hypot(value.Re, value.Im) > 1)).Take(MostEquilibria)
                .SelectMany(equilibrium => Lines(equilibrium, states, isLong))
                .Concat(["", $"  and {equilibria.Count - MostEquilibria} more, none more stable, which --json gives"])
            : equilibria.SelectMany(equilibrium => Lines(equilibrium, states, isLong));

    private static IEnumerable<string> Lines(Equilibrium equilibrium, string[] states, bool isLong)
    {
        var (kind, stability) = (AnalysisReport.NameOf(equilibrium.Kind), AnalysisReport.NameOf(equilibrium.Stability));
        var point = FamilyText.Values(states, equilibrium.State);
        yield return "";
        yield return equilibrium.Kind switch
        {
            EquilibriumKind.Line => $"  {kind} through {point} ({stability} there)",
            EquilibriumKind.Surface => $"  {kind} of dimension {equilibrium.Dimension} through {point} ({stability} there)",
            EquilibriumKind.Centre => $"  {kind} of the linearisation at {point}",
            EquilibriumKind.Degenerate => $"  {kind} ({stability}) at {point}",
            EquilibriumKind.Unspecified => $"  equilibrium at {point}, which could not be linearised",
            _ => $"  {kind} at {point}",
        };
        if (equilibrium.Eigenvalues.Count > 0)
        {
            yield return "    eigenvalues "
                + FamilyText.Some(
                    equilibrium.Eigenvalues.Where(value => value.Im >= 0).Select(Complex),
                    isLong ? MostEigenvalues : int.MaxValue);
        }

        if (equilibrium.Multipliers.Count > 0)
        {
            yield return Multipliers(equilibrium.Multipliers, isLong);
        }

        if (isLong)
        {
            yield break;
        }

        if (equilibrium.Dimension > 0)
        {
            yield return "    along " + string.Join(
                "; ", equilibrium.Directions.Chunk(states.Length).Select(direction => Direction(states, direction)));
        }

        foreach (var branch in equilibrium.Branches)
        {
            var (from, to) = (branch.Points.Take(states.Length), branch.Points.TakeLast(states.Length));
            yield return $"    {(branch.Stability == Stability.Unspecified ? "" : AnalysisReport.NameOf(branch.Stability) + " ")}"
                + $"from {Tuple(from)} to {Tuple(to)}";
        }
    }

    private static IEnumerable<string> Lines(MapCycle cycle, string[] states) =>
    [
        "",
        $"  {AnalysisReport.NameOf(cycle.Stability)} cycle of period {cycle.Period} through "
            + (states is [var only]
                ? $"{only} = {FamilyText.Some(cycle.Points.Select(point => $"{point:g6}"), MostCyclePoints)}"
                : FamilyText.Values(states, cycle.Points)),
        Multipliers(cycle.Multipliers, FamilyText.HasLongFamily(states)),
    ];

    private static string Multipliers(RepeatedField<Eigenvalue> values, bool isLong) =>
        $"    multiplier{(values.Count > 1 ? "s" : "")} "
        + FamilyText.Some(
            values.Where(value => value.Im >= 0)
                .Select(value => Complex(value) + (value.Im == 0 ? "" : $" (size {double.Hypot(value.Re, value.Im):g6})")),
            isLong ? MostEigenvalues : int.MaxValue);

    private static string Sum(ConservedTotal total, string[] states) =>
        string.Concat(FamilyText.Summed(states, total.Weights).Select((term, i) =>
            (term.Weight < 0 ? " - " : i > 0 ? " + " : "") + (Math.Abs(term.Weight) == 1 ? "" : $"{Math.Abs(term.Weight):g6} ")
            + term.Name)) + $" = {total.Value:g6}";

    private static string Tuple(IEnumerable<double> values) => $"({string.Join(", ", values.Select(value => $"{value:g5}"))})";

    private static string Direction(string[] states, double[] direction) =>
        direction.Count(part => part != 0) == 1 ? states[Array.FindIndex(direction, part => part != 0)] : Tuple(direction);

    private static string Complex(Eigenvalue value) => (value.Re, value.Im) switch
    {
        (_, 0) => $"{value.Re:g6}",
        (0, _) => $"±{value.Im:g6}i",
        _ => $"{value.Re:g6} ± {value.Im:g6}i",
    };
}
