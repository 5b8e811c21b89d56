using Siru.Modeling;

namespace Siru.Numerics.Analysis;

/// <summary>Names states in notes, briefly even where there are thousands.</summary>
internal static class StateNames
{
    private const int MostListed = 12;

    /// <summary>The name of a state's family, or else its own.</summary>
    public static string FamilyName(this Model model, int state) => FamilyOf(model, state)?.Name ?? model.States[state].Name;

    /// <summary>The states' names, with a family's in place of all its elements.</summary>
    public static string Listed(this Model model, IReadOnlyCollection<int> states) => Listed(
        states.GroupBy(state => FamilyOf(model, state)?.Name ?? model.States[state].Name)
            .SelectMany(same => FamilyOf(model, same.First())?.Count == same.Count()
                ? [same.Key]
                : same.Select(state => model.States[state].Name)));

    public static string Listed(IEnumerable<string> items)
    {
        var all = items.ToList();
        return string.Join(", ", all.Take(MostListed)) + (all.Count > MostListed ? $" and {all.Count - MostListed} more" : "");
    }

    private static Family? FamilyOf(Model model, int state) => model.Families.FirstOrDefault(
        family => family.Kind == FamilyKind.State && state >= family.First && state < family.First + family.Count);
}
