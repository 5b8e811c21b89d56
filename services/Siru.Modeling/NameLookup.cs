using System.Globalization;
using System.Runtime.CompilerServices;
using Siru.Naming;

namespace Siru.Modeling;

/// <summary>Finds names in a model's lists, in constant time.</summary>
internal static class NameLookup
{
    // Kept beside each list and not in the model, which is a record that is copied with other lists.
    private static readonly ConditionalWeakTable<object, Dictionary<string, int>> Places = [];

    public static int? Find<T>(IReadOnlyList<T> items, Func<T, string> nameOf, string name)
    {
        if (!Places.TryGetValue(items, out var places))
        {
            places = new Dictionary<string, int>(items.Count);
            for (var i = 0; i < items.Count; i++)
            {
                places.TryAdd(Spelling.Canonical(nameOf(items[i])), i);
            }

            Places.TryAdd(items, places);
        }

        return places.TryGetValue(Spelling.Canonical(name), out var place) ? place : null;
    }

    /// <summary>The family's name and the subscripts of C[1, 2], C[1][2] or x[1]', or null for anything else.</summary>
    public static (string Stem, string[] Subscripts)? Split(string name)
    {
        var (open, close) = (name.IndexOf('['), name.LastIndexOf(']'));
        return open <= 0 || close < open || Spelling.Canonical(name[(close + 1)..]).Trim().Trim('\'').Length > 0
            ? null
            : (name[..open].Trim() + name[(close + 1)..].Trim(),
                name[(open + 1)..close].Replace("][", ",").Split(',', StringSplitOptions.TrimEntries));
    }

    /// <summary>The place in its family of the element with these names or numbers, or null.</summary>
    public static int? Offset(Family family, string[] subscripts)
    {
        int? offset = subscripts.Length == family.Indices.Count ? 0 : null;
        for (var d = 0; d < subscripts.Length && offset is not null; d++)
        {
            var index = family.Indices[d];
            offset = (offset * index.Count) + (Find(index.Names, label => label, subscripts[d].Trim('"'))
                ?? (int.TryParse(subscripts[d], NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var number)
                    && number >= index.First && number < index.First + index.Count ? number - index.First : null));
        }

        return offset;
    }
}
