using System.Text.Json;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;
using Siru.Figures.Export;

namespace Siru.Documents.Sessions;

/// <summary>
/// A lecture that was not saved, as a scene file that needs no other. Its first line, a comment, says what it was tied to.
/// </summary>
/// <param name="Lecture">Its scenes, and the file that it belongs in.</param>
/// <param name="Index">The scene that was shown.</param>
internal sealed record UnsavedWork(Lecture Lecture, int Index)
{
    private const string Comment = "// ";

    public DateTime Time { get; private init; }

    public static UnsavedWork Read(string path)
    {
        var slides = SceneFile.Open(path).Slides;
        var ties = ReadTies(File.ReadLines(path).First()) is { Scenes: { } scenes } read && scenes.Length == slides.Count
            ? read
            : new(null, 0, [.. slides.Select(_ => new Tie(null, null, null))]);
        return new(new([.. slides.Zip(ties.Scenes, Tied)], ties.File), Math.Clamp(ties.Index, 0, slides.Count - 1))
        {
            Time = File.GetLastWriteTime(path),
        };

        static Slide Tied(Slide slide, Tie tie) => new(
            slide.Scene is ModelScene scene
                ? scene with { Model = scene.Model with { Path = tie.ModelFile, FileText = tie.ModelFileText } }
                : slide.Scene,
            tie.Reference);
    }

    public void Write(string path)
    {
        var ties = new Ties(Lecture.Path, Index, [.. Lecture.Slides.Select(slide =>
            new Tie(slide.Reference, (slide.Scene as ModelScene)?.Model.Path, (slide.Scene as ModelScene)?.Model.FileText))]);
        var whole = new Lecture(Lecture.Slides.ConvertAll(slide => new Slide(slide.Scene)));
        AtomicFile.WriteText(
            path, $"{Comment}{JsonSerializer.Serialize(ties, JsonSerializerOptions.Web)}\n{SceneFile.Format(whole, path)}");
    }

    private static Ties? ReadTies(string line)
    {
        try
        {
            return line.StartsWith(Comment, StringComparison.Ordinal)
                ? JsonSerializer.Deserialize<Ties>(line[Comment.Length..], JsonSerializerOptions.Web)
                : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private sealed record Ties(string? File, int Index, Tie[] Scenes);

    private sealed record Tie(string? Reference, string? ModelFile, string? ModelFileText);
}
