using Siru.Documents.Models;
using Siru.Figures.Description;
using Siru.V1;

namespace Siru.Documents.Panels.Bifurcations;

/// <summary>A diagram's parts as a lecturer would say them.</summary>
internal static class BifurcationWords
{
    public static string Of(Bifurcation point) => point.Kind switch
    {
        BifurcationKind.Fold => "fold",
        BifurcationKind.BranchPoint => point.Period > 0 ? "branch point of cycles" : "branch point",
        BifurcationKind.Hopf => Of(point.Criticality),
        BifurcationKind.FoldOfCycles => "fold of cycles",
        BifurcationKind.PeriodDoubling => "period doubling",
        BifurcationKind.Torus => "torus bifurcation",
        BifurcationKind.Homoclinic => "homoclinic orbit",
        BifurcationKind.Heteroclinic => "heteroclinic cycle",
        BifurcationKind.Snic => "saddle-node on the cycle",
        BifurcationKind.Cusp => "cusp",
        BifurcationKind.BogdanovTakens => "Bogdanov–Takens",
        BifurcationKind.GeneralizedHopf => "generalized Hopf",
        _ => "bifurcation",
    };

    public static string Of(Criticality criticality) => criticality switch
    {
        Criticality.Supercritical => "supercritical Hopf",
        Criticality.Subcritical => "subcritical Hopf",
        _ => "Hopf",
    };

    public static string Of(BranchKind kind) => kind switch
    {
        BranchKind.Equilibria => "equilibria",
        BranchKind.Cycles => "cycles",
        BranchKind.Folds => "folds",
        BranchKind.HopfPoints => "Hopf points",
        BranchKind.BranchPoints => "branch points",
        _ => "points",
    };

    public static string Of(Stability stability) => stability switch
    {
        Stability.Stable => "stable",
        Stability.Unstable => "unstable",
        Stability.Neutral => "neutral",
        _ => "undecided",
    };

    public static string Place(this BranchDiagram diagram, ModelInfo model, IEnumerable<double> values, int digits) =>
        string.Join(", ", diagram.Header.Varied.Zip(
            values, (axis, value) => $"{model.InputSymbol(axis.Name)} = {Numerals.Short(value, digits)}"));

    /// <summary>A sentence for each branch that stops short, with where and why.</summary>
    public static IEnumerable<string> Warnings(this BranchDiagram diagram, ModelInfo model) => diagram.Unfinished
        .Select(end => $"A branch of {Of(end.Branch.Kind)} is unfinished at {diagram.Place(model, end.Point.Values, 4)}: "
            + $"it {end.Reason}.")
        .Distinct();
}
