using System.Collections;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Siru.Documents.Data;
using Siru.Documents.Exploring;
using Siru.Documents.Panels;
using Siru.Documents.Scenes;
using Siru.Figures.Description;

namespace Siru.Documents.SceneFiles;

/// <summary>
/// Scenes as JSON that people can read and write: comments allowed, nothing empty written, no misspelt key ignored.
/// </summary>
internal static class SceneJson
{
    private const int LineWidth = 110;

    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        AllowOutOfOrderMetadataProperties = true,
        RespectNullableAnnotations = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, false), new IntervalConverter() },
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { ListPanelKinds, LeaveOutEmptyCollections } },
    };

    private static readonly JsonDocumentOptions Reading = new()
    {
        CommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
        AllowDuplicateProperties = false,
    };

    public static JsonNode? Parse(string text) => JsonNode.Parse(text, documentOptions: Reading);

    public static Scene ToScene(JsonObject json)
    {
        json["kind"] ??= "model";
        if (json["kind"]!.ToString() == "model" && json["panels"] is JsonArray panels)
        {
            foreach (var panel in panels.OfType<JsonObject>())
            {
                panel["kind"] = KindOf(panel).Key;
            }
        }

        return json.Deserialize<Scene>(Options)!;
    }

    public static JsonObject From(Scene scene) => JsonSerializer.SerializeToNode(scene, Options)!.AsObject();

    /// <summary>Whether two scenes would be saved alike. Records alone compare their lists by reference.</summary>
    public static bool AreSame(Scene one, Scene other) => one == other || JsonNode.DeepEquals(From(one), From(other));

    /// <summary>
    /// Indented text in which whatever is short stays on one line. A model's text gets a line for each of its own.
    /// </summary>
    public static string Format(JsonNode? node, string indent = "", string key = "")
    {
        if (node is not (JsonObject or JsonArray))
        {
            return node?.ToJsonString(Options) ?? "null";
        }

        string inner = indent + "  ";
        var (open, close, items) = node is JsonObject members
            ? ("{", "}", members.Select(member => $"{Format(member.Key)}: {Format(member.Value, inner, member.Key)}").ToList())
            : ("[", "]", node.AsArray().Select(item => Format(item, inner)).ToList());
        string line = string.Join(", ", items);
        if (key != "text" && !line.Contains('\n') && indent.Length + key.Length + line.Length < LineWidth && indent.Length > 0)
        {
            return node is JsonObject ? $"{{ {line} }}" : $"[{line}]";
        }

        var rows = node is JsonArray array && array.All(item => item?.GetValueKind() is JsonValueKind.Number or null)
            ? items.Chunk(12).Select(row => string.Join(", ", row))
            : items;
        return $"{open}\n{inner}{string.Join($",\n{inner}", rows)}\n{indent}{close}";
    }

    /// <summary>The serializer would neither ignore the case of a kind nor say which kinds there are.</summary>
    private static PanelKind KindOf(JsonObject panel) =>
        PanelKinds.All.FirstOrDefault(
            kind => kind.Key.Equals(panel["kind"]?.ToString().Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw new JsonException(
            $"a panel's kind is one of {string.Join(", ", PanelKinds.All.Select(kind => kind.Key))}.",
            $"$.panels[{panel.GetElementIndex()}].kind", null, null);

    private static void ListPanelKinds(JsonTypeInfo type)
    {
        if (type.Type == typeof(PanelSpec))
        {
            type.PolymorphismOptions = new() { TypeDiscriminatorPropertyName = "kind" };
            foreach (var kind in PanelKinds.All)
            {
                type.PolymorphismOptions.DerivedTypes.Add(new(kind.Spec, kind.Key));
            }
        }

        if (type.Type.IsAssignableTo(typeof(PanelSpec)))
        {
            foreach (var computed in type.Properties.Where(property => property.Set is null).ToList())
            {
                type.Properties.Remove(computed);
            }
        }
    }

    private static void LeaveOutEmptyCollections(JsonTypeInfo type)
    {
        foreach (var property in type.Properties.Where(property => property.PropertyType.IsAssignableTo(typeof(ICollection))))
        {
            property.ShouldSerialize = (_, value) => value is ICollection { Count: > 0 };
        }
    }

    private sealed class IntervalConverter : JsonConverter<Interval>
    {
        public override Interval Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            JsonLists.Read<double>(ref reader, options) is [var low, var high]
                ? new(low, high)
                : throw new JsonException("a range is two numbers, such as [0, 10].");

        public override void Write(Utf8JsonWriter writer, Interval value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize(writer, new[] { value.Low, value.High }, options);
    }
}
