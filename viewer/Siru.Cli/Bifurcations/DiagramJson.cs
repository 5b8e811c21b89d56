using Siru.V1;
using static Siru.Cli.Bifurcations.DiagramReport;

namespace Siru.Cli.Bifurcations;

/// <summary>The shape of <c>siru bifurcate --json</c>.</summary>
internal static class DiagramJson
{
    public static object Of(DiagramReport report) => new
    {
        Parameters = report.Header.Varied.ToDictionary(axis => axis.Name, axis => new { axis.Range.Low, axis.Range.High }),
        Points = report.Bifurcations.Select(found => new
        {
            Kind = Word(found.Point.Kind),
            Values = report.Parameters.Zip(found.Point.Values).ToDictionary(),
            State = report.ByState(found.Point.State).ToDictionary(),
            Period = PeriodOf(found.Point.Period),
            Frequency = found.Point.Kind is BifurcationKind.Hopf or BifurcationKind.GeneralizedHopf
                ? Math.Tau / PeriodOf(found.Point.Period)
                : null,
            Criticality = Word(found.Point.Criticality),
            found.Branch,
        }),
        Branches = report.Branches.Select((branch, i) => new
        {
            Branch = i + 1,
            Kind = Word(branch.Kind),
            Ends = EndsOf(branch).Select(end => new
            {
                Values = report.Parameters.Zip(end.Point.Values).ToDictionary(),
                end.End.Reason,
                Unfinished = end.End.IsUnfinished,
            }),
            Points = branch.Points.Select(point => Of(point, branch.Kind, report)),
        }),
        report.Notes,
        report.Warnings,
    };

    private static double? PeriodOf(double period) => period > 0 ? period : null;

    private static Dictionary<string, object?> Of(BranchPoint point, BranchKind kind, DiagramReport report)
    {
        var json = new Dictionary<string, object?>
        {
            ["values"] = report.Parameters.Zip(point.Values).ToDictionary(),
            ["state"] = report.ByState(point.State).ToDictionary(),
            ["stability"] = Word(point.Stability),
        };
        if (kind == BranchKind.HopfPoints)
        {
            (json["period"], json["criticality"]) = (PeriodOf(point.Period), Word(point.Criticality));
        }
        else if (kind == BranchKind.Cycles)
        {
            (json["period"], json["multipliers"]) = (point.Period, point.Multipliers.Select(each => new { each.Re, each.Im }));
            (json["min"], json["max"]) = (report.ByState(point.Min).ToDictionary(), report.ByState(point.Max).ToDictionary());
        }

        return json;
    }
}
