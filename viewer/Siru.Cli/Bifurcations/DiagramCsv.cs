using Siru.Cli.Output;
using Siru.V1;
using static Siru.Cli.Bifurcations.DiagramReport;

namespace Siru.Cli.Bifurcations;

/// <summary>The rows of <c>siru bifurcate --csv</c>. An equilibrium is its own least and greatest value.</summary>
internal static class DiagramCsv
{
    /// <summary>Writes the rows of the message that a report has just taken in.</summary>
    public static void Write(DiagramReport report, TraceDiagramResponse message)
    {
        if (message.Header is { } header)
        {
            var states = header.States.Except(header.Counters).ToList();
            CsvOutput.WriteRow(
            [
                "branch", "kind", .. report.Parameters, .. states, "stability", "bifurcation", "period",
                .. states.SelectMany(name => new[] { $"min({name})", $"max({name})" }),
            ]);
        }

        foreach (var point in message.Branch?.Points ?? [])
        {
            var ranges = report.ByState(point.Min.Count > 0 ? point.Min : point.State)
                .Zip(report.ByState(point.Max.Count > 0 ? point.Max : point.State));
            var bifurcation = message.Branch!.Bifurcations.FirstOrDefault(found => found.Min.Count > 0
                ? found.Min.Equals(point.Min) && found.Max.Equals(point.Max)
                : found.Values.Equals(point.Values) && found.State.Equals(point.State));
            CsvOutput.WriteRow(
            [
                report.Branches.Count,
                Word(message.Branch.Kind),
                .. point.Values,
                .. report.ByState(point.State).Select(state => state.Value),
                Word(point.Stability),
                bifurcation is null ? null : Word(bifurcation.Kind),
                point.Period > 0 ? point.Period : null,
                .. ranges.SelectMany(range => new[] { range.First.Value, range.Second.Value }),
            ]);
        }
    }
}
