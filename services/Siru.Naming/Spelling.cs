using System.Text;

namespace Siru.Naming;

/// <summary>When two spellings are one name, in a model and in a table's header alike: β is beta and x₁ is x1.</summary>
public static class Spelling
{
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

    /// <summary>The place of a name among others, in any of its spellings, or null.</summary>
    public static int? Find(IEnumerable<string> names, string name)
    {
        var key = Canonical(name);
        return names.Select((known, index) => Canonical(known) == key ? index : (int?)null).FirstOrDefault(i => i >= 0);
    }

    public static bool HasGreek(string name) => !Ascii.IsValid(name) && name.Any(letter => Unify(letter) is >= 'Α' and <= 'ω');

    private static char Unify(char letter)
    {
        const string Variants = "\u00B5ϵϑϰϕϱϖ\u2126\u2206ₐₑₒₓₕₖₗₘₙₚₛₜᵢⱼᵣᵤᵥ′’";
        const string Usual = "μεθκφρπΩΔaeoxhklmnpstijruv''";
        return Variants.IndexOf(letter) is >= 0 and var i ? Usual[i] : letter;
    }
}
