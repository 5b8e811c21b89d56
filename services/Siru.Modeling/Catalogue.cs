namespace Siru.Modeling;

/// <summary>The models that come with Siru: the .siru files of the Models folder, embedded in this assembly.</summary>
public static class Catalogue
{
    private const string Extension = ".siru";

    /// <summary>In alphabetical order.</summary>
    public static IReadOnlyList<string> Names => field ??=
    [
        .. typeof(Catalogue).Assembly.GetManifestResourceNames()
            .Select(resource => resource[..^Extension.Length])
            .Order(StringComparer.Ordinal),
    ];

    /// <summary>A model's text, or null if there is none of that name.</summary>
    public static string? Find(string name)
    {
        if (!Names.Contains(name))
        {
            return null;
        }

        using var reader = new StreamReader(typeof(Catalogue).Assembly.GetManifestResourceStream(name + Extension)!);
        return reader.ReadToEnd();
    }
}
