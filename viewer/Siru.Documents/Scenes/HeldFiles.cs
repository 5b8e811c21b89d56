using System.Text.Json;
using System.Text.Json.Serialization;
using Siru.V1;

namespace Siru.Documents.Scenes;

/// <summary>The numbers of the files that a model names, which its scene holds so as to open without them.</summary>
[JsonConverter(typeof(Converter))]
internal sealed record HeldFiles
{
    private HeldFiles(IReadOnlyList<DataFile> all) => All = all;

    public IReadOnlyList<DataFile> All { get; }

    /// <summary>Null for none. Of two with one name, the first is kept.</summary>
    public static HeldFiles? Of(IEnumerable<DataFile> files) =>
        files.DistinctBy(file => file.Name).OrderBy(file => file.Name, StringComparer.Ordinal).ToList() is { Count: > 0 } all
            ? new(all)
            : null;

    public bool Equals(HeldFiles? other) => other is not null && All.SequenceEqual(other.All);

    public override int GetHashCode() => All.Count;

    private sealed record Sheet(double[][] Values)
    {
        [JsonPropertyOrder(-1)]
        public string[] Columns { get; init; } = [];

        [JsonPropertyOrder(-1)]
        public string[] Rows { get; init; } = [];
    }

    private sealed class Converter : JsonConverter<HeldFiles>
    {
        private const string Shape =
            "each file has \"values\", as rows of as many numbers, and may have names for its \"columns\" and \"rows\".";

        public override HeldFiles? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            try
            {
                return Of(JsonSerializer.Deserialize<Dictionary<string, Sheet?>>(ref reader, options)!.Select(ToFile));
            }
            catch (JsonException)
            {
                // The serializer's own complaint would not say where it stands.
                throw new JsonException(Shape);
            }
        }

        public override void Write(Utf8JsonWriter writer, HeldFiles value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize(writer, value.All.ToDictionary(file => file.Name, ToSheet), options);

        private static Sheet ToSheet(DataFile file) =>
            new([.. file.Values.Chunk(file.ColumnCount)]) { Columns = [.. file.ColumnNames], Rows = [.. file.RowNames] };

        private static DataFile ToFile(KeyValuePair<string, Sheet?> file) =>
            file.Value is { Values: [{ Length: > 0 and var width }, ..] rows } sheet && rows.All(row => row?.Length == width)
                && sheet.Columns.Concat(sheet.Rows).All(name => name is not null)
                ? new()
                {
                    Name = file.Key,
                    Values = { rows.SelectMany(row => row) },
                    ColumnCount = width,
                    ColumnNames = { sheet.Columns },
                    RowNames = { sheet.Rows },
                }
                : throw new JsonException(Shape);
    }
}
