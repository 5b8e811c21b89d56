using System.Text;
using System.Text.Json;

namespace Siru.Documents.Scenes;

/// <summary>A value within a JSON file, which can tell on what line each of its keys stands.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Text">The whole file.</param>
/// <param name="Path">The way to it, such as scenes[2]; empty for the whole.</param>
internal sealed record JsonPlace(string Name, string Text, string Path = "")
{
    /// <summary>The values within it, as far as the text is JSON. Their paths start from here.</summary>
    public IEnumerable<JsonValueAt> Values() =>
        from value in Scan()
        where Path.Length == 0 || value.Path == Path || value.Path.StartsWith($"{Path}.", StringComparison.Ordinal)
        select value with { Path = value.Path[Path.Length..].TrimStart('.') };

    /// <summary>Such as "talk.json: line 4: solver.step". With no path, the line is that on which this value begins.</summary>
    public string Of(string path) =>
        Of(Values().Where(value => value.Path == path).Take(1).DefaultIfEmpty(new(path, Values().First().Line)));

    /// <summary>Names the values that have a key, at whatever depth. Null if there is none.</summary>
    public string? OfKey(string key) => Values().Where(value => value.Path.Split('.')[^1] == key).ToList() is [_, ..] found
        ? Of(found)
        : null;

    private string Of(IEnumerable<JsonValueAt> values) => $"{Name}: "
        + string.Join(", or ", values.Select(value => $"line {value.Line}{(value.Path.Length > 0 ? $": {value.Path}" : "")}"));

    private List<JsonValueAt> Scan()
    {
        byte[] bytes = Encoding.UTF8.GetBytes(Text);
        var reader = new Utf8JsonReader(bytes, new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true });
        var (values, open) = (new List<JsonValueAt>(), new Stack<(string Path, int? Count)>());
        var (line, counted) = (1, 0);
        try
        {
            while (reader.Read())
            {
                line += bytes.AsSpan(counted..(int)reader.TokenStartIndex).Count((byte)'\n');
                counted = (int)reader.TokenStartIndex;
                if (reader.TokenType is JsonTokenType.EndObject or JsonTokenType.EndArray)
                {
                    open.Pop();
                    continue;
                }

                if (reader.TokenType == JsonTokenType.PropertyName)
                {
                    values.Add(new($"{open.Peek().Path}.{reader.GetString()}".TrimStart('.'), line));
                    continue;
                }

                if (!open.TryPeek(out var parent))
                {
                    values.Add(new("", line));
                }
                else if (parent.Count is { } index)
                {
                    open.Push(open.Pop() with { Count = index + 1 });
                    values.Add(new($"{parent.Path}[{index}]", line));
                }

                if (reader.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray)
                {
                    open.Push((values[^1].Path, reader.TokenType == JsonTokenType.StartArray ? 0 : null));
                }
                else if (reader.TokenType == JsonTokenType.Number)
                {
                    values[^1] = values[^1] with { Number = reader.GetDouble() };
                }
            }
        }
        catch (JsonException)
        {
            // What came before the fault tells where it is.
        }

        return values;
    }
}

internal readonly record struct JsonValueAt(string Path, int Line, double? Number = null);
