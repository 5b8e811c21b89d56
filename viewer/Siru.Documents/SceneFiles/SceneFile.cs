using System.Text.Json;
using System.Text.Json.Nodes;
using Siru.Client;
using Siru.Documents.Data;
using Siru.Documents.Scenes;
using Siru.Figures.Export;

namespace Siru.Documents.SceneFiles;

/// <summary>Reads and writes scene files. One that has "scenes" is a lecture.</summary>
internal static class SceneFile
{
    public const int Version = 1;
    public const string Extension = ".scene.json";

    public static bool IsScene(string name) =>
        Gallery.Names(name) || Path.GetExtension(name).ToUpperInvariant() is ".JSON" or ".SCENE" or ".LECTURE";

    /// <summary>Opens a scene file, a model file, case counts, or something of the gallery.</summary>
    public static Lecture Open(string name) => Open(name, []);

    public static Lecture Parse(string text, string name, Func<string, IEnumerable<Slide>>? follow = null)
    {
        try
        {
            var json = SceneJson.Parse(text) as JsonObject;
            if (json?["version"] is not JsonValue number || !number.TryGetValue(out int version) || version < 1)
            {
                throw new SceneException($"{name} is not a scene: it has no \"version\": {Version}.");
            }

            if (version > Version)
            {
                throw new SceneException(
                    $"{name} was written by a newer Siru: it has version {version}, "
                    + $"and this one reads up to {Version}. Update Siru to open it.");
            }

            json.Remove("version");
            if (!json.ContainsKey("scenes"))
            {
                return new([Read(json, new(name, text))]);
            }

            return json is { Count: 1 } && json["scenes"] is JsonArray { Count: > 0 } scenes
                ? new([.. scenes.SelectMany((item, index) => item switch
                {
                    JsonObject scene => [Read(scene, new($"{name}, scene {index + 1}", text, $"scenes[{index}]"))],
                    JsonValue value when follow is not null && value.TryGetValue(out string? reference) => follow(reference),
                    _ => throw new SceneException($"{name}, scene {index + 1}: this is neither a scene nor the name of a file."),
                })])
                : throw new SceneException($"{name}: a lecture has \"version\" and a list of \"scenes\", and nothing else.");
        }
        catch (JsonException failure)
        {
            throw new SceneException(SceneFaults.OfSyntax(failure, new(name, text)), failure);
        }
    }

    public static void Save(Lecture lecture, string path) => AtomicFile.WriteText(path, Format(lecture, path));

    /// <summary>The text of a lecture's file, which names other files from its own folder.</summary>
    public static string Format(Lecture lecture, string path)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        var json = lecture.Slides is [var only]
            ? SceneJson.From(only.Scene)
            : new() { ["scenes"] = new JsonArray([.. lecture.Slides.Select(Entry)]) };
        json.Insert(0, "version", Version);
        return SceneJson.Format(json) + "\n";

        JsonNode Entry(Slide slide) =>
            slide.Reference is not { } reference || reference == Path.GetFullPath(path) ? SceneJson.From(slide.Scene)
            : Gallery.Names(reference) ? reference
            : Path.GetRelativePath(folder, reference).Replace('\\', '/');
    }

    private static Lecture Open(string name, string[] parents)
    {
        if (Gallery.Names(name))
        {
            return Gallery.Open(name);
        }

        // A lecture's file cannot make the window read tables or URLs: its scenes hold their own data.
        if (parents.Length == 0 && SceneData.Names(name))
        {
            return SceneData.Absence(name) is { } absence
                ? throw new SceneException(absence)
                : Lecture.Of(new ForecastScene { Data = SceneData.At(name) });
        }

        string path = Path.GetFullPath(name);
        if (!File.Exists(path) || parents.Contains(path))
        {
            throw new SceneException(parents.Contains(path) ? $"{name} includes itself." : $"There is no file {name}.");
        }

        if (!IsScene(path))
        {
            return Lecture.Of(new ModelScene { Model = ModelSource.Of(ModelFile.Read(path), path) });
        }

        using var file = File.OpenRead(path);
        return Parse(ModelFile.ReadText(file), name, Follow) with { Path = path };

        IEnumerable<Slide> Follow(string reference)
        {
            reference = Gallery.Names(reference) ? reference : Path.GetFullPath(reference, Path.GetDirectoryName(path)!);
            var slides = Open(reference, [.. parents, path]).Slides;
            return slides is [var only] ? [only with { Reference = reference }] : slides;
        }
    }

    private static Slide Read(JsonObject json, JsonPlace place)
    {
        try
        {
            var scene = HasNullItem(json)
                ? throw new SceneException($"{place.Name}: a list holds null.")
                : SceneJson.ToScene(json);
            return SceneFaults.Of(scene, place) is { Length: > 0 } faults
                ? throw new SceneException(faults)
                : new(scene) { Place = place };
        }
        catch (JsonException failure)
        {
            throw new SceneException(SceneFaults.OfValue(failure, place), failure);
        }
    }

    /// <summary>
    /// The serializer does not see nulls in lists. Only among numbers, where one is a missing value, are they allowed.
    /// </summary>
    private static bool HasNullItem(JsonNode? node) => node switch
    {
        JsonObject members => members.Any(member => HasNullItem(member.Value)),
        JsonArray items =>
            (items.Contains(null) && !items.Any(item => item?.GetValueKind() == JsonValueKind.Number)) || items.Any(HasNullItem),
        _ => false,
    };
}
