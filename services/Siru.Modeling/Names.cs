using System.Text;

namespace Siru.Modeling;

/// <summary>When two spellings are one name: β is beta and x₁ is x1. A model keeps the spelling of each declaration.</summary>
public static class Names
{
    private const int LongestProduct = 16;

    // In the order of the code points from α, with the final sigma in its place.
    private static readonly string[] Greek =
    [
        "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu", "xi",
        "omicron", "pi", "rho", "sigma", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
    ];

    /// <summary>The spelling by which names are compared: Greek letters spelt out and subscripts brought up.</summary>
    public static string Canonical(string name)
    {
        if (Ascii.IsValid(name))
        {
            return name;
        }

        var result = new StringBuilder();
        foreach (var letter in name.Select(Unify))
        {
            result.Append(letter switch
            {
                >= 'α' and <= 'ω' => Greek[letter - 'α'],
                >= 'Α' and <= 'Ω' when Greek[letter - 'Α'] is var word => char.ToUpperInvariant(word[0]) + word[1..],
                >= '₀' and <= '₉' => $"{letter - '₀'}",
                _ => $"{letter}",
            });
        }

        return result.ToString();
    }

    /// <summary>What preset names are compared by, so that south-korea finds "South Korea".</summary>
    internal static string Loose(string name) =>
        string.Concat(Canonical(name).Where(c => c is not (' ' or '-' or '_'))).ToLowerInvariant();

    internal static bool HasGreek(string name) => name.Any(letter => Unify(letter) is >= 'Α' and <= 'ω');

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
                if (ways[end] > 0 && isKnown(Canonical(name[start..end])))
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

    private static char Unify(char letter)
    {
        const string Variants = "\u00B5ϵϑϰϕϱϖ\u2126\u2206ₐₑₒₓₕₖₗₘₙₚₛₜᵢⱼᵣᵤᵥ′’";
        const string Usual = "μεθκφρπΩΔaeoxhklmnpstijruv''";
        return Variants.IndexOf(letter) is >= 0 and var i ? Usual[i] : letter;
    }
}
