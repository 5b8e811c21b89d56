using Siru.Documents.Models;
using Siru.V1;

namespace Siru.Cli.Analysis;

/// <summary>All that <c>siru analyze</c> has learnt. What was not asked for, or does not apply, is null.</summary>
internal sealed record AnalysisReport(FindEquilibriaResponse Found)
{
    /// <summary>False where the model is too large: <see cref="Found"/> then has only its states and the reason.</summary>
    public bool IsSearched { get; init; } = true;

    public bool IsMap { get; init; }

    public ComputeR0Response? R0 { get; init; }

    public EstimateLyapunovResponse? Lyapunov { get; init; }

    public (string[] States, AnalyzePlaneResponse Curves)? Plane { get; init; }

    public IEnumerable<string> Notes =>
        Found.Notes.Union(R0?.Notes ?? []).Union(Plane?.Curves.Notes ?? []).Union(Lyapunov?.Notes ?? []);

    public IEnumerable<string> Warnings => R0?.Warnings ?? [];

    public static string NameOf(EquilibriumKind kind) =>
        kind == EquilibriumKind.Unspecified ? "unknown" : EquilibriumWords.NameOf(kind);

    public static string NameOf(Stability stability) => stability switch
    {
        Stability.Stable => "stable",
        Stability.Unstable => "unstable",
        Stability.Neutral => "neutral",
        _ => "unknown",
    };
}
