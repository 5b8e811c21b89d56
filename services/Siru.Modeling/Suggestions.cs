using Fastenshtein;

namespace Siru.Modeling;

/// <summary>Finds what a mistyped name may have meant.</summary>
public static class Suggestions
{
    private const int LongestCompared = 64;
    private const int MostCompared = 10_000;

    /// <summary>The candidate that is a slip or two away from the name, or null if none is.</summary>
    public static string? Nearest(string name, IEnumerable<string> candidates)
    {
        if (name.Length > LongestCompared)
        {
            return null;
        }

        var folded = name.ToLowerInvariant();
        var distances = new Levenshtein(folded);
        var allowed = name.Length switch { 1 => 0, <= 4 => 1, <= 8 => 2, _ => 3 };
        string? best = null;
        foreach (var candidate in candidates.Take(MostCompared))
        {
            if (candidate == name || Math.Abs(candidate.Length - name.Length) > allowed)
            {
                continue;
            }

            var other = candidate.ToLowerInvariant();
            var distance = IsOneSwapFrom(folded, other) ? 1 : distances.DistanceFrom(other);
            if (distance <= allowed)
            {
                (best, allowed) = (candidate, distance - 1);
            }
        }

        return best;
    }

    /// <summary>" Did you mean 'x'?", ready to end a message, or nothing.</summary>
    public static string Hint(string name, IEnumerable<string> candidates) =>
        Nearest(name, candidates) is { } nearest ? $" Did you mean '{nearest}'?" : "";

    /// <summary>A sentence that offers the near name, or else the first few of all.</summary>
    public static string Offer(string name, IEnumerable<string> known)
    {
        const int shown = 20;
        var names = known.ToList();
        return Hint(name, names) is { Length: > 0 } near ? near
            : names.Count == 0 ? ""
            : $" It has {string.Join(", ", names.Take(shown))}{(names.Count > shown ? " and more" : "")}.";
    }

    private static bool IsOneSwapFrom(string a, string b)
    {
        var i = a.AsSpan().CommonPrefixLength(b);
        return a.Length == b.Length && i + 1 < a.Length && a[i] == b[i + 1] && a[i + 1] == b[i]
            && a.AsSpan(i + 2).SequenceEqual(b.AsSpan(i + 2));
    }
}
