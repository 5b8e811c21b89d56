using System.Text.Json;
using System.Text.Json.Serialization;
using Siru.Documents.Data;

namespace Siru.Documents.Scenes;

/// <summary>Writes text as an array of its lines, and reads that or a plain string.</summary>
internal sealed class LinesConverter : JsonConverter<string>
{
    public override string? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.TokenType == JsonTokenType.String
            ? reader.GetString()
            : string.Join('\n', JsonLists.Read<string>(ref reader, options)
                ?? throw new JsonException("this is a text in quotes, or a list of its lines."));

    public override void Write(Utf8JsonWriter writer, string value, JsonSerializerOptions options) =>
        JsonSerializer.Serialize(writer, value.ReplaceLineEndings("\n").Split('\n'), options);
}
