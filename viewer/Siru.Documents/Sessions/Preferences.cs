using System.Text.Json;
using Siru.Figures.Description;
using Siru.Figures.Export;

namespace Siru.Documents.Sessions;

/// <summary>
/// What is remembered from one start to the next. It is read anew each time, since several windows may be open.
/// </summary>
/// <param name="folder">The user's folder, or null to remember nothing.</param>
internal sealed class Preferences(string? folder)
{
    private const int MostRecent = 10;

    /// <summary>Where Siru keeps a user's things. Null if the user has no home.</summary>
    public static string? UserFolder =>
        Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify)
            is { Length: > 0 } data ? Path.Combine(data, "siru") : null;

    /// <summary>The theme that was last switched to.</summary>
    public Theme? Theme => Read().Theme switch { "light" => Theme.Light, "dark" => Theme.Dark, _ => null };

    /// <summary>The files last opened or saved that are still there, the newest first.</summary>
    public IEnumerable<string> Recent => Read().Recent?.Where(File.Exists) ?? [];

    private string? FilePath => folder is null ? null : Path.Combine(folder, "preferences.json");

    public void Remember(Theme theme) => Write(Read() with { Theme = theme == Theme.Light ? "light" : "dark" });

    public void Remember(string? path)
    {
        if (path is not null && Read() is var kept)
        {
            Write(kept with { Recent = [.. (kept.Recent ?? []).Prepend(path).Distinct().Take(MostRecent)] });
        }
    }

    // Neither a damaged file nor a folder that cannot be written is worth a word: nothing but a convenience is lost.
    private Kept Read()
    {
        try
        {
            string text = File.Exists(FilePath) ? File.ReadAllText(FilePath) : "{}";
            return JsonSerializer.Deserialize<Kept>(text, JsonSerializerOptions.Web) ?? new(null, null);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or JsonException)
        {
            return new(null, null);
        }
    }

    private void Write(Kept kept)
    {
        try
        {
            if (FilePath is { } path)
            {
                Directory.CreateDirectory(folder!);
                AtomicFile.WriteText(path, JsonSerializer.Serialize(kept, JsonSerializerOptions.Web));
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
        }
    }

    private sealed record Kept(string? Theme, string[]? Recent);
}
