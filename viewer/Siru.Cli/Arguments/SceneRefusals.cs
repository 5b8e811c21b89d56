using System.CommandLine;
using Siru.Client;
using Siru.Documents.SceneFiles;
using Siru.Documents.Scenes;

namespace Siru.Cli.Arguments;

/// <summary>Words the server's complaints about a scene in terms of its file.</summary>
internal static class SceneRefusals
{
    /// <summary>Draws a slide. What the server refuses is laid at its line in the scene's file, unless a flag gave it.</summary>
    public static async Task<T> BlamingAsync<T>(Slide slide, ParseResult parsed, Func<Task<T>> draw)
    {
        try
        {
            return await draw();
        }
        catch (InvalidRequestException refusal) when (refusal.Violations is [var only]
            && !only.Field.Split('.', '[').Any(field => IsGiven(FlagNames.Of(field)))
            && SceneFaults.PlaceOf(only, slide) is { } place)
        {
            throw new BadInputException($"{place}: {only.Description}");
        }

        bool IsGiven(string flag) => parsed.Tokens.Any(token => token.Value == flag);
    }
}
