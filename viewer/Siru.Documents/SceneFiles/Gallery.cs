using Siru.Documents.Scenes;

namespace Siru.Documents.SceneFiles;

/// <summary>The scenes that come with the program: Gallery/NN-name.scene.json, in the order of NN.</summary>
internal static class Gallery
{
    private const string Whole = "gallery";
    private const string Prefix = "gallery:";
    private const string Folder = "Gallery/";

    private static readonly Lazy<Lecture> Scenes = new(() => new([.. Resources.Select(Read)]));

    public static Lecture Lecture => Scenes.Value;

    /// <summary>The name of each scene, such as gallery:lorenz.</summary>
    public static IEnumerable<string> References => Resources.Select(ReferenceOf);

    private static IEnumerable<string> Resources => typeof(Gallery).Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith(Folder, StringComparison.Ordinal)).Order(StringComparer.Ordinal);

    /// <summary>Whether a name means the gallery or one of its scenes.</summary>
    public static bool Names(string name) => name == Whole || name.StartsWith(Prefix, StringComparison.Ordinal);

    public static Lecture Open(string name) =>
        name == Whole ? Lecture
        : Resources.FirstOrDefault(resource => ReferenceOf(resource) == name) is { } found ? new([Read(found)])
        : throw new SceneException(
            $"There is no {name}. The gallery has {string.Join(", ", References.Select(each => each[Prefix.Length..]))}.");

    private static string ReferenceOf(string resource) =>
        Prefix + resource[(resource.IndexOf('-') + 1)..^SceneFile.Extension.Length];

    private static Slide Read(string resource)
    {
        using var reader = new StreamReader(typeof(Gallery).Assembly.GetManifestResourceStream(resource)!);
        return new(SceneFile.Parse(reader.ReadToEnd(), resource).Slides[0].Scene, ReferenceOf(resource));
    }
}
