using Siru.Modeling;

namespace Siru.Numerics;

/// <summary>A family's name, where it stands for all its elements.</summary>
public static class FamilyNames
{
    /// <summary>The family of parameters, or of initial values, that is written N, S or S(0); or null.</summary>
    public static Family? FindInputFamily(this Model model, string name) =>
        model.FindFamily(name.EndsWith("(0)", StringComparison.Ordinal) ? name[..^3] : name)
            is { Kind: not FamilyKind.Quantity } family ? family : null;

    /// <summary>What to say of an unknown name that is a family's, or an element that its family lacks; otherwise null.</summary>
    public static string? Misindexed(this Model model, string name)
    {
        if (model.FindFamily(name.Split('[')[0].Trim()) is not { } family)
        {
            return null;
        }

        var elements = model.ElementsOf(family.Name);
        var (first, last) = (elements[0], elements[^1]);
        return name.Contains('[')
            ? $"There is no element '{name}'. Those of {family.Name} go from {first} to {last}."
            : $"'{name}' is indexed. Name one of its elements, from {first} to {last}.";
    }

    /// <summary>The names to offer for an unknown one: the families', and those with no index.</summary>
    public static IEnumerable<string> WithoutIndices(IEnumerable<string> names) =>
        names.Select(name => name.IndexOf('[') is > 0 and var bracket ? name[..bracket] : name).Distinct();
}
