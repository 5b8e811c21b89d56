using System.Text.Json;

namespace Siru.Documents.Data;

internal static class JsonLists
{
    /// <summary>
    /// A list within a converter, or null if it is not one. The serializer's own complaint would not say where it stands.
    /// </summary>
    public static T[]? Read<T>(ref Utf8JsonReader reader, JsonSerializerOptions options)
    {
        try
        {
            return JsonSerializer.Deserialize<T[]>(ref reader, options);
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
