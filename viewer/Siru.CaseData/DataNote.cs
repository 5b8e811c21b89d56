using System.Globalization;

namespace Siru.CaseData;

/// <summary>Something that the reader chose, or a warning about the data.</summary>
public sealed record DataNote(string Text, bool IsWarning = false);

/// <summary>The wording that notes and errors share.</summary>
internal static class Wording
{
    public static void Note(this List<DataNote> notes, string text) => notes.AddOnce(new DataNote(text));

    public static void Warn(this List<DataNote> notes, string text) => notes.AddOnce(new DataNote(text, IsWarning: true));

    /// <summary>Text from a file, made safe for a terminal and cut to a readable length.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        var shown = text.Length > 70 ? $"{text[..67]}..." : text.ToString();
        return $"\"{string.Concat(shown.Select(c => char.IsControl(c) ? ' ' : c))}\"";
    }

    public static string Quote(IEnumerable<string> names, int most = 8) => List(names.Select(name => Quote(name)), most);

    public static string List(IEnumerable<string> items, int most = 4)
    {
        var all = items.ToList();
        return string.Join(", ", all.Take(most)) + (all.Count > most ? $" and {all.Count - most} more" : "");
    }

    public static string For(string? region) => region is null ? "" : $" for {Quote(region)}";

    public static string Count(long count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    public static string Show(double number) => number.ToString(CultureInfo.InvariantCulture);

    public static string Show(DateOnly date) => date.ToString("O", CultureInfo.InvariantCulture);

    private static void AddOnce(this List<DataNote> notes, DataNote note)
    {
        if (!notes.Contains(note))
        {
            notes.Add(note);
        }
    }
}
