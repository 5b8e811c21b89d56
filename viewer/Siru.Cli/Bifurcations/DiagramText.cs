using Siru.V1;
using static Siru.Cli.Bifurcations.DiagramReport;

namespace Siru.Cli.Bifurcations;

/// <summary>What <c>siru bifurcate</c> writes for people.</summary>
internal static class DiagramText
{
    private const int MostStates = 6;
    private const int MostRanges = 3;

    public static IEnumerable<string> Lines(DiagramReport report)
    {
        var ranges = string.Join(
            " and ", report.Header.Varied.Select(axis => $"{axis.Name} in [{axis.Range.Low:g7}, {axis.Range.High:g7}]"));
        var rows = report.Bifurcations
            .Select(found => (Place: report.Place(found.Point.Values), Name: NameOf(found.Point), found.Point, found.Branch))
            .ToList();
        List<string> lines = rows.Count == 0 ? [$"No bifurcation with {ranges}"] : [$"Bifurcations with {ranges}", ""];
        lines.AddRange(rows.Select(row => $"  {row.Place.PadRight(rows.Max(each => each.Place.Length))}"
            + $"  {row.Name.PadRight(rows.Max(each => each.Name.Length))}  branch {row.Branch}, {Details(row.Point, report)}"));
        var ends = report.Branches.ConvertAll(branch => EndsOf(branch).Select(end => At(end.Point, report)).ToHashSet());
        foreach (var (i, branch) in report.Branches.Index())
        {
            lines.AddRange("", $"Branch {i + 1}: {Word(branch.Kind)}{Stretches(branch, report)}");
            lines.AddRange(EndsOf(branch).Select(end => $"  at {At(end.Point, report)} it {end.End.Reason}").Distinct());

            // Mirror images may share both their ends.
            if (ends.Count(ends[i].SetEquals) > 1)
            {
                lines.Add($"  it passes {At(branch.Points[branch.Points.Count / 2], report)}");
            }
        }

        return lines;
    }

    private static string NameOf(Bifurcation point) => point.Kind switch
    {
        BifurcationKind.Hopf => $"{Word(point.Criticality) ?? "degenerate"} Hopf",
        BifurcationKind.BranchPoint when point.Period > 0 => "branch point of cycles",
        BifurcationKind.Snic => "saddle-node on the cycle",
        BifurcationKind.BogdanovTakens => "Bogdanov–Takens",
        BifurcationKind.GeneralizedHopf => "generalized Hopf",
        _ => Word(point.Kind),
    };

    private static string Details(Bifurcation point, DiagramReport report) =>
        point.Period == 0 ? $"at {State(point.State, report)}"
        : point.Min.Count == 0 ? $"at {State(point.State, report)}, period {point.Period:g6}"
        : Orbit(point.Period, point.Min, point.Max, report);

    private static string At(BranchPoint point, DiagramReport report) => $"{report.Place(point.Values)} ("
        + (point.Min.Count > 0 ? Orbit(point.Period, point.Min, point.Max, report) : State(point.State, report)) + ")";

    private static string Orbit(double period, IEnumerable<double> min, IEnumerable<double> max, DiagramReport report)
    {
        var ranges = report.ByState(min)
            .Zip(report.ByState(max), (low, high) => (low.Name, Low: $"{low.Value:g6}", High: $"{high.Value:g6}"))
            .Select(state => state.Low == state.High
                ? $"{state.Name} = {state.Low}"
                : $"{state.Name} from {state.Low} to {state.High}")
            .ToList();
        return $"period {period:g6}, {string.Join(", ", ranges.Count > MostRanges ? [.. ranges[..MostRanges], "..."] : ranges)}";
    }

    private static string State(IEnumerable<double> values, DiagramReport report)
    {
        var states = report.ByState(values).Select(state => $"{state.Name} = {state.Value:g6}").ToList();
        return string.Join(", ", states.Count > MostStates ? [.. states[..(MostStates - 1)], "..."] : states);
    }

    // Where the branch is stable, which is what a reader looks for first.
    private static string Stretches(DiagramBranch branch, DiagramReport report)
    {
        var (points, stable) = (branch.Points, new List<string>());
        if (branch.Kind > BranchKind.Cycles)
        {
            return "";
        }

        for (var k = 0; k < points.Count; k++)
        {
            var first = k;
            while (k < points.Count && points[k].Stability == Stability.Stable)
            {
                k++;
            }

            if (k > first)
            {
                double[] ends = [points[Math.Max(0, first - 1)].Values[0], points[Math.Min(k, points.Count - 1)].Values[0]];
                stable.Add($"from {ends.Min():g7} to {ends.Max():g7}");
            }
        }

        var (name, values) = (report.Parameters.First(), points.Select(point => point.Values[0]).ToList());
        var whole = $"for {name} from {values.Min():g7} to {values.Max():g7}";
        return stable.Count > 0 ? $", stable for {name} {string.Join(" and ", stable.Distinct())}"
            : points.Any(point => point.Stability == Stability.Unstable) ? $", unstable {whole}"
            : points.Any(point => point.Stability == Stability.Unspecified) ? $", of unknown stability {whole}"
            : $", neutral {whole}";
    }
}
