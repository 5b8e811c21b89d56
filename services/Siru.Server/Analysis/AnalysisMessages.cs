using Siru.Numerics.Analysis;
using Siru.V1;
using Stability = Siru.Numerics.Analysis.Stability;

namespace Siru.Server.Analysis;

/// <summary>The results of analysis as messages.</summary>
internal static class AnalysisMessages
{
    public static V1.Equilibrium From(Numerics.Analysis.Equilibrium equilibrium) => new()
    {
        State = { equilibrium.State },
        Eigenvalues = { equilibrium.Eigenvalues.Select(From) },
        Multipliers = { equilibrium.Multipliers.Select(From) },
        Kind = Enum.TryParse<V1.EquilibriumKind>(equilibrium.Kind.ToString(), out var kind)
            ? kind
            : V1.EquilibriumKind.Unspecified,
        Stability = From(equilibrium.Stability),
        Dimension = equilibrium.Directions.Count,
        Directions = { equilibrium.Directions.SelectMany(direction => direction) },
        Branches =
        {
            equilibrium.Branches.Select(branch =>
                new EquilibriumBranch
                {
                    Points = { branch.Points.SelectMany(point => point) },
                    Stability = From(branch.Stability),
                }),
        },
        WithinTotals = equilibrium.WithinTotals is { } within ? From(within) : null,
        Jacobian = equilibrium.Jacobian is { } jacobian ? From(jacobian) : null,
        Eigenvectors =
        {
            equilibrium.Eigenvectors.Select(vector => new Eigenvector
            {
                Re = { vector.Select(part => part.Real) },
                Im = { vector.Select(part => part.Imaginary) },
            }),
        },
    };

    public static V1.MapCycle From(Numerics.Analysis.MapCycle cycle) => new()
    {
        Period = cycle.Points.Count,
        Points = { cycle.Points.SelectMany(point => point) },
        Multipliers = { cycle.Multipliers.Select(From) },
        Stability = From(cycle.Stability),
    };

    public static V1.ConservedTotal From(Numerics.Analysis.ConservedTotal total) =>
        new() { Weights = { total.Weights }, Value = total.Total };

    public static ComputeR0Response From(ReproductionNumber number, Modeling.Model model)
    {
        var response = new ComputeR0Response
        {
            DiseaseFreeState = { number.DiseaseFree.ToDictionary(state => model.States[state.Key].Name, state => state.Value) },
            NewInfections = { number.NewInfections },
            Notes = { number.Notes },
            Warnings = { number.Warnings },
        };
        if (number.R0 is { } r0)
        {
            response.R0 = r0;
        }

        if (number.GrowthRate is { } rate)
        {
            response.GrowthRate = rate;
        }

        return response;
    }

    public static AnalyzePlaneResponse From(PhasePlane plane) => new()
    {
        XNullclines = { plane.XNullclines.Select(Curve) },
        YNullclines = { plane.YNullclines.Select(Curve) },
        Equilibria = { plane.Equilibria.Select(From) },
        StableSeparatrices = { plane.StableSeparatrices.Select(Curve) },
        UnstableSeparatrices = { plane.UnstableSeparatrices.Select(Curve) },
        Notes = { plane.Notes },
    };

    public static EstimateLyapunovResponse From(LyapunovEstimate estimate) => new()
    {
        Exponents = { estimate.Exponents },
        Errors = { estimate.Errors },
        Duration = estimate.Duration,
        Progress = estimate.Progress,
        Notes = { estimate.Notes },
        Failed = estimate.Failed,
    };

    private static V1.Jacobian From(Numerics.Analysis.Jacobian jacobian) => new()
    {
        Entries = { jacobian.Entries },
        Trace = jacobian.Trace,
        Determinant = jacobian.Determinant,
        IsConstant = jacobian.IsConstant,
    };

    private static Eigenvalue From(System.Numerics.Complex value) => new() { Re = value.Real, Im = value.Imaginary };

    private static PlaneCurve Curve(double[] points) => new() { Points = { points } };

    public static V1.Stability From(Stability stability) => stability switch
    {
        Stability.Stable => V1.Stability.Stable,
        Stability.Unstable => V1.Stability.Unstable,
        Stability.Neutral => V1.Stability.Neutral,
        _ => V1.Stability.Unspecified,
    };
}
