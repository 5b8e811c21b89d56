using Siru.Naming;

namespace Siru.Modeling;

/// <summary>The looser ways to match a name: a preset's in any case, and several that are run together.</summary>
internal static class Names
{
    private const int LongestProduct = 16;

    /// <summary>What preset names are compared by, so that south-korea finds "South Korea".</summary>
    internal static string Loose(string name) =>
        string.Concat(Spelling.Canonical(name).Where(c => c is not (' ' or '-' or '_'))).ToLowerInvariant();

    /// <summary>The known names that this one is run together from, as βSI is, or null unless there is just one way.</summary>
    internal static List<string>? Factors(string name, Func<string, bool> isKnown)
    {
        if (name.Length > LongestProduct)
        {
            return null;
        }

        // For each start, in how many ways the rest divides, and where its first factor ends.
        var (ways, ends) = (new int[name.Length + 1], new int[name.Length]);
        ways[name.Length] = 1;
        for (var start = name.Length - 1; start >= 0; start--)
        {
            for (var end = start + 1; end <= name.Length; end++)
            {
                if (ways[end] > 0 && isKnown(Spelling.Canonical(name[start..end])))
                {
                    (ways[start], ends[start]) = (ways[start] + ways[end], end);
                }
            }
        }

        if (ways[0] != 1)
        {
            return null;
        }

        var factors = new List<string>();
        for (var start = 0; start < name.Length; start = ends[start])
        {
            factors.Add(name[start..ends[start]]);
        }

        return factors;
    }
}
