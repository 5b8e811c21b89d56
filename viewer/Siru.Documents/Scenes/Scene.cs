using System.Text.Json.Serialization;
using Siru.Documents.Data;

namespace Siru.Documents.Scenes;

/// <summary>All that is needed to show something again. Each kind is listed here under the name that it has in files.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(ModelScene), "model")]
[JsonDerivedType(typeof(ForecastScene), "forecast")]
internal abstract record Scene
{
    /// <summary>Null leaves the title to the workspace.</summary>
    [JsonPropertyOrder(-2)]
    public string? Title { get; init; }

    /// <summary>A sentence or two under the title.</summary>
    [JsonPropertyOrder(-1)]
    public string? Caption { get; init; }

    /// <summary>What a list of scenes calls it.</summary>
    public abstract string Name();

    /// <summary>The table that it shows, if any.</summary>
    public abstract SceneData? DataOf();

    /// <summary>What is wrong with a scene that was read from a file, as far as can be told without a server.</summary>
    public virtual IEnumerable<string> Faults() => [];
}

/// <summary>A scene or a lecture that cannot be read. The message is fit to show to a user.</summary>
internal sealed class SceneException(string message, Exception? cause = null) : IOException(message, cause);
