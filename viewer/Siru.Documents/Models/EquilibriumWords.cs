using Google.Protobuf.Collections;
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

    /// <summary>Its name on screen, which claims no more than the linearisation can show.</summary>
    public static string Label(Equilibrium point, ModelInfo model) => point switch
    {
        { Kind: EquilibriumKind.Centre } when point.Jacobian?.IsConstant != true => "linear centre",
        { Kind: EquilibriumKind.Degenerate } => "non-hyperbolic",
        { Kind: EquilibriumKind.StableNode or EquilibriumKind.UnstableNode, Eigenvectors: [_, var second] }
            when point.Jacobian.IsConstant && Math.Abs(Roots(point)[1].Re / Roots(point)[0].Re - 1) < 1e-6 =>
            NameOf(point.Kind).Replace("node", second.Re.Count > 0 ? "star" : "degenerate node", StringComparison.Ordinal),
        _ => NameOf(point.Kind),
    } + Frozen(model);

    public static string Frozen(ModelInfo model) => model.Description.DependsOnTime ? " (t frozen)" : "";

    /// <summary>What the linearisation leaves open, if anything.</summary>
    public static string? Doubt(Equilibrium point) => point.Jacobian?.IsConstant == true ? null : point.Kind switch
    {
        EquilibriumKind.Centre => "true orbits may spiral",
        EquilibriumKind.Degenerate when point.State.Count > 1 => "higher terms decide",
        _ => null,
    };

    public static string Eigenvalues(Equilibrium point) =>
        $"λ = {List(Roots(point).Where(value => value.Im >= 0).Select(value => Conjugates(value.Re, value.Im)))}";

    public static string Place(Equilibrium point) => point.State is [var only]
        ? Numerals.Short(only)
        : $"({List(point.State.Select(value => Numerals.Short(value)))})";

    public static string At(Equilibrium point, string name) =>
        $"{name} {(point.Dimension == 0 ? "at" : "through")} {Place(point)}";

    public static string Describe(Equilibrium point, string name) => At(point, name)
        + (Roots(point).Count > 0 ? $"\n   {Eigenvalues(point)}" : "") + (Doubt(point) is { } doubt ? $"; {doubt}" : "");

    /// <summary>A number and its conjugate, with the number's own sign on top.</summary>
    public static string Conjugates(double re, double im)
    {
        string size = Numerals.Short(Math.Abs(im)), sign = im > 0 ? "±" : "∓", turning = size == "1" ? "i" : $"{size}i";
        return im == 0 ? Numerals.Short(re) : re == 0 ? sign + turning : $"{Numerals.Short(re)} {sign} {turning}";
    }

    /// <summary>The eigenvalues of the Jacobian, which for a map are its multipliers.</summary>
    private static RepeatedField<Eigenvalue> Roots(Equilibrium point) =>
        point.Multipliers.Count > 0 ? point.Multipliers : point.Eigenvalues;

    private static string List(IEnumerable<string> items) =>
        string.Join(", ", items.Take(MostNumbers + 1).Select((item, index) => index < MostNumbers ? item : "…"));
}
