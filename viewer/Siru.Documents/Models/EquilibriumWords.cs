using Siru.Figures.Description;
using Siru.V1;

namespace Siru.Documents.Models;

/// <summary>An equilibrium as a lecturer would say it.</summary>
internal static class EquilibriumWords
{
    private const int MostNumbers = 4;

    /// <summary>These names are also the kinds in the JSON of <c>siru analyze</c>, and so must stay as they are.</summary>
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
        _ => "equilibrium",
    };

    public static string Eigenvalues(Equilibrium point) =>
        $"λ = {List(point.Eigenvalues.Where(value => value.Im >= 0).Select(Pair))}";

    public static string Describe(Equilibrium point)
    {
        string place = List(point.State.Select(value => Numerals.Short(value)));
        return $"{NameOf(point.Kind)} {(point.Dimension == 0 ? "at" : "through")} ({place})\n   {Eigenvalues(point)}";
    }

    private static string Pair(Eigenvalue value) => value switch
    {
        { Im: 0 } => Numerals.Short(value.Re),
        { Re: 0 } => $"±{Numerals.Short(value.Im)}i",
        _ => $"{Numerals.Short(value.Re)} ± {Numerals.Short(value.Im)}i",
    };

    private static string List(IEnumerable<string> items) =>
        string.Join(", ", items.Take(MostNumbers + 1).Select((item, index) => index < MostNumbers ? item : "…"));
}
