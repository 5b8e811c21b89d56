using Siru.V1;

namespace Siru.Cli.Analysis;

/// <summary>The shape of <c>siru analyze --json</c>.</summary>
internal static class AnalysisJson
{
    public static Dictionary<string, object?> Of(AnalysisReport report)
    {
        var states = report.Found.States;
        var json = new Dictionary<string, object?>
        {
            ["equilibria"] = report.Found.Equilibria.Select(equilibrium => Of(equilibrium, states)),
            ["region"] = states.Zip(report.Found.Region)
                .ToDictionary(side => side.First, side => new { side.Second.Low, side.Second.High }),
            ["r0"] = report.R0 is { HasR0: true } r0 ? r0.R0 : null,
            ["totals"] = report.Found.Totals.Select(total => new
            {
                Weights = states.Zip(total.Weights).Where(pair => pair.Second != 0).ToDictionary(),
                total.Value,
            }),
        };
        if (!report.IsSearched)
        {
            json["equilibria"] = json["region"] = json["totals"] = null;
        }

        if (report.IsMap)
        {
            json["cycles"] = report.Found.Cycles.Select(cycle => new
            {
                cycle.Period,
                Points = cycle.Points.Chunk(states.Count).Select(point => states.Zip(point).ToDictionary()),
                Multipliers = cycle.Multipliers.Select(value => new { value.Re, value.Im }),
                Stability = AnalysisReport.NameOf(cycle.Stability),
            });
        }

        if (report.R0 is { } basis)
        {
            json["new_infections"] = basis.NewInfections;
            json["disease_free_state"] = states.Where(basis.DiseaseFreeState.ContainsKey)
                .ToDictionary(name => name, name => basis.DiseaseFreeState[name]);
            json["growth_rate"] = basis.HasGrowthRate ? basis.GrowthRate : null;
        }

        if (report.Lyapunov is { } lyapunov)
        {
            json["lyapunov"] = lyapunov.Exponents.Count > 0 ? lyapunov.Exponents : null;
            json["lyapunov_errors"] = lyapunov.Exponents.Count > 0 ? lyapunov.Errors : null;
        }

        if (report.Plane is var (names, plane))
        {
            json["plane"] = new
            {
                States = names,
                Nullclines = new Dictionary<string, object>
                {
                    [names[0]] = Points(plane.XNullclines),
                    [names[1]] = Points(plane.YNullclines),
                },
                Separatrices = new { Stable = Points(plane.StableSeparatrices), Unstable = Points(plane.UnstableSeparatrices) },
                Equilibria = plane.Equilibria.Select(equilibrium => Of(equilibrium, names)),
            };
        }

        json["notes"] = report.Notes;
        json["warnings"] = report.Warnings;
        return json;
    }

    private static object Of(Equilibrium equilibrium, IReadOnlyList<string> states)
    {
        return new
        {
            State = Named(equilibrium.State),
            Eigenvalues = equilibrium.Eigenvalues.Select(value => new { value.Re, value.Im }),
            Multipliers = equilibrium.Multipliers.Count == 0
                ? null
                : equilibrium.Multipliers.Select(value => new { value.Re, value.Im }),
            Kind = AnalysisReport.NameOf(equilibrium.Kind),
            Stability = AnalysisReport.NameOf(equilibrium.Stability),
            equilibrium.Dimension,
            Directions = equilibrium.Directions.Chunk(states.Count).Select(Named),
            Branches = equilibrium.Branches.Select(branch => new
            {
                From = Named(branch.Points.Take(states.Count)),
                To = Named(branch.Points.TakeLast(states.Count)),
                Stability = AnalysisReport.NameOf(branch.Stability),
            }),
            WithinTotals = equilibrium.WithinTotals is { } within ? Of(within, states) : null,
            Jacobian = equilibrium.Jacobian?.Entries.Chunk(states.Count),
            equilibrium.Jacobian?.Trace,
            equilibrium.Jacobian?.Determinant,
            Eigenvectors = equilibrium.Jacobian is null ? null : equilibrium.Eigenvectors.Select(
                vector => vector.Re.Count == 0 ? null : new { Re = Named(vector.Re), Im = Named(vector.Im) }),
        };

        Dictionary<string, double> Named(IEnumerable<double> values) => states.Zip(values).ToDictionary();
    }

    private static IEnumerable<IEnumerable<double[]>> Points(IEnumerable<PlaneCurve> curves) =>
        curves.Select(curve => curve.Points.Chunk(2));
}
