using Siru.V1;

namespace Siru.Cli.Analysis;

/// <summary>All that <c>siru analyze</c> has learnt. What was not asked for, or does not apply, is null.</summary>
internal sealed record AnalysisReport(FindEquilibriaResponse Found)
{
    public ComputeR0Response? R0 { get; init; }

    public EstimateLyapunovResponse? Lyapunov { get; init; }

    public (string[] States, AnalyzePlaneResponse Curves)? Plane { get; init; }

    public IEnumerable<string> Notes =>
        Found.Notes.Union(R0?.Notes ?? []).Union(Plane?.Curves.Notes ?? []).Union(Lyapunov?.Notes ?? []);

    public static string NameOf(EquilibriumKind kind) => kind switch
    {
        EquilibriumKind.StableNode => "stable node",
        EquilibriumKind.UnstableNode => "unstable node",
        EquilibriumKind.StableFocus => "stable focus",
        EquilibriumKind.UnstableFocus => "unstable focus",
        EquilibriumKind.Saddle => "saddle",
        EquilibriumKind.SaddleFocus => "saddle-focus",
        EquilibriumKind.Centre => "centre",
        EquilibriumKind.Degenerate => "degenerate",
        EquilibriumKind.Line => "line of equilibria",
        EquilibriumKind.Surface => "surface of equilibria",
        _ => "unknown",
    };

    public static string NameOf(Stability stability) => stability switch
    {
        Stability.Stable => "stable",
        Stability.Unstable => "unstable",
        Stability.Neutral => "neutral",
        _ => "unknown",
    };
}
